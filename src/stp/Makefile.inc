# What the daemon changes in a message before libosmo-sigtran sees it.
src_libengine_la_SOURCES += src/decode/xua_spare.c
src_osmo_sigscreen_SOURCES += src/stp/affected.c src/stp/affected.h src/stp/peer_routes.c
