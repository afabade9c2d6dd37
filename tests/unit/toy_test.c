/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The core's rules, reports and stages, on a protocol that it has never heard of. */
#include <stdio.h>

#include "toy.h"
#include "unit.h"

#define FRANCE " 33639980010"
#define AUSTRALIA " 61491570006"
#define ALICE " 234980000000001"
#define BOB " 234980000000002"
#define HOUR 3600

static struct osmo_sigscreen *engine;
static uint64_t now_us;
static const char *peer;
static struct {
	const char *verdict, *reason, *answer, *replacement;
	char json[2048];
} last;

static void on_verdict(const struct osmo_sigscreen_verdict *verdict, void *priv)
{
	const char *rule = osmo_sigscreen_verdict_rule(verdict);

	OSMO_ASSERT(!last.verdict);
	last.verdict = talloc_asprintf(ctx, "%s%s%s", get_value_string(osmo_sigscreen_action_names, verdict->action),
				       rule ? " " : "", rule ? rule : "");
	last.reason = talloc_strdup(ctx, osmo_sigscreen_verdict_reason(verdict));
	last.answer = to_text(verdict->answer);
	last.replacement = to_text(verdict->replacement);
	osmo_sigscreen_verdict_json(last.json, sizeof(last.json), verdict);
}

static void start(const char *lines)
{
	engine = engine_with(on_verdict, lines);
	now_us = 1700000000 * SS_SECOND;
	peer = "edge";
}

static void wait_seconds(unsigned int seconds)
{
	now_us += seconds * SS_SECOND;
	osmo_sigscreen_tick(engine, now_us);
}

/* The action, and the rule if there is one. */
static const char *judge(const char *line)
{
	last.verdict = NULL;
	osmo_sigscreen_submit(engine, &(struct osmo_sigscreen_input){ .transport = TOY_TRANSPORT,
								      .data = (const uint8_t *)line,
								      .len = strlen(line),
								      .time_us = now_us,
								      .asp = peer });
	return last.verdict;
}

TEST(toy_malformed)
{
	start("");
	ASSERT_STR(judge("call" FRANCE ALICE " 1"), "pass");
	ASSERT_STR(judge(""), "drop malformed");
	ASSERT_STR(judge("call" FRANCE ALICE), "drop malformed");
	ASSERT_STR(judge("dance" FRANCE ALICE " 2"), "drop malformed");
	ASSERT_STR(last.reason, "toy: unknown operation");
}

TEST(toy_blacklist_and_whitelist)
{
	start(" blacklist operator AUSXX\n whitelist gt 61491570006 operation arrive\n");
	ASSERT_STR(judge("call" FRANCE ALICE " 1"), "pass");
	ASSERT_STR(judge("call" AUSTRALIA ALICE " 2"), "drop gt-blacklist");
	ASSERT_STR(judge("arrive" AUSTRALIA ALICE " 3"), "pass");
}

TEST(toy_rate)
{
	start(" rate each-gt 2 per minute operation call\n");
	ASSERT_STR(judge("call" FRANCE ALICE " 1"), "pass");
	ASSERT_STR(judge("call" FRANCE ALICE " 2"), "pass");
	ASSERT_STR(judge("call" FRANCE ALICE " 3"), "drop rate");
	ASSERT_STR(judge("call" AUSTRALIA BOB " 4"), "pass");
	ASSERT_STR(judge("arrive" FRANCE ALICE " 5"), "pass");
	wait_seconds(30);
	ASSERT_STR(judge("call" FRANCE ALICE " 6"), "pass");
}

TEST(toy_location)
{
	start("");
	ASSERT_STR(judge("arrive" FRANCE ALICE " 1"), "pass");
	ASSERT_STR(judge("call" FRANCE ALICE " 2"), "pass");
	ASSERT_STR(judge("call" AUSTRALIA ALICE " 3"), "drop location");
	ASSERT_STR(last.reason, "call from AUSXX, but the subscriber is registered at 33639980010 of FRAXX");
	ASSERT_STR(judge("call" AUSTRALIA BOB " 4"), "pass");
}

TEST(toy_velocity)
{
	start("");
	ASSERT_STR(judge("arrive" FRANCE ALICE " 1"), "pass");
	wait_seconds(HOUR);
	ASSERT_STR(judge("arrive" AUSTRALIA ALICE " 2"), "drop velocity");
	/* What was stopped has moved nobody. */
	ASSERT_STR(judge("call" FRANCE ALICE " 3"), "pass");
	wait_seconds(22 * HOUR);
	ASSERT_STR(judge("arrive" AUSTRALIA ALICE " 4"), "pass");
	ASSERT_STR(judge("call" FRANCE ALICE " 5"), "drop location");
}

TEST(toy_custom_rule)
{
	start(" interconnect far\n  toy-peer far\n"
	      " custom-rule no-calls\n  match interconnect far\n  match operation call\n"
	      "  match imsi prefix" ALICE "\n  except calling operator FRAXX\n  action drop\n");
	ASSERT_STR(judge("call" AUSTRALIA ALICE " 1"), "pass");
	peer = "far";
	ASSERT_STR(judge("call" AUSTRALIA ALICE " 2"), "drop no-calls");
	ASSERT_STR(judge("call" AUSTRALIA BOB " 3"), "pass");
	ASSERT_STR(judge("call" FRANCE ALICE " 4"), "pass");
	ASSERT_STR(judge("arrive" AUSTRALIA ALICE " 5"), "pass");
}

