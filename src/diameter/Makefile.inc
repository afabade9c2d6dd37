if FREEDIAMETER
fdx_LTLIBRARIES = src/sigscreen.la

# Nothing links against it. Without the .la file, libtool cannot uninstall it.
install-data-hook: install-fdxLTLIBRARIES
	rm -f "$(DESTDIR)$(fdxdir)/sigscreen.la"

uninstall-hook:
	rm -f "$(DESTDIR)$(fdxdir)/sigscreen.fdx"
endif

src_sigscreen_la_SOURCES = \
	src/diameter/answerable.c src/diameter/backlog.c src/diameter/backlog.h src/diameter/detour.c \
	src/diameter/detour.h src/diameter/extension.c src/diameter/loop.c src/diameter/loop.h \
	src/diameter/receive.c src/diameter/receive.h src/diameter/screen.c src/diameter/screen.h \
	src/diameter/unanswered.c src/diameter/unanswered.h src/diameter/unreadable.c src/diameter/unreadable.h
src_sigscreen_la_LIBADD = src/libservice.la src/libengine.la $(FREEDIAMETER_LIBS)
# Never unloaded: liburcu's thread, and an export that is still blocked, outlive the extension's end.
src_sigscreen_la_LDFLAGS = -module -avoid-version -shrext .fdx -export-symbols-regex '^fd_ext_' -Wl,-z,nodelete
