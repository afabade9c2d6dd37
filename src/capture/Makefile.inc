noinst_LTLIBRARIES += src/libcapture.la
src_libcapture_la_SOURCES = \
	src/capture/asps.c src/capture/capture.c src/capture/capture.h src/capture/ethernet.c src/capture/exported.c \
	src/capture/files.c src/capture/guess.c src/capture/ip.c src/capture/layers.h src/capture/link.c \
	src/capture/mtp2.c src/capture/pcapng.c src/capture/pcapng.h src/capture/pieces.c src/capture/pieces.h \
	src/capture/progress.c src/capture/progress.h src/capture/recent.c src/capture/recent.h src/capture/sctp.c \
	src/capture/stream.c src/capture/stream.h src/capture/tcp.c src/capture/tcp_diameter.c \
	src/capture/tcp_diameter.h src/capture/tunnels.c src/capture/udp.c
src_libcapture_la_CFLAGS = $(AM_CFLAGS) $(LTO)
src_libcapture_la_LIBADD = $(PCAP_LIBS)
