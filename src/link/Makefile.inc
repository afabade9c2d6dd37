noinst_LTLIBRARIES += src/liblink.la
src_liblink_la_SOURCES = \
	src/link/account.c src/link/account.h src/link/link.c src/link/link.h src/link/peer_address.c \
	src/link/peer_address.h
