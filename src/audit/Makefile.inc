noinst_LTLIBRARIES += src/libaudit.la
src_libaudit_la_SOURCES = \
	src/audit/account.c src/audit/account.h src/audit/charts.c src/audit/compare.c src/audit/explain.c \
	src/audit/explain.h src/audit/explain_message.c src/audit/findings.c src/audit/html.c src/audit/html.h \
	src/audit/legs.c src/audit/legs.h src/audit/listing.c src/audit/listing.h src/audit/options.c \
	src/audit/options.h src/audit/page.c src/audit/proposals.c src/audit/proposals.h src/audit/propose.c \
	src/audit/scan.h src/audit/stopped.c src/audit/stopped.h src/audit/summary.c src/audit/summary.h \
	src/audit/tally.c src/audit/tally.h src/audit/treatments.c src/audit/treatments.h
src_libaudit_la_CFLAGS = $(AM_CFLAGS) $(LTO)
