noinst_LTLIBRARIES += src/libplan.la
src_libplan_la_SOURCES = \
	src/route/plan/commands.c src/route/plan/compile.c src/route/plan/compile_gtt.c src/route/plan/plan.h \
	src/route/plan/translate.c
src_libplan_la_CFLAGS = $(AM_CFLAGS) $(LTO)
