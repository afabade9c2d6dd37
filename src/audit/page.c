/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The report's sections. */
#include <inttypes.h>
#include <string.h>

#include "audit/account.h"
#include "audit/html.h"

#define ROWS 10
#define DATE "%Y-%m-%d %H:%M:%S"
#define COUNT(n) SS_COUNT_STR(page->scan->privacy, n)

struct page {
	const struct ss_scan *scan;
	const struct ss_policy *policy;
	const struct ss_summary *summary;
	const struct ss_tally *tally;
	uint64_t findings, stopped; /* by `mode enforce`, whatever the mode is */
	bool only_monitors;
	unsigned int *rules, n_rules; /* those that matched, the most frequent first */
};

static bool omits(const struct page *page, enum ss_omit what)
{
	return page->scan->privacy->omit & what;
}

static uint64_t count_of(const struct page *page, unsigned int rule)
{
	return ss_count_findings(page->summary->rules[rule].actions);
}

/* What an operator has written about a rule of its own may name anyone. */
static const char *meaning_of(const struct page *page, unsigned int rule)
{
	const char *meaning = ss_rule_meaning(page->policy, rule);

	if (!meaning || (ss_is_own_rule(rule) && ss_hides_networks(page->scan->privacy)))
		return ss_rule_description(page->policy, rule);
	return meaning;
}

static void rank_rules(struct page *page)
{
	for (unsigned int rule = 0; rule < ss_rule_total(page->policy); rule++) {
		unsigned int i;

		if (!count_of(page, rule))
			continue;
		for (i = page->n_rules++; i && count_of(page, rule) > count_of(page, page->rules[i - 1]); i--)
			page->rules[i] = page->rules[i - 1];
		page->rules[i] = rule;
	}
}

static void print_headline(const struct page *page)
{
	uint64_t messages = page->summary->messages;
	uint64_t percent = messages ? (page->findings * 100 + messages / 2) / messages : 0;

	if (!messages)
		printf("No signalling messages were found");
	else if (!page->policy->screens)
		printf("Nothing was checked: the configuration has no screening policy");
	else if (!page->findings)
		printf("No signalling message broke the screening rules");
	else if (omits(page, SS_OMIT_VOLUMES))
		printf("%s %u%% of signalling messages broke the screening rules", percent ? "About" : "Under",
		       (unsigned int)OSMO_MAX(percent, 1));
	else
		printf("%s of %s signalling message%s broke the screening rules", COUNT(page->findings),
		       COUNT(messages), messages == 1 ? "" : "s");
}

static void print_lead(const struct page *page)
{
	const char *subject = page->only_monitors ? "With mode enforce, it" : "With this policy, the firewall";

	fputs("<p class=\"lead\">", stdout);
	if (page->only_monitors)
		printf("The policy is set to monitor only, so the firewall would let them all through. ");
	if (page->stopped == page->findings || !page->stopped)
		printf("%s would %s. ", subject, page->stopped ? "stop them" : "only report them");
	else
		printf("%s would stop %s of them and report the rest. ", subject, COUNT(page->stopped));
	fputs("The most frequent finding was <b>", stdout);
	ss_html_text(ss_rule_id(page->policy, page->rules[0]));
	fputs("</b>. ", stdout);
	ss_html_text(meaning_of(page, page->rules[0]));
	puts("</p>\n<p class=\"note\">A finding is a message that broke a rule. It may be an attack, a fault in a "
	     "partner's network, or a gap in our own list of partners.</p>");
}

static void print_header(const struct page *page)
{
	const struct ss_timeline *t = &page->tally->timeline;
	const struct ss_capture *capture = page->scan->capture;
	const char *figure = "<div><b>%s</b>%s</div>\n";

	fputs("<header><p class=\"kicker\">Signalling security report", stdout);
	if (t->width)
		printf(" &middot; %s to %s UTC", SS_DATE_STR(DATE, t->first_us / SS_SECOND),
		       SS_DATE_STR(DATE, t->last_us / SS_SECOND));
	fputs("</p>\n<h1>", stdout);
	print_headline(page);
	puts("</h1>");
	if (page->n_rules)
		print_lead(page);
	if (capture->failed_files || ss_capture_unread(capture))
		puts("<p class=\"warning\">Part of the traffic could not be read, so there may be more to find. "
		     "The last section says why.</p>");
	if (!page->summary->messages)
		puts("<p class=\"warning\">Nothing was checked, so this is not a clean result. "
		     "The last section says what the captures held.</p>");
	printf("</header>\n<div class=\"figures%s\">\n", omits(page, SS_OMIT_VOLUMES) ? " ranges" : "");
	printf(figure, COUNT(page->summary->messages), "messages examined");
	printf(figure, COUNT(page->summary->directions[SS_INBOUND]), "from other networks");
	printf(figure, COUNT(page->stopped), page->only_monitors ? "to be stopped by mode enforce" : "to be stopped");
	printf(figure, COUNT(page->findings - page->stopped),
	       page->only_monitors ? "let through and monitored in either mode" : "let through and monitored");
	puts("</div>");
}

