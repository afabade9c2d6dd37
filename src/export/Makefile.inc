noinst_LTLIBRARIES += src/libexport.la
src_libexport_la_SOURCES = \
	src/export/export_ipfix.c src/export/export_json.c src/export/frames.c src/export/frames.h \
	src/export/ipfix_record.c src/export/ipfix_record.h src/export/lines.c src/export/lines.h src/export/sink.c \
	src/export/sink.h
src_libexport_la_LIBADD = $(SERVICE_LIBS) -lpthread
