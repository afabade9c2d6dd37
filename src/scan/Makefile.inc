noinst_LTLIBRARIES += src/libcapture.la
bin_PROGRAMS += src/osmo-sigscreen-scan
dist_man_MANS += doc/man/osmo-sigscreen-scan.1

src_libcapture_la_SOURCES = $(transport_sources) \
	src/scan/account.c src/scan/account.h src/scan/capture.c src/scan/capture.h src/scan/ethernet.c \
	src/scan/ethernet.h src/scan/exported.c src/scan/files.c src/scan/fingerprint.c src/scan/fingerprint.h \
	src/scan/guess.c src/scan/guess.h src/scan/ip.c src/scan/layers.h src/scan/legs.c src/scan/legs.h \
	src/scan/link.c src/scan/mtp2.c src/scan/pcapng.c src/scan/pcapng.h src/scan/pieces.c src/scan/pieces.h \
	src/scan/progress.c src/scan/progress.h src/scan/recent.c src/scan/recent.h src/scan/stream.c \
	src/scan/stream.h src/scan/tunnels.c src/scan/udp.c
src_libcapture_la_CFLAGS = $(AM_CFLAGS) $(LTO)
src_libcapture_la_LIBADD = $(PCAP_LIBS)

src_osmo_sigscreen_scan_SOURCES = \
	src/scan/charts.c src/scan/compare.c src/scan/explain.c src/scan/explain.h src/scan/explain_message.c \
	src/scan/findings.c src/scan/html.c src/scan/html.h src/scan/listing.c src/scan/listing.h src/scan/main.c \
	src/scan/options.c src/scan/options.h src/scan/page.c src/scan/page.h src/scan/proposals.c \
	src/scan/proposals.h src/scan/propose.c src/scan/scan.h src/scan/stopped.c src/scan/stopped.h \
	src/scan/summary.c src/scan/summary.h src/scan/tally.c src/scan/tally.h
src_osmo_sigscreen_scan_LDADD = src/libcapture.la src/libengine.la
