noinst_LTLIBRARIES += src/libdiameter.la
src_libdiameter_la_SOURCES = \
	src/proto/diameter/avp.c src/proto/diameter/commands.c src/proto/diameter/decode.c \
	src/proto/diameter/decode.h src/proto/diameter/encode.c src/proto/diameter/encode.h \
	src/proto/diameter/event.c src/proto/diameter/follow.c src/proto/diameter/message.h \
	src/proto/diameter/policy.c src/proto/diameter/policy.h src/proto/diameter/protocol.c \
	src/proto/diameter/requests.c src/proto/diameter/requests.h src/proto/diameter/rules.c \
	src/proto/diameter/rules_form.c src/proto/diameter/screen.c
src_libdiameter_la_CFLAGS = $(AM_CFLAGS) $(LTO)
