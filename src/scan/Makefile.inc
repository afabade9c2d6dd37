noinst_LTLIBRARIES += src/libcapture.la
bin_PROGRAMS += src/osmo-sigscreen-scan
dist_man_MANS += doc/man/osmo-sigscreen-scan.1

src_libcapture_la_SOURCES = $(transport_sources) src/scan/capture.c src/scan/capture.h src/scan/files.c \
	src/scan/ip.c src/scan/legs.c src/scan/legs.h src/scan/pieces.c src/scan/pieces.h src/scan/recent.c \
	src/scan/recent.h
src_libcapture_la_LIBADD = $(PCAP_LIBS)

src_osmo_sigscreen_scan_SOURCES = src/scan/main.c src/scan/summary.c src/scan/summary.h
src_osmo_sigscreen_scan_LDADD = src/libcapture.la src/libengine.la
