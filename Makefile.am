ACLOCAL_AMFLAGS = -I build-aux

AM_CPPFLAGS = -D_GNU_SOURCE -I$(top_srcdir)/include -I$(top_srcdir)/src $(ENGINE_CFLAGS) $(STP_CFLAGS) $(PCAP_CFLAGS) \
	$(SERVICE_CFLAGS) $(XML_CFLAGS)
# Callbacks have the parameters that the libraries give them.
AM_CFLAGS = -std=gnu11 -Wall -Wextra -Wno-unused-parameter -fno-semantic-interposition $(WERROR) $(SANITIZE)

EXTRA_DIST = README.md contrib debian doc

dist_man_MANS = doc/man/osmo-sigscreen.1 doc/man/osmo-sigscreen-import.1 doc/man/osmo-sigscreen-scan.1 \
	doc/man/osmo-sigscreen-sim.1

include src/Makefile.inc
include tests/Makefile.inc

sigscreenincludedir = $(includedir)/osmocom/sigscreen
sigscreeninclude_HEADERS = include/osmocom/sigscreen/input.h include/osmocom/sigscreen/sigscreen.h \
	include/osmocom/sigscreen/verdict.h

pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = libosmo-sigscreen.pc

systemdsystemunit_DATA = osmo-sigscreen.service
CLEANFILES = osmo-sigscreen.service

osmo-sigscreen.service: contrib/systemd/osmo-sigscreen.service Makefile
	$(AM_V_GEN)sed 's|/usr/bin/osmo|$(bindir)/osmo|; s|/etc/osmocom|$(osmoconfdir)|' $< >$@

# A configuration that is already there is the operator's.
osmoconfdir = $(sysconfdir)/osmocom
default_config = $(top_srcdir)/doc/examples/osmo-sigscreen.cfg

install-data-local:
	$(MKDIR_P) "$(DESTDIR)$(osmoconfdir)"
	test -e "$(DESTDIR)$(osmoconfdir)/osmo-sigscreen.cfg" || $(INSTALL_DATA) $(default_config) "$(DESTDIR)$(osmoconfdir)"

uninstall-local:
	! cmp -s $(default_config) "$(DESTDIR)$(osmoconfdir)/osmo-sigscreen.cfg" || \
		rm "$(DESTDIR)$(osmoconfdir)/osmo-sigscreen.cfg"

dist-hook:
	find "$(distdir)" -name __pycache__ -prune -exec rm -r {} +