TEST(toy_custom_rule_on_bytes)
{
	start(" custom-rule no-calls\n  match bytes user-part 1 616c6c\n  action drop\n");
	ASSERT_STR(judge("arrive" FRANCE ALICE " 1"), "pass");
	ASSERT_STR(judge("call" FRANCE ALICE " 2"), "drop no-calls");
}

TEST(toy_rule_follows_its_command)
{
	start(" toy replay-window 5\n");
	ASSERT_STR(judge("call" FRANCE ALICE " 1"), "pass");
	ASSERT_STR(judge("call" AUSTRALIA BOB " 1"), "pass");
	wait_seconds(5);
	ASSERT_STR(judge("call" FRANCE ALICE " 1"), "drop toy-replay");
	wait_seconds(1);
	ASSERT_STR(judge("call" FRANCE ALICE " 1"), "pass");
}

TEST(toy_command_is_checked)
{
	char error[512];

	start("");
	OSMO_ASSERT(osmo_sigscreen_load(engine, file_with("screening\n toy replay-window 0\n"), error, sizeof(error)));
	OSMO_ASSERT(strstr(error, ":2: ") && strstr(error, "out of range"));
}

TEST(toy_table_is_listed_and_swept)
{
	const struct ss_table *table = NULL;

	start("");
	ss_for_each_named_table (t, ss_engine_state(engine))
		table = strcmp(t->name, "serials") ? table : t->table;
	judge("call" FRANCE ALICE " 1");
	judge("call" FRANCE ALICE " 1");
	OSMO_ASSERT(table && table->used == 1);
	wait_seconds(61);
	OSMO_ASSERT(!table->used && table->expired == 1);
}

TEST(toy_refusal_and_event)
{
	start(" rule toy-replay action reject\n rule malformed action reject\n");
	ASSERT_STR(judge("call" FRANCE ALICE " 7"), "pass");
	ASSERT_STR(last.answer, "");
	ASSERT_STR(judge("call" FRANCE ALICE " 7"), "reject toy-replay");
	ASSERT_STR(last.answer, "refused 7");
	ASSERT_STR(
		last.json,
		"{\"time\": \"2023-11-14T22:13:20.000Z\", \"direction\": \"inbound\", \"interconnect\": \"default\", "
		"\"asp\": \"edge\", \"verdict\": \"reject\", \"rule\": \"toy-replay\", \"rules\": [\"toy-replay\"], "
		"\"reason\": \"serial number 7 again\", \"returned\": \"refused 7\", "
		"\"calling\": {\"gt\": \"33639980010\", \"operator\": \"FRAXX\"}, "
		"\"imsi\": \"234980000000001\", \"serial\": \"7\"}");
	ASSERT_STR(judge("nonsense"), "reject malformed");
	ASSERT_STR(last.answer, "");
}

/* A protection: the line is followed by * and its octets' sum. Each hop starts the sum with a key of its own. */
#define TRAILER_LEN 3
#define KEY_IN 0
#define KEY_OUT 1

static const char *trailer(struct ss_span line, uint8_t sum)
{
	while (line.len)
		sum += ss_span_take_u8(&line);
	return talloc_asprintf(ctx, "*%02x", sum);
}

static struct ss_span unwrap(const struct osmo_sigscreen_input *input, struct ss_writer *w, const char **refused)
{
	struct ss_span rest = { input->data, input->len };
	struct ss_span line = ss_span_take(&rest, rest.len > TRAILER_LEN ? rest.len - TRAILER_LEN : 0);

	if (strcmp(to_text(rest), trailer(line, KEY_IN)) != 0)
		*refused = "wrong checksum";
	return line;
}

static struct ss_span wrap(const struct osmo_sigscreen_verdict *verdict, struct ss_span line, struct ss_writer *w)
{
	ss_put(w, line.p, line.len);
	ss_put(w, trailer(line, KEY_OUT), TRAILER_LEN);
	return ss_written(w);
}

static const struct ss_wrapping checksum = { unwrap, wrap };

TEST(toy_wrapping)
{
	start("");
	ss_engine_set_wrapping(engine, &checksum);
	ASSERT_STR(judge("call 1 2 3*92"), "pass");
	ASSERT_STR(last.replacement, "call 1 2 3*93");
	ASSERT_STR(judge("call 1 2 3*92"), "drop toy-replay");
	ASSERT_STR(last.replacement, "");
}

TEST(toy_wrong_checksum_is_dropped_in_any_mode)
{
	start(" mode monitor\n");
	ss_engine_set_wrapping(engine, &checksum);
	ASSERT_STR(judge("call 1 2 3*00"), "drop malformed");
	ASSERT_STR(last.reason, "wrong checksum");
	ASSERT_STR(judge("c"), "drop malformed");
	/* The forgery has not used up the serial number. */
	ASSERT_STR(judge("call 1 2 3*92"), "pass");
	ASSERT_STR(judge("call 1 2 3*92"), "monitor toy-replay");
	ASSERT_STR(last.replacement, "call 1 2 3*93");
}
