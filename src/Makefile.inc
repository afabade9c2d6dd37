noinst_LTLIBRARIES =
include src/base/Makefile.inc
include src/policy/Makefile.inc
include src/core/Makefile.inc
include src/event/Makefile.inc
include src/vty/Makefile.inc
include src/proto/ss7/Makefile.inc
include src/proto/diameter/Makefile.inc
include src/route/plan/Makefile.inc
include src/library/Makefile.inc
include src/capture/Makefile.inc
include src/export/Makefile.inc
include src/report/Makefile.inc
include src/persist/Makefile.inc
include src/service/Makefile.inc
include src/link/Makefile.inc
include src/route/Makefile.inc
include src/link/sigtran/Makefile.inc
include src/link/freediameter/Makefile.inc
include src/audit/Makefile.inc
include src/import/Makefile.inc
include src/sim/Makefile.inc

# Each library comes before those that it uses, so the linker too refuses a call in the wrong direction.
engine_libs = src/liblibrary.la src/libplan.la src/libss7.la src/libdiameter.la src/libvty.la src/libevent.la src/libcore.la \
	src/libpolicy.la src/libbase.la $(ENGINE_LIBS) -lm
service_libs = src/liblink.la src/libservice.la src/libpersist.la src/libreport.la src/libexport.la $(engine_libs)

# The programs link the engine's objects directly; the shared library exports only its public face.
lib_LTLIBRARIES = src/libosmo-sigscreen.la
src_libosmo_sigscreen_la_SOURCES =
src_libosmo_sigscreen_la_LIBADD = $(engine_libs)
src_libosmo_sigscreen_la_LDFLAGS = -version-info 0:0:0 -export-symbols-regex '^osmo_sigscreen_'

bin_PROGRAMS = src/osmo-sigscreen src/osmo-sigscreen-scan src/osmo-sigscreen-import src/osmo-sigscreen-sim
src_osmo_sigscreen_SOURCES = src/app/sigscreen.c $(sigtran_sources)
src_osmo_sigscreen_LDADD = src/libroute.la $(service_libs) $(STP_LIBS) -ldl
src_osmo_sigscreen_scan_SOURCES = src/app/scan.c
src_osmo_sigscreen_scan_LDADD = src/libaudit.la src/libcapture.la src/libreport.la src/libexport.la $(engine_libs)
src_osmo_sigscreen_import_SOURCES = src/app/import.c
src_osmo_sigscreen_import_LDADD = src/libimport.la $(engine_libs)
src_osmo_sigscreen_sim_SOURCES = src/app/sim.c
src_osmo_sigscreen_sim_LDADD = src/libsim.la src/libaudit.la src/libcapture.la $(engine_libs)

if FREEDIAMETER
fdx_LTLIBRARIES = src/sigscreen.la
fdx_PROGRAMS = src/sigscreen-store

# Nothing links against it. Without the .la file, libtool cannot uninstall it.
install-data-hook: install-fdxLTLIBRARIES
	rm -f "$(DESTDIR)$(fdxdir)/sigscreen.la"

uninstall-hook:
	rm -f "$(DESTDIR)$(fdxdir)/sigscreen.fdx"
endif
src_sigscreen_la_SOURCES = src/app/extension.c
src_sigscreen_la_LIBADD = src/libfreediameter.la $(service_libs)
# Never unloaded: liburcu's thread, and an export that is still blocked, outlive the extension's end.
src_sigscreen_la_LDFLAGS = -module -avoid-version -shrext .fdx -export-symbols-regex '^fd_ext_' -Wl,-z,nodelete
src_sigscreen_store_SOURCES = src/app/store.c
src_sigscreen_store_LDADD = src/libpersist.la src/libexport.la $(engine_libs)
