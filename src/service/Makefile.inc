noinst_LTLIBRARIES += src/libservice.la
src_libservice_la_SOURCES = \
	src/service/checks.c src/service/clock.c src/service/libraries.c src/service/nodes.c src/service/service.c \
	src/service/service.h src/service/service_vty.c src/service/turn.c src/service/vty_sessions.c
