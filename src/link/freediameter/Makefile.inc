if FREEDIAMETER
noinst_LTLIBRARIES += src/libfreediameter.la
endif
src_libfreediameter_la_SOURCES = \
	src/link/freediameter/answerable.c src/link/freediameter/backlog.c src/link/freediameter/backlog.h \
	src/link/freediameter/detour.c src/link/freediameter/detour.h src/link/freediameter/loop.c \
	src/link/freediameter/loop.h src/link/freediameter/receive.c src/link/freediameter/receive.h \
	src/link/freediameter/screen.c src/link/freediameter/screen.h src/link/freediameter/unanswered.c \
	src/link/freediameter/unanswered.h src/link/freediameter/unreadable.c src/link/freediameter/unreadable.h
src_libfreediameter_la_LIBADD = $(FREEDIAMETER_LIBS)
