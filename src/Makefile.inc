# The programs link the engine's objects directly; the shared library exports only its public face.
noinst_LTLIBRARIES = src/libengine.la
lib_LTLIBRARIES = src/libosmo-sigscreen.la
bin_PROGRAMS = src/osmo-sigscreen src/osmo-sigscreen-sim

record_sources = \
	src/report/circuits.c src/report/csv.c src/report/csv.h src/report/event.c src/report/event.h \
	src/report/event_diameter.c src/report/event_json.c src/report/finding.c src/report/frames.c \
	src/report/frames.h src/report/json.c src/report/json.h src/report/redact.c src/report/suggestions.c \
	src/report/text.h src/report/top.c src/report/top.h

src_libengine_la_SOURCES = $(record_sources) \
	src/decode/argument.c src/decode/argument.h src/decode/ber.c src/decode/ber.h src/decode/context.c \
	src/decode/context.h src/decode/diameter.c src/decode/diameter.h src/decode/diameter_avp.c \
	src/decode/diameter_name.c src/decode/envelope.c src/decode/envelope.h src/decode/identity.c \
	src/decode/identity.h src/decode/isup.c src/decode/isup.h src/decode/layouts.c src/decode/layouts.h \
	src/decode/location.c src/decode/location.h src/decode/m2pa.c src/decode/management.c \
	src/decode/management.h src/decode/mtp.c src/decode/mtp.h src/decode/number.c src/decode/number.h \
	src/decode/operation.c src/decode/operation.h src/decode/operation_table.c src/decode/operation_table.h \
	src/decode/sccp.c src/decode/sccp.h src/decode/sccp_address.c src/decode/span.h src/decode/sua.c \
	src/decode/tcap.c src/decode/tcap.h src/decode/tcap_dialogue.c src/decode/xua.c src/decode/xua.h \
	src/decode/xua_syntax.c src/encode/answer.c src/encode/diameter.c src/encode/diameter.h src/encode/encode.h \
	src/encode/interrogation.c src/encode/sccp.c src/encode/tcap.c src/encode/writer.c src/encode/writer.h \
	src/encode/xua.c src/engine/ask_hlr.c src/engine/ask_sender.c src/engine/ask_store.c src/engine/ban.c \
	src/engine/configure.c src/engine/diameter.c src/engine/engine.c src/engine/engine.h src/engine/follow.c \
	src/engine/follow_circuits.c src/engine/hold.c src/engine/hold.h src/engine/invokes.c src/engine/judge.c \
	src/engine/learn.c src/engine/learn_place.c src/engine/learn_profile.c src/engine/match.c src/engine/message.c src/engine/observe.c \
	src/engine/originate.c src/engine/prefetch.c src/engine/reassemble.c src/engine/reject.c \
	src/engine/verdict.c src/engine/verdict.h \
	src/policy/agreement.c src/policy/agreement.h src/policy/compile.c src/policy/compile.h \
	src/policy/compile_agreement.c src/policy/compile_checks.c src/policy/compile_custom.c \
	src/policy/compile_diameter.c src/policy/compile_hubs.c src/policy/compile_links.c src/policy/compile_nesting.c \
	src/policy/compile_operators.c src/policy/compile_scopes.c src/policy/config.c src/policy/config.h \
	src/policy/country.c src/policy/country.h src/policy/country_data.c src/policy/country_data.h \
	src/policy/custom.h src/policy/diameter.c src/policy/diameter.h src/policy/distance_data.c src/policy/hash.h \
	src/policy/index.c src/policy/index.h src/policy/link.c src/policy/party.c src/policy/path.c \
	src/policy/path.h src/policy/pause.c src/policy/pause.h src/policy/policy.h src/policy/privacy.c \
	src/policy/privacy.h src/policy/scope.c src/policy/settings.c src/policy/settings.h src/policy/syntax.c \
	src/policy/syntax.h src/policy/syntax_custom.c src/rules/application.c src/rules/behaviour.c \
	src/rules/behaviour.h src/rules/cap.c src/rules/checks.c src/rules/custom.c src/rules/diameter.c \
	src/rules/diameter.h src/rules/diameter_form.c src/rules/form.c src/rules/gateway.c src/rules/handshake.c \
	src/rules/identity.c src/rules/isup.c src/rules/location.c src/rules/nodes.c src/rules/nodes.h \
	src/rules/outbound.c src/rules/outbound.h src/rules/presence.c src/rules/velocity.c \
	src/rules/map_home.c src/rules/map_internal.c src/rules/map_visited.c src/rules/message.c \
	src/rules/message.h src/rules/presence.h src/rules/rule.c src/rules/rule.h src/rules/sender.c \
	src/rules/sms.c src/rules/spare_bits.c src/rules/state.c src/state/bans.c src/state/bans.h src/state/call.c src/state/call.h \
	src/state/call_check.c src/state/circuits.c src/state/circuits.h src/state/clock.h src/state/conduct.c \
	src/state/conduct.h src/state/dialogues.c src/state/dialogues.h src/state/diameter_node.h \
	src/state/move.h src/state/profiles.c src/state/profiles.h src/state/profiles_file.c src/state/rates.c src/state/rates.h \
	src/state/requests.c src/state/requests.h src/state/segments.c src/state/segments.h src/state/shared_table.c \
	src/state/shared_table.h src/state/sms.c src/state/sms.h src/state/state.c src/state/state.h \
	src/state/subscribers.c src/state/subscribers.h src/state/table.c src/state/table.h src/state/time_text.c \
	src/state/time_text.h src/vty/command_table.h src/vty/commands.c src/vty/commands.h \
	src/vty/commands_behaviour.c src/vty/commands_checks.c src/vty/commands_diameter.c \
	src/vty/commands_gateway.c src/vty/commands_report.c src/vty/load.c src/vty/node.c src/vty/show_behaviour.c \
	src/vty/show_policy.c src/vty/show_state.c src/vty/statement.c src/vty/text_file.c src/vty/vty.h \
	src/vty/words.c
