noinst_LTLIBRARIES += src/libbase.la
src_libbase_la_SOURCES = \
	src/base/ber.c src/base/ber.h src/base/bitmap.h src/base/clock.h src/base/csv.c src/base/csv.h \
	src/base/hash.h src/base/job.c src/base/job.h src/base/job_file.c src/base/name.c src/base/name.h \
	src/base/number.c src/base/number.h src/base/path.c src/base/path.h src/base/pause.c src/base/pause.h \
	src/base/rates.c src/base/rates.h src/base/shared_table.c src/base/shared_table.h src/base/span.h \
	src/base/table.c src/base/table.h src/base/time_text.c src/base/time_text.h src/base/writer.c \
	src/base/writer.h
src_libbase_la_CFLAGS = $(AM_CFLAGS) $(LTO)
