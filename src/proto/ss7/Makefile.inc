noinst_LTLIBRARIES += src/libss7.la
src_libss7_la_SOURCES = \
	src/proto/ss7/address.c src/proto/ss7/agreement.c src/proto/ss7/agreement.h src/proto/ss7/ask_hlr.c \
	src/proto/ss7/ask_sender.c src/proto/ss7/ask_store.c src/proto/ss7/ban.c src/proto/ss7/commands.c \
	src/proto/ss7/commands_behaviour.c src/proto/ss7/commands_checks.c src/proto/ss7/commands_gateway.c \
	src/proto/ss7/compile_agreement.c src/proto/ss7/custom.c src/proto/ss7/decode/argument.c \
	src/proto/ss7/decode/argument.h src/proto/ss7/decode/context.c src/proto/ss7/decode/context.h \
	src/proto/ss7/decode/envelope.c src/proto/ss7/decode/envelope.h src/proto/ss7/decode/identity.c \
	src/proto/ss7/decode/identity.h src/proto/ss7/decode/isup.c src/proto/ss7/decode/isup.h \
	src/proto/ss7/decode/layouts.c src/proto/ss7/decode/layouts.h src/proto/ss7/decode/location.c \
	src/proto/ss7/decode/location.h src/proto/ss7/decode/m2pa.c src/proto/ss7/decode/management.c \
	src/proto/ss7/decode/management.h src/proto/ss7/decode/mtp.c src/proto/ss7/decode/mtp.h \
	src/proto/ss7/decode/operation.c src/proto/ss7/decode/operation.h src/proto/ss7/decode/operation_table.c \
	src/proto/ss7/decode/sccp.c src/proto/ss7/decode/sccp.h src/proto/ss7/decode/sccp_address.c \
	src/proto/ss7/decode/sua.c src/proto/ss7/decode/tcap.c src/proto/ss7/decode/tcap.h \
	src/proto/ss7/decode/tcap_dialogue.c src/proto/ss7/decode/xua.c src/proto/ss7/decode/xua.h \
	src/proto/ss7/decode/xua_spare.c src/proto/ss7/decode/xua_syntax.c src/proto/ss7/encode/answer.c \
	src/proto/ss7/encode/encode.h src/proto/ss7/encode/interrogation.c src/proto/ss7/encode/sccp.c \
	src/proto/ss7/encode/sccp_edit.c src/proto/ss7/encode/tcap.c src/proto/ss7/encode/xua.c \
	src/proto/ss7/event.c src/proto/ss7/follow.c src/proto/ss7/invokes.c src/proto/ss7/learn.c \
	src/proto/ss7/listings.c src/proto/ss7/match.c src/proto/ss7/message.h src/proto/ss7/nodes_vty.c \
	src/proto/ss7/observe.c src/proto/ss7/originate.c src/proto/ss7/policy.c src/proto/ss7/policy.h \
	src/proto/ss7/prefetch.c src/proto/ss7/presence.c src/proto/ss7/protocol.c src/proto/ss7/reassemble.c \
	src/proto/ss7/reject.c src/proto/ss7/rules/application.c src/proto/ss7/rules/behaviour.c \
	src/proto/ss7/rules/behaviour.h src/proto/ss7/rules/cap.c src/proto/ss7/rules/form.c \
	src/proto/ss7/rules/gateway.c src/proto/ss7/rules/handshake.c src/proto/ss7/rules/identity.c \
	src/proto/ss7/rules/isup.c src/proto/ss7/rules/map_home.c src/proto/ss7/rules/map_internal.c \
	src/proto/ss7/rules/map_visited.c src/proto/ss7/rules/outbound.c src/proto/ss7/rules/rules.h \
	src/proto/ss7/rules/sender.c src/proto/ss7/rules/sms.c src/proto/ss7/rules/spare_bits.c \
	src/proto/ss7/rules/state.c src/proto/ss7/screen.c src/proto/ss7/ss7.h src/proto/ss7/state/call.c \
	src/proto/ss7/state/call.h src/proto/ss7/state/call_check.c src/proto/ss7/state/circuits.c \
	src/proto/ss7/state/circuits.h src/proto/ss7/state/conduct.c src/proto/ss7/state/conduct.h \
	src/proto/ss7/state/dialogues.c src/proto/ss7/state/dialogues.h src/proto/ss7/state/profiles.c \
	src/proto/ss7/state/profiles.h src/proto/ss7/state/profiles_file.c src/proto/ss7/state/segments.c \
	src/proto/ss7/state/segments.h src/proto/ss7/state/sms.c src/proto/ss7/state/sms.h \
	src/proto/ss7/state/state.c src/proto/ss7/state/state.h src/proto/ss7/state_vty.c
src_libss7_la_CFLAGS = $(AM_CFLAGS) $(LTO)
