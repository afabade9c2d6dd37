noinst_LTLIBRARIES += src/libsim.la
src_libsim_la_SOURCES = \
	src/sim/checks.c src/sim/peer.c src/sim/peer.h src/sim/play.c src/sim/replay.c src/sim/scene_message.c \
	src/sim/scenes.c src/sim/scenes.h src/sim/sim.h
src_libsim_la_LIBADD = $(SCTP_LIBS)
