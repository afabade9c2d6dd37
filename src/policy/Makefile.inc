noinst_LTLIBRARIES += src/libpolicy.la
src_libpolicy_la_SOURCES = \
	src/policy/command.h src/policy/command_table.h src/policy/commands.c src/policy/compile.c \
	src/policy/compile.h src/policy/compile_custom.c src/policy/compile_expiry.c src/policy/compile_hubs.c \
	src/policy/compile_links.c src/policy/compile_nesting.c src/policy/compile_operators.c \
	src/policy/compile_realms.c src/policy/compile_scopes.c src/policy/config.c src/policy/config.h \
	src/policy/country.c src/policy/country.h src/policy/country_data.c src/policy/country_data.h \
	src/policy/custom.h src/policy/distance_data.c src/policy/index.c src/policy/index.h src/policy/link.c \
	src/policy/part.c src/policy/part.h src/policy/party.c src/policy/policy.h src/policy/privacy.c \
	src/policy/privacy.h src/policy/realm.c src/policy/realm.h src/policy/scope.c src/policy/settings.c \
	src/policy/settings.h src/policy/syntax.c src/policy/syntax.h
src_libpolicy_la_CFLAGS = $(AM_CFLAGS) $(LTO)
