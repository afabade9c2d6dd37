noinst_LTLIBRARIES += src/libvty.la
src_libvty_la_SOURCES = \
	src/vty/bans.c src/vty/draft.c src/vty/load.c src/vty/node.c src/vty/show_policy.c src/vty/show_state.c \
	src/vty/statement.c src/vty/text_file.c src/vty/vty.h src/vty/vty_private.h src/vty/words.c
src_libvty_la_CFLAGS = $(AM_CFLAGS) $(LTO)
