noinst_LTLIBRARIES += src/libroute.la
src_libroute_la_SOURCES = \
	src/route/alarms.c src/route/destinations.c src/route/drain.c src/route/gtt.c src/route/gtt_group.c \
	src/route/notices.c src/route/route.h src/route/route_private.h src/route/router.c src/route/show.c \
	src/route/show_gtt.c src/route/sls.c src/route/sls.h src/route/standby.c src/route/subsystems.c \
	src/route/transfer.c
src_libroute_la_CFLAGS = $(AM_CFLAGS) $(LTO)
