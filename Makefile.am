ACLOCAL_AMFLAGS = -I build-aux

AM_CPPFLAGS = -D_GNU_SOURCE -I$(top_srcdir)/include -I$(top_srcdir)/src $(ENGINE_CFLAGS) $(STP_CFLAGS) $(PCAP_CFLAGS)
# Callbacks have the parameters that the libraries give them.
AM_CFLAGS = -std=gnu11 -Wall -Wextra -Wno-unused-parameter $(WERROR) $(SANITIZE)

include src/Makefile.inc

sigscreenincludedir = $(includedir)/osmocom/sigscreen
sigscreeninclude_HEADERS = include/osmocom/sigscreen/input.h include/osmocom/sigscreen/sigscreen.h \
	include/osmocom/sigscreen/verdict.h

pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = libosmo-sigscreen.pc
