check_PROGRAMS = tests/library_user tests/diameter_user tests/unhooked tests/judged tests/redis_user \
	tests/unit/unit $(bench_programs)

tests_library_user_SOURCES = tests/library_user.c
tests_library_user_LDADD = src/libosmo-sigscreen.la $(ENGINE_LIBS)
tests_diameter_user_SOURCES = tests/diameter_user.c
tests_diameter_user_LDADD = src/libosmo-sigscreen.la $(ENGINE_LIBS)
tests_judged_SOURCES = tests/judged.c
tests_judged_LDADD = src/libcapture.la $(engine_libs)
tests_redis_user_SOURCES = tests/redis_user.c
tests_redis_user_LDADD = src/libpersist.la $(ENGINE_LIBS) -lpthread

tests_unit_unit_SOURCES = tests/unit/unit.c tests/unit/unit.h tests/unit/toy.c tests/unit/toy.h tests/unit/pipe.c \
	tests/unit/pipe.h tests/unit/ber_test.c tests/unit/config_test.c tests/unit/index_test.c \
	tests/unit/number_test.c tests/unit/pause_test.c tests/unit/pipe_test.c tests/unit/rates_test.c \
	tests/unit/sccp_edit_test.c tests/unit/table_test.c tests/unit/text_test.c tests/unit/toy_test.c \
	tests/unit/writer_test.c \
	tests/unit/sls_test.c
tests_unit_unit_LDADD = src/libroute.la src/liblink.la $(engine_libs)

# The daemon with its hook not exported, as a build could go wrong.
tests_unhooked_SOURCES = $(src_osmo_sigscreen_SOURCES)
tests_unhooked_LDADD = $(src_osmo_sigscreen_LDADD)
tests_unhooked_LDFLAGS = -Wl,--version-script=$(top_srcdir)/tests/unhooked.map

bench_programs = tests/bench/generate tests/bench/cost tests/bench/relay
traffic_sources = tests/bench/traffic.c tests/bench/traffic.h
tests_bench_generate_SOURCES = tests/bench/generate.c $(traffic_sources)
tests_bench_generate_LDADD = src/libsim.la $(engine_libs)
tests_bench_cost_SOURCES = tests/bench/cost.c $(traffic_sources)
tests_bench_cost_LDADD = src/libsim.la $(service_libs)
tests_bench_relay_SOURCES = tests/bench/relay.c $(traffic_sources)
tests_bench_relay_LDADD = src/libsim.la $(engine_libs)

if FUZZERS
check_PROGRAMS += tests/fuzz/m3ua tests/fuzz/sua tests/fuzz/sccp tests/fuzz/tcap tests/fuzz/map tests/fuzz/cap \
	tests/fuzz/engine tests/fuzz/capture tests/fuzz/gateway tests/fuzz/diameter tests/fuzz/import tests/fuzz/redis \
	tests/fuzz/sccp_edit
endif
fuzz_libs = $(engine_libs)
fuzz_flags = -fsanitize=fuzzer

