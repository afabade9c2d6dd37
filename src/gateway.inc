src_osmo_sigscreen_SOURCES += src/stp/guard_accept.c
