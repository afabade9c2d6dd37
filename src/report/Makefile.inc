noinst_LTLIBRARIES += src/libreport.la
src_libreport_la_SOURCES = \
	src/report/alarm.c src/report/alarm.h src/report/ctrl.c src/report/ctrl.h src/report/exports.c \
	src/report/exports.h src/report/latest.c src/report/latest.h src/report/period.c src/report/period.h \
	src/report/period_file.c src/report/report.c src/report/report.h src/report/report_vty.c \
	src/report/report_vty_events.c src/report/top.c src/report/top.h
