# No library, and no $(LTO): either would drop the definitions that only libosmo-sigtran calls.
sigtran_sources = \
	src/link/sigtran/connection.c src/link/sigtran/connection.h src/link/sigtran/dry_run.c \
	src/link/sigtran/guard.c src/link/sigtran/guard.h src/link/sigtran/guard_accept.c \
	src/link/sigtran/guard_management.c src/link/sigtran/guard_no_asp.c src/link/sigtran/hook.h \
	src/link/sigtran/hook_symbols.c src/link/sigtran/hook_verify.c src/link/sigtran/library_command.c \
	src/link/sigtran/library_command.h src/link/sigtran/log_limit.c src/link/sigtran/notices.c \
	src/link/sigtran/receive.c src/link/sigtran/receive_sctp.c src/link/sigtran/send.c \
	src/link/sigtran/servers.c src/link/sigtran/servers.h src/link/sigtran/shutdown.c src/link/sigtran/standby.c \
	src/link/sigtran/stp.c src/link/sigtran/stp.h src/link/sigtran/sweep.c src/link/sigtran/transfer.c \
	src/link/sigtran/watch.c
if SIGTRAN_2
sigtran_sources += src/link/sigtran/hook_2.c src/link/sigtran/hook_2_config.c
else
sigtran_sources += src/link/sigtran/hook_1.c src/link/sigtran/hook_1_write.c
endif
