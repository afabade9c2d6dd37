noinst_LTLIBRARIES += src/libredis.la
src_libredis_la_SOURCES = src/redis/client.c src/redis/client.h src/redis/client_command.c src/redis/client_connect.c \
	src/redis/client_io.c src/redis/client_private.h src/redis/client_resolve.c src/redis/client_shard.c \
	src/redis/client_tls.c src/redis/client_topology.c
src_libredis_la_CPPFLAGS = $(AM_CPPFLAGS) $(HIREDIS_CFLAGS) $(HIREDIS_SSL_CFLAGS)
src_libredis_la_LIBADD = $(HIREDIS_SSL_LIBS) $(HIREDIS_LIBS) -lpthread

check_PROGRAMS += tests/redis_user
tests_redis_user_SOURCES = tests/redis_user.c
tests_redis_user_LDADD = src/libredis.la $(ENGINE_LIBS)

# What is shared through it, and the rest of the service that depends on it.
src_libservice_la_SOURCES += src/redis/share.c src/redis/share.h src/redis/share_bans.c src/redis/share_catch_up.c \
	src/redis/share_dialogues.c src/redis/share_exchange.c src/redis/share_keys.c src/redis/share_load.c src/redis/share_peers.c \
	src/redis/share_subscribers.c src/service/checks.c src/service/nodes.c
src_libservice_la_LIBADD += src/libredis.la