# Not for the daemon's own files: $(LTO) drops definitions that only a shared library calls, as the hook's are.
src_libengine_la_CFLAGS = $(AM_CFLAGS) $(LTO)
src_libengine_la_LIBADD = $(ENGINE_LIBS) -lm

src_libosmo_sigscreen_la_SOURCES =
src_libosmo_sigscreen_la_LIBADD = src/libengine.la
src_libosmo_sigscreen_la_LDFLAGS = -version-info 0:0:0 -export-symbols-regex '^osmo_sigscreen_'

transport_sources = \
	src/scan/sctp.c src/scan/tcp.c src/scan/tcp_diameter.c src/scan/tcp_diameter.h src/scan/asps.c \
	src/scan/asps.h

store_sources = \
	src/state/store.c src/state/store.h src/state/store_format.c src/state/store_writer.c \
	src/state/store_writer.h

src_osmo_sigscreen_SOURCES = \
	src/stp/account.c src/stp/account.h src/stp/connection.c src/stp/connection.h src/stp/dry_run.c \
	src/stp/guard.c src/stp/guard.h src/stp/guard_accept.c src/stp/guard_management.c src/stp/guard_no_asp.c \
	src/stp/hook.h src/stp/hook_symbols.c src/stp/hook_verify.c src/stp/library_command.c \
	src/stp/library_command.h src/stp/log_limit.c src/stp/main.c src/stp/pending.c src/stp/receive_sctp.c \
	src/stp/route.c src/stp/send.c src/stp/shutdown.c src/stp/stp.c src/stp/stp.h src/stp/sweep.c
if SIGTRAN_2
src_osmo_sigscreen_SOURCES += src/stp/hook_2.c src/stp/hook_2_config.c
else
src_osmo_sigscreen_SOURCES += src/stp/hook_1.c src/stp/hook_1_write.c
endif
src_osmo_sigscreen_LDADD = src/libservice.la src/libengine.la $(STP_LIBS) -ldl

src_osmo_sigscreen_sim_SOURCES = \
	src/tools/checks.c src/tools/peer.c src/tools/peer.h src/tools/play.c src/tools/replay.c \
	src/tools/scene_message.c src/tools/scenes.c src/tools/scenes.h src/tools/sim.c src/tools/sim.h
src_osmo_sigscreen_sim_LDADD = src/libcapture.la src/libengine.la $(SCTP_LIBS)