static void print_rule_chart(const struct page *page)
{
	unsigned int n = OSMO_MIN(page->n_rules, ROWS);
	struct ss_bar bars[ROWS] = { 0 };

	for (unsigned int i = 0; i < n; i++) {
		unsigned int rule = page->rules[i];

		bars[i] =
			(struct ss_bar){ ss_rule_id(page->policy, rule), ss_rule_description(page->policy, rule),
					 count_of(page, rule), ss_count_stopped(page->summary->rules[rule].enforced) };
	}
	puts("<section id=\"rules\"><h2>By rule</h2>");
	ss_chart_bars(page->scan->privacy, bars, n);
	printf("<p class=\"note\">One message can break several rules.%s</p></section>\n",
	       page->n_rules > n ? " These are the ten most frequent; all are explained below." : "");
}

static void print_top(const struct page *page, const char *id, const char *title, const struct ss_top *top,
		      bool is_left_out, const char *note)
{
	const struct ss_top_entry *entries[ROWS + 1];
	unsigned int n = is_left_out ? 0 : ss_top_list(top, entries, ROWS + 1);
	struct ss_bar bars[ROWS + 1];

	for (unsigned int i = 0; i < n; i++)
		bars[i] =
			(struct ss_bar){ entries[i]->name, entries[i]->detail, entries[i]->count, entries[i]->stopped };
	printf("<section id=\"%s\"><h2>%s</h2>\n", id, title);
	if (n)
		ss_chart_bars(page->scan->privacy, bars, OSMO_MIN(n, ROWS));
	printf("<p class=\"note\">%s%s%s</p></section>\n",
	       n	   ? note :
	       is_left_out ? "Left out of this report." :
			     "No finding names one.",
	       n > ROWS ? " These are the first ten." : "",
	       n && top->replaced ? " There were too many to count each, so counts may be too low." : "");
}

static void print_charts(const struct page *page)
{
	const struct ss_privacy *privacy = page->scan->privacy;
	const struct ss_tally *tally = page->tally;

	puts("<section id=\"time\"><h2>Findings over time</h2>");
	ss_chart_timeline(privacy, &tally->timeline);
	puts("</section>");
	print_rule_chart(page);
	puts("<div class=\"pair\">");
	print_top(page, "origins", "By origin", tally->origins, omits(page, SS_OMIT_ORIGINS),
		  "The network that a message claims to be from. This can be forged.");
	print_top(page, "operations", "By operation", tally->operations, false, "What the message asked for.");
	puts("</div><div class=\"pair\">");
	print_top(page, "senders", "Senders most seen", tally->senders, omits(page, SS_OMIT_ORIGINS),
		  "The sender's address, and whose it is.");
	print_top(page, "subscribers", "Subscribers most targeted", tally->subscribers,
		  ss_hides_networks(privacy) && !privacy->has_pseudonyms, "With the latest operation about each.");
	puts("</div>");
}

static void print_meanings(const struct page *page)
{
	puts("<section id=\"meanings\"><h2>What the findings mean</h2>\n<table class=\"facts\">");
	for (unsigned int i = 0; i < page->n_rules; i++) {
		unsigned int rule = page->rules[i];
		const struct ss_event *example = page->summary->rules[rule].example;

		fputs("<tr><th>", stdout);
		ss_html_text(ss_rule_id(page->policy, rule));
		printf("<small>Findings: %s</small>", COUNT(count_of(page, rule)));
		if (page->only_monitors)
			printf("<small>Mode enforce would stop: %s</small>",
			       COUNT(ss_count_stopped(page->summary->rules[rule].enforced)));
		fputs("</th><td>", stdout);
		ss_html_text(meaning_of(page, rule));
		/* With anything omitted, a reason only repeats the rule. */
		if (example && !page->scan->privacy->omit) {
			fputs("<small>For example, <bdi>", stdout);
			ss_html_text(example->capture ? basename(example->capture) : "");
			printf("</bdi> frame %" PRIu64 ": ", example->frame);
			ss_html_text(example->reason);
			fputs("</small>", stdout);
		}
		puts("</td></tr>");
	}
	puts("</table></section>");
}

