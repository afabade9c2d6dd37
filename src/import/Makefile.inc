noinst_LTLIBRARIES += src/libimport.la
src_libimport_la_SOURCES = \
	src/import/cell.c src/import/claims.c src/import/configured.c src/import/countries.c src/import/csv.c \
	src/import/csv.h src/import/csv_header.c src/import/csv_record.c src/import/csv_row.c src/import/digits.c \
	src/import/home.c src/import/import.c src/import/import.h src/import/ir21.c src/import/ir21.h \
	src/import/ir21_imsis.c src/import/ir21_numbers.c src/import/leavers.c src/import/leftovers.c \
	src/import/meetings.c src/import/meetings.h src/import/output.c src/import/overlaps.c src/import/plmn.c \
	src/import/routes.c src/import/status.c src/import/values.c src/import/values.h src/import/xml.c \
	src/import/xml.h
src_libimport_la_LIBADD = $(XML_LIBS)
