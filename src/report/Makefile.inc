# What a running front end needs besides the engine. The shared library has none of it.
noinst_LTLIBRARIES += src/libservice.la
src_libservice_la_SOURCES = $(store_sources) \
	src/service/service.c src/service/service.h src/service/service_vty.c \
	src/report/job.c src/report/job.h src/report/report.c src/report/report.h src/report/report_vty.c
src_libservice_la_LIBADD = $(SERVICE_LIBS) -lpthread
