src_libengine_la_SOURCES += \
	src/decode/isup.c src/decode/isup.h src/decode/m2pa.c src/decode/management.c src/decode/management.h \
	src/decode/xua_syntax.c src/policy/agreement.c src/policy/agreement.h src/policy/compile_agreement.c \
	src/state/call.c src/state/call.h src/state/call_check.c
src_libcapture_la_SOURCES += src/scan/asps.c src/scan/asps.h
src_osmo_sigscreen_SOURCES += src/stp/guard_accept.c

if FUZZERS
check_PROGRAMS += tests/fuzz/gateway
endif
tests_fuzz_gateway_SOURCES = tests/fuzz/gateway.c
tests_fuzz_gateway_LDADD = $(fuzz_libs)
tests_fuzz_gateway_LDFLAGS = $(fuzz_flags)