static void print_sources(const struct page *page)
{
	const struct ss_options *options = &page->scan->options;

	fputs("<tr><th>Captures</th><td>", stdout);
	for (unsigned int i = 0; i < OSMO_MIN(options->n_paths, ROWS); i++) {
		fputs(i ? ", <bdi>" : "<bdi>", stdout);
		ss_html_text(strcmp(options->paths[i], "-") != 0 ? basename(options->paths[i]) : "standard input");
		fputs("</bdi>", stdout);
	}
	if (options->n_paths > ROWS)
		printf(" and %u more", options->n_paths - ROWS);
	fputs("</td></tr>\n<tr><th>Policy</th><td>", stdout);
	ss_html_text(basename(options->config));
	puts("</td></tr>");
}

static void print_unread(const struct page *page)
{
	const struct ss_capture *capture = page->scan->capture;

	fputs("<tr id=\"unread\"><th>Not read</th><td>", stdout);
	if (!capture->failed_files && !ss_capture_unread(capture))
		fputs("Nothing: every frame was read.", stdout);
	if (capture->failed_files)
		printf("<div>Captures missing, cut short or damaged: %u</div>", capture->failed_files);
	for (int i = 0; i < SS_NUM_UNREAD; i++) {
		if (capture->unread[i])
			printf("<div>Frames: %s (%s)</div>", COUNT(capture->unread[i]),
			       get_value_string(ss_unread_names, i));
	}
	puts("</td></tr>");
	ss_for_each_named_table (t, ss_engine_state(page->scan->engine)) {
		if (t->table->evicted || t->table->refused)
			printf("<tr><th>Short of room</th><td>The table of %s was full at times, so some findings may "
			       "be wrong or missing.</td></tr>\n",
			       t->name);
	}
}

static void print_basis(const struct page *page)
{
	const struct ss_privacy *privacy = page->scan->privacy;
	const struct ss_capture *capture = page->scan->capture;

	puts("<section id=\"basis\"><h2>What was examined</h2>\n<table class=\"facts\">");
	if (!ss_hides_networks(privacy))
		print_sources(page);
	printf("<tr><th>Frames</th><td>%s, of which %s held no signalling. Copies of a message that were skipped: "
	       "%s.\n",
	       COUNT(capture->frames), COUNT(ss_capture_others(capture)),
	       COUNT(capture->retransmissions + page->scan->second_legs));
	ss_summary_print_management(page->summary, page->scan);
	puts("</td></tr>");
	if (ss_capture_others(capture)) {
		fputs("<tr><th>Without signalling</th><td>", stdout);
		ss_account_kinds(stdout, capture, privacy);
		puts("</td></tr>");
	}
	print_unread(page);
	if (privacy->has_pseudonyms || privacy->omit)
		printf("<tr><th>For sharing</th><td>%s%s%s%s</td></tr>\n",
		       privacy->has_pseudonyms ? "Subscribers' numbers are replaced by pseudonyms. " : "",
		       omits(page, SS_OMIT_IDENTITY) ? "Our own identity is left out. " : "",
		       omits(page, SS_OMIT_VOLUMES) ? "Counts are orders of magnitude. " : "",
		       omits(page, SS_OMIT_ORIGINS) ? "Origins are left out." : "");
	puts("</table></section>");
}

void ss_page_print(const struct ss_scan *scan, const struct ss_summary *summary, const struct ss_tally *tally)
{
	unsigned int rules[ss_rule_total(ss_engine_policy(scan->engine))];
	struct page page = {
		.rules = rules,
		.scan = scan,
		.policy = ss_engine_policy(scan->engine),
		.summary = summary,
		.tally = tally,
		.findings = ss_count_findings(summary->verdicts),
		.stopped = ss_count_stopped(summary->enforced),
		.only_monitors = ss_engine_policy(scan->engine)->settings[SS_SET_MONITOR],
	};

	rank_rules(&page);
	ss_html_head();
	print_header(&page);
	if (page.findings) {
		print_charts(&page);
		print_meanings(&page);
	}
	print_basis(&page);
	puts("<footer>Made by osmo-sigscreen-scan " PACKAGE_VERSION " from recorded traffic, which it judged as the "
	     "firewall would.</footer>\n</body>\n</html>");
}
