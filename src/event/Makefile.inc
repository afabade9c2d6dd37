noinst_LTLIBRARIES += src/libevent.la
src_libevent_la_SOURCES = \
	src/event/event.c src/event/event.h src/event/event_json.c src/event/finding.c src/event/json.c \
	src/event/json.h src/event/redact.c src/event/text.h
src_libevent_la_CFLAGS = $(AM_CFLAGS) $(LTO)
