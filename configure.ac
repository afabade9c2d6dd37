AC_INIT([osmo-sigscreen], [0.3.0])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([build-aux])
AM_INIT_AUTOMAKE([foreign subdir-objects tar-ustar -Wall])
AM_SILENT_RULES([yes])

AC_PROG_CC
AM_PROG_AR
LT_INIT([disable-static])

PKG_CHECK_MODULES([ENGINE], [libosmocore >= 1.7.0 libosmovty talloc liburcu-bp nettle])
PKG_CHECK_MODULES([SERVICE], [libosmoctrl libosmogsm libfixbuf lmdb])
PKG_CHECK_MODULES([STP], [libosmo-sigtran libosmo-netif libosmogsm])
PKG_CHECK_MODULES([PCAP], [libpcap zlib])
PKG_CHECK_MODULES([XML], [libxml-2.0])
PKG_CHECK_MODULES([HIREDIS], [hiredis >= 0.14])
PKG_CHECK_MODULES([HIREDIS_SSL], [hiredis_ssl openssl >= 3.0],
	[AC_DEFINE([HAVE_HIREDIS_SSL], [1], [Whether Redis can be reached over TLS])],
	[AC_MSG_NOTICE([without hiredis_ssl and OpenSSL 3, Redis cannot be reached over TLS])])
AC_CHECK_LIB([sctp], [sctp_send], [AC_SUBST([SCTP_LIBS], [-lsctp])], [AC_MSG_ERROR([libsctp is needed])])

dnl The daemon stands between libosmo-sigtran and its sockets, which each version reads in its own way.
AC_MSG_CHECKING([for a hook into libosmo-sigtran])
sigtran=`$PKG_CONFIG --modversion libosmo-sigtran`
AS_CASE([$sigtran],
	[1.6.*], [sigtran_version=106],
	[2.1.*], [sigtran_version=201],
	[2.3.*], [sigtran_version=203],
	[AC_MSG_ERROR([there is no hook for libosmo-sigtran $sigtran; 1.6, 2.1 and 2.3 have one])])
AC_MSG_RESULT([$sigtran])
AC_DEFINE_UNQUOTED([SIGTRAN_VERSION], [$sigtran_version], [100 times the major version, plus the minor])
AM_CONDITIONAL([SIGTRAN_2], [test $sigtran_version -ge 200])
AC_SUBST([SIGTRAN_VERSION], [$sigtran_version])

AC_ARG_WITH([freediameter],
	[AS_HELP_STRING([--with-freediameter], [build the freeDiameter extension @<:@if a supported version is there@:>@])],
	[], [with_freediameter=check])
dnl The extension relies on how each version parses and routes, and freeDiameter has no pkg-config file.
AS_IF([test "$with_freediameter" != no], [
	AC_MSG_CHECKING([for freeDiameter])
	AC_COMPUTE_INT([freediameter], [100 * FD_PROJECT_VERSION_MAJOR + FD_PROJECT_VERSION_MINOR],
		[#include <freeDiameter/freeDiameter-host.h>], [freediameter=no])
	AS_IF([test $freediameter != no], [freediameter=$((freediameter / 100)).$((freediameter % 100))])
	AC_MSG_RESULT([$freediameter])
	AS_CASE([$freediameter],
		[1.2|1.5|1.6], [lacking=],
		[no], [lacking="freeDiameter's headers are missing"],
		[lacking="the extension supports freeDiameter 1.2, 1.5 and 1.6, not $freediameter"])
	AS_IF([test -z "$lacking"], [with_freediameter=yes],
		[test "$with_freediameter" = yes], [AC_MSG_ERROR([$lacking])],
		[AC_MSG_NOTICE([leaving out the freeDiameter extension: $lacking])])
])
AM_CONDITIONAL([FREEDIAMETER], [test "$with_freediameter" = yes])
AC_SUBST([FREEDIAMETER_LIBS], ["-lfdcore -lfdproto -lurcu-cds -lurcu-common"])
AC_SUBST([fdxdir], ['${prefix}/lib/freeDiameter'])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings as errors])])
AS_IF([test "$enable_werror" = yes], [WERROR=-Werror])
AC_SUBST([WERROR])

AC_ARG_ENABLE([sanitize], [AS_HELP_STRING([--enable-sanitize], [build with ASan and UBSan])])
AS_IF([test "$enable_sanitize" = yes],
	[SANITIZE="-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer -DWITH_SANITIZER"])
AC_SUBST([SANITIZE])

AC_ARG_ENABLE([fuzzers], [AS_HELP_STRING([--enable-fuzzers], [build the libFuzzer targets; needs CC=clang])])
AS_IF([test "$enable_fuzzers" = yes], [SANITIZE="$SANITIZE -fsanitize=fuzzer-no-link"])
AM_CONDITIONAL([FUZZERS], [test "$enable_fuzzers" = yes])

dnl The engine is many small functions in many files, and is much faster when they can be inlined.
AC_ARG_ENABLE([lto], [AS_HELP_STRING([--disable-lto], [do not optimise across files, which only GCC is asked to])])
AC_CHECK_DECL([__clang__], [enable_lto=no])
AS_IF([test "$enable_lto" != no && test "$enable_sanitize" != yes],
	[LTO="-flto=auto --param=max-inline-insns-auto=60 --param=early-inlining-insns=14 --param=inline-unit-growth=100"])
AC_SUBST([LTO])

AC_ARG_WITH([systemdsystemunitdir],
	[AS_HELP_STRING([--with-systemdsystemunitdir=DIR], [where the unit goes @<:@PREFIX/lib/systemd/system@:>@])],
	[], [with_systemdsystemunitdir='${prefix}/lib/systemd/system'])
AC_SUBST([systemdsystemunitdir], [$with_systemdsystemunitdir])

AC_CONFIG_FILES([Makefile libosmo-sigscreen.pc])
AC_OUTPUT
