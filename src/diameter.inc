src_libengine_la_SOURCES += \
	src/decode/diameter.c src/decode/diameter.h src/decode/diameter_avp.c src/encode/diameter.c \
	src/encode/diameter.h src/policy/diameter.c src/policy/diameter.h src/rules/diameter_form.c \
	src/state/diameter_node.h

src_libcapture_la_SOURCES += src/scan/tcp_diameter.c src/scan/tcp_diameter.h

check_PROGRAMS += tests/diameter_user
tests_diameter_user_SOURCES = tests/diameter_user.c
tests_diameter_user_LDADD = src/libosmo-sigscreen.la $(ENGINE_LIBS)

if FUZZERS
check_PROGRAMS += tests/fuzz/diameter
endif
tests_fuzz_diameter_SOURCES = tests/fuzz/diameter.c
tests_fuzz_diameter_LDADD = $(fuzz_libs)
tests_fuzz_diameter_LDFLAGS = $(fuzz_flags)

EXTRA_DIST += tests/fuzz/test_fuzz_diameter.py
