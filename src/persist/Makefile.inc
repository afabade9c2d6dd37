noinst_LTLIBRARIES += src/libpersist.la
src_libpersist_la_SOURCES = \
	src/persist/redis/client.c src/persist/redis/client.h src/persist/redis/client_command.c \
	src/persist/redis/client_connect.c src/persist/redis/client_io.c src/persist/redis/client_private.h \
	src/persist/redis/client_resolve.c src/persist/redis/client_shard.c src/persist/redis/client_tls.c \
	src/persist/redis/client_topology.c src/persist/share.c src/persist/share.h src/persist/share_bans.c \
	src/persist/share_catch_up.c src/persist/share_dialogues.c src/persist/share_exchange.c \
	src/persist/share_keys.c src/persist/share_load.c src/persist/share_peers.c src/persist/share_subscribers.c \
	src/persist/store.c src/persist/store.h src/persist/store_format.c src/persist/store_writer.c \
	src/persist/store_writer.h
src_libpersist_la_LIBADD = $(HIREDIS_SSL_LIBS) $(HIREDIS_LIBS)
src_libpersist_la_CPPFLAGS = $(AM_CPPFLAGS) $(HIREDIS_CFLAGS) $(HIREDIS_SSL_CFLAGS)
