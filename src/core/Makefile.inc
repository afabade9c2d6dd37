noinst_LTLIBRARIES += src/libcore.la
src_libcore_la_SOURCES = \
	src/core/ask_store.c src/core/bans.c src/core/bans.h src/core/commands.c src/core/configure.c \
	src/core/custom.c src/core/engine.c src/core/engine.h src/core/engine_private.h src/core/hold.c \
	src/core/hold.h src/core/host_node.h src/core/judge.c src/core/location.c src/core/message.c \
	src/core/message.h src/core/move.h src/core/nodes.c src/core/nodes.h src/core/places.c src/core/places.h \
	src/core/presence.c src/core/presence.h src/core/protocol.h src/core/rate.c src/core/rate.h src/core/rule.c \
	src/core/rule.h src/core/rules.c src/core/state.c src/core/state.h src/core/subscribers.c \
	src/core/subscribers.h src/core/velocity.c src/core/verdict.c src/core/verdict.h
src_libcore_la_CFLAGS = $(AM_CFLAGS) $(LTO)
