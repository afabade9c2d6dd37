/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Version 1 of the node profiles' file, as doc/formats.md describes it. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include <osmocom/core/talloc.h>
#include <osmocom/core/utils.h>

#include "base/pause.h"
#include "proto/ss7/decode/operation.h"
#include "proto/ss7/state/profiles.h"

#define HEADER "osmo-sigscreen nodes "
#define VERSION_LINE HEADER "1\n"
#define END_LINE "end\n"
#define LINE_SIZE 160

static char *put_table(char *pos, const char *state, const struct ss_table *table, uint32_t most, uint32_t now)
{
	const struct ss_profile *profile;

	/* What is learnt during a pause may find no room, and is then written the next time. */
	for (ss_ref cursor = 0; most-- && (profile = ss_table_next(table, &cursor, now)); ss_pause()) {
		const char *operation = ss_operation_id_name(profile->operation_id);

		pos += snprintf(pos, LINE_SIZE, "%s %s %s %u %s\n", state, SS_NUMBER_STR(profile->gt),
				SS_KINDS_STR(profile->kinds), profile->since, operation ? operation : "-");
	}
	return pos;
}

/* NULL without memory. */
char *ss_profiles_format(void *ctx, const struct ss_profiles *profiles, uint32_t now, size_t *len)
{
	uint32_t approved = profiles->approved.used, seen = profiles->changes.table.used;
	char *text = talloc_size(ctx, ((size_t)approved + seen + 1) * LINE_SIZE);
	char *pos;

	if (!text)
		return NULL;
	pos = put_table(stpcpy(text, VERSION_LINE), "approved", &profiles->approved, approved, now);
	*len = stpcpy(put_table(pos, "seen", &profiles->changes.table, seen, now), END_LINE) - text;
	return text;
}

static const char *read_line(struct ss_profiles *profiles, char *line)
{
	const char *words[5], *name;
	struct ss_profile profile = { 0 };
	char *kinds = NULL;
	int64_t since;

	for (size_t i = 0; i < ARRAY_SIZE(words); i++) {
		kinds = i == 2 ? line : kinds;
		words[i] = strsep(&line, " \n");
		if (!words[i] || !line)
			return "is cut short";
	}
	while ((name = strsep(&kinds, ","))) {
		int kind = get_string_value(ss_node_names, name);

		if (kind < 0)
			return "names an unknown kind of node";
		profile.kinds |= kind;
	}
	profile.gt = ss_number_from_str(words[1]);
	if (!profile.gt || osmo_str_to_int64(&since, words[3], 10, 0, UINT32_MAX))
		return "has a number that cannot be read";
	profile.since = since;
	profile.operation_id = (int16_t)ss_operation_id_by_name(words[4]);
	if (!strcmp(words[0], "approved"))
		return ss_profile_add_approved(profiles, &profile) ? NULL : "is past 'state limit nodes'";
	if (strcmp(words[0], "seen") != 0)
		return "is neither approved nor seen";
	ss_profile_note(profiles, 0, &profile);
	return NULL;
}

static const char *read_lines(void *ctx, struct ss_profiles *profiles, FILE *file)
{
	const char *first_fault = NULL;
	char line[LINE_SIZE] = "";

	if (!fgets(line, sizeof(line), file) || strcmp(line, VERSION_LINE) != 0)
		return strncmp(line, HEADER, strlen(HEADER)) != 0 ? "not a file of node profiles" :
								    "written by a later release";
	for (unsigned int n = 2; fgets(line, sizeof(line), file); n++) {
		const char *fault;

		if (!strcmp(line, END_LINE))
			return first_fault;
		fault = read_line(profiles, line);
		if (fault && !first_fault)
			first_fault = talloc_asprintf(ctx, "line %u %s", n, fault);
	}
	return first_fault ? first_fault : "its end is missing";
}

/* Adds all that can be read. Returns NULL if that was everything or there is no file, and else the fault. */
const char *ss_profiles_load(void *ctx, struct ss_profiles *profiles, const char *directory)
{
	const char *path = talloc_asprintf(ctx, "%s/" SS_PROFILES_FILE, directory), *fault;
	__typeof__(profiles->on_change) on_change = profiles->on_change;
	FILE *file = fopen(path, "re");

	if (!file)
		return errno == ENOENT ? NULL : talloc_asprintf(ctx, "%s: %s", path, strerror(errno));
	profiles->on_change = NULL;
	fault = read_lines(ctx, profiles, file);
	profiles->on_change = on_change;
	fclose(file);
	return fault ? talloc_asprintf(ctx, "%s: %s", path, fault) : NULL;
}