tests_fuzz_m3ua_SOURCES = tests/fuzz/decoders.c
tests_fuzz_m3ua_CPPFLAGS = $(AM_CPPFLAGS) -DFUZZ=fuzz_m3ua
tests_fuzz_m3ua_LDADD = $(fuzz_libs)
tests_fuzz_m3ua_LDFLAGS = $(fuzz_flags)
tests_fuzz_sua_SOURCES = tests/fuzz/decoders.c
tests_fuzz_sua_CPPFLAGS = $(AM_CPPFLAGS) -DFUZZ=fuzz_sua
tests_fuzz_sua_LDADD = $(fuzz_libs)
tests_fuzz_sua_LDFLAGS = $(fuzz_flags)
tests_fuzz_sccp_SOURCES = tests/fuzz/decoders.c
tests_fuzz_sccp_CPPFLAGS = $(AM_CPPFLAGS) -DFUZZ=fuzz_sccp
tests_fuzz_sccp_LDADD = $(fuzz_libs)
tests_fuzz_sccp_LDFLAGS = $(fuzz_flags)
tests_fuzz_tcap_SOURCES = tests/fuzz/decoders.c
tests_fuzz_tcap_CPPFLAGS = $(AM_CPPFLAGS) -DFUZZ=fuzz_tcap
tests_fuzz_tcap_LDADD = $(fuzz_libs)
tests_fuzz_tcap_LDFLAGS = $(fuzz_flags)
tests_fuzz_map_SOURCES = tests/fuzz/decoders.c
tests_fuzz_map_CPPFLAGS = $(AM_CPPFLAGS) -DFUZZ=fuzz_map
tests_fuzz_map_LDADD = $(fuzz_libs)
tests_fuzz_map_LDFLAGS = $(fuzz_flags)
tests_fuzz_cap_SOURCES = tests/fuzz/decoders.c
tests_fuzz_cap_CPPFLAGS = $(AM_CPPFLAGS) -DFUZZ=fuzz_cap
tests_fuzz_cap_LDADD = $(fuzz_libs)
tests_fuzz_cap_LDFLAGS = $(fuzz_flags)
tests_fuzz_engine_SOURCES = tests/fuzz/engine.c
tests_fuzz_engine_LDADD = $(fuzz_libs)
tests_fuzz_engine_LDFLAGS = $(fuzz_flags)
tests_fuzz_capture_SOURCES = tests/fuzz/capture.c
tests_fuzz_capture_LDADD = src/libcapture.la $(fuzz_libs)
tests_fuzz_capture_LDFLAGS = $(fuzz_flags)
tests_fuzz_gateway_SOURCES = tests/fuzz/gateway.c
tests_fuzz_gateway_LDADD = $(fuzz_libs)
tests_fuzz_gateway_LDFLAGS = $(fuzz_flags)
tests_fuzz_diameter_SOURCES = tests/fuzz/diameter.c
tests_fuzz_diameter_LDADD = $(fuzz_libs)
tests_fuzz_diameter_LDFLAGS = $(fuzz_flags)
tests_fuzz_import_SOURCES = tests/fuzz/import.c
tests_fuzz_import_LDADD = src/libimport.la $(fuzz_libs)
tests_fuzz_import_LDFLAGS = $(fuzz_flags)
tests_fuzz_redis_SOURCES = tests/fuzz/redis.c tests/fuzz/redis_server.c tests/fuzz/redis_server.h
tests_fuzz_redis_CPPFLAGS = $(AM_CPPFLAGS) $(HIREDIS_CFLAGS)
tests_fuzz_redis_LDADD = src/libpersist.la $(fuzz_libs)
tests_fuzz_redis_LDFLAGS = $(fuzz_flags)
tests_fuzz_sccp_edit_SOURCES = tests/fuzz/sccp_edit.c
tests_fuzz_sccp_edit_LDADD = $(fuzz_libs)
tests_fuzz_sccp_edit_LDFLAGS = $(fuzz_flags)

check-programs: $(check_PROGRAMS)

# `make check` needs nothing but the build. The whole suite is tests/run.
TESTS = tests/unit/unit tests/acceptance/check
AM_TESTS_ENVIRONMENT = SCAN=src/osmo-sigscreen-scan; export SCAN;

# In a private network, with the real kernel's system calls. A chroot allows no user namespace, and root needs none.
bench soak: all $(bench_programs)
	cd $(top_srcdir)/tests && SIGSCREEN_BUILD=$(abs_top_builddir) PYTHONDONTWRITEBYTECODE=1 \
		unshare --net $$([ "$$(id -u)" = 0 ] || echo --map-root-user) \
		sh -c 'ip link set lo up && exec /usr/bin/python3 -m bench.$@ $(BENCH)'

.PHONY: check-programs bench soak

EXTRA_DIST += tests/acceptance tests/conftest.py tests/fuzz/test_fuzz.py tests/includes tests/lib tests/lint tests/live tests/load tests/offline \
	tests/quick tests/release tests/run tests/unhooked.map setup.cfg tests/bench/redis_cost.py tests/bench/bench.py \
	tests/bench/soak.py tests/bench/rig.py \
	tests/golden tests/fuzz/test_fuzz_captures.py tests/fuzz/test_fuzz_diameter.py tests/fuzz/test_fuzz_gateway.py \
	tests/fuzz/test_fuzz_import.py tests/fuzz/test_fuzz_redis.py tests/fuzz/test_fuzz_sccp_edit.py tests/fuzz/sequence.h
