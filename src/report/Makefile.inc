# What a running front end needs besides the engine. The shared library has none of it.
noinst_LTLIBRARIES += src/libservice.la
src_libservice_la_SOURCES = $(store_sources) \
	src/report/alarm.c src/report/alarm.h src/report/ctrl.c src/report/ctrl.h src/report/export_ipfix.c \
	src/report/export_json.c src/report/exports.c src/report/exports.h src/report/ipfix_record.c \
	src/report/ipfix_record.h src/report/job.c src/report/job.h src/report/job_file.c src/report/latest.c \
	src/report/latest.h src/report/lines.c src/report/lines.h src/report/period.c src/report/period.h \
	src/report/period_file.c src/report/report.c src/report/report.h src/report/report_vty.c \
	src/report/report_vty_events.c src/report/sink.c src/report/sink.h src/service/clock.c \
	src/service/libraries.c src/service/peer_address.c src/service/peer_address.h src/service/service.c \
	src/service/service.h src/service/service_vty.c src/service/turn.c src/service/vty_sessions.c
src_libservice_la_LIBADD = $(SERVICE_LIBS) -lpthread
