noinst_LTLIBRARIES += src/libimport.la
bin_PROGRAMS += src/osmo-sigscreen-import
dist_man_MANS += doc/man/osmo-sigscreen-import.1

src_libimport_la_SOURCES = src/import/cell.c src/import/claims.c src/import/configured.c \
	src/import/countries.c src/import/csv.c src/import/csv.h src/import/csv_header.c src/import/csv_record.c \
	src/import/csv_row.c src/import/digits.c src/import/home.c src/import/import.c src/import/import.h \
	src/import/ir21.c src/import/ir21.h src/import/ir21_imsis.c src/import/ir21_numbers.c src/import/leavers.c \
	src/import/meetings.c src/import/meetings.h src/import/output.c src/import/overlaps.c src/import/plmn.c \
	src/import/routes.c src/import/status.c src/import/values.c src/import/values.h src/import/xml.c \
	src/import/xml.h
src_libimport_la_LIBADD = $(XML_LIBS)

src_osmo_sigscreen_import_SOURCES = src/import/main.c
src_osmo_sigscreen_import_LDADD = src/libimport.la src/libengine.la

if FUZZERS
check_PROGRAMS += tests/fuzz/import
endif
tests_fuzz_import_SOURCES = tests/fuzz/import.c
tests_fuzz_import_LDADD = src/libimport.la $(fuzz_libs)
tests_fuzz_import_LDFLAGS = $(fuzz_flags)

EXTRA_DIST += tests/fuzz/test_fuzz_import.py
