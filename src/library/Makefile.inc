noinst_LTLIBRARIES += src/liblibrary.la
src_liblibrary_la_SOURCES = \
	src/library/library.c
src_liblibrary_la_CFLAGS = $(AM_CFLAGS) $(LTO)
src_liblibrary_la_SOURCES += src/persist/commands.c src/report/commands.c
