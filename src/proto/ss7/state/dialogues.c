/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "proto/ss7/state/dialogues.h"

#include "base/hash.h"

struct alias {
	struct ss_entry entry;
	ss_ref dialogue;
};

static uint32_t hash_opener(const struct ss_dialogues *dialogues, ss_end_address address, ss_tid tid)
{
	return ss_hash(ss_hash(dialogues->secret, address), tid);
}

/* Our own nodes keep their ids apart. A peer need not, so its are hashed with the opener too. */
static uint32_t hash_answerer(const struct ss_dialogues *dialogues, const struct ss_end *answerer,
			      ss_end_address opener)
{
	return hash_opener(dialogues, ss_hash(answerer->address, answerer->trusted ? 0 : opener), answerer->tid);
}

static void remove_aliases(struct ss_shared_table *all, void *entry)
{
	struct ss_dialogues *dialogues = container_of(all, struct ss_dialogues, all);
	const struct ss_dialogue *dialogue = entry;

	if (dialogues->on_remove)
		dialogues->on_remove(dialogues, dialogue);
	for (size_t i = 0; i < ARRAY_SIZE(dialogue->aliases); i++) {
		if (dialogue->aliases[i])
			ss_table_remove(&dialogues->aliases, ss_table_at(&dialogues->aliases, dialogue->aliases[i]));
	}
}

void ss_dialogues_init(struct ss_dialogues *dialogues, uint64_t secret)
{
	ss_shared_init(&dialogues->all, sizeof(struct ss_dialogue), 10 * SS_SECOND);
	dialogues->all.on_remove = remove_aliases;
	dialogues->aliases = (struct ss_table){ .entry_size = sizeof(struct alias), .limit = INT32_MAX };
	dialogues->secret = secret;
}

void ss_dialogues_release(struct ss_dialogues *dialogues)
{
	ss_shared_release(&dialogues->all);
	ss_table_release(&dialogues->aliases);
}

struct ss_dialogue *ss_dialogue_open(struct ss_dialogues *dialogues, uint64_t sender, const struct ss_end *opener,
				     uint32_t expires)
{
	struct ss_dialogue *dialogue =
		ss_shared_add(&dialogues->all, sender, hash_opener(dialogues, opener->address, opener->tid), expires);

	if (dialogue) {
		dialogue->opener = *opener;
		dialogue->operation_id = -1;
	}
	return dialogue;
}

void ss_dialogue_close(struct ss_dialogues *dialogues, struct ss_dialogue *dialogue)
{
	if (dialogues->on_close)
		dialogues->on_close(dialogues, dialogue);
	ss_table_remove(&dialogues->all.table, dialogue);
}

/* An answerer that uses an id again has forgotten the dialogue that had it. */
static void close_superseded(struct ss_dialogues *dialogues, const struct ss_end *answerer, ss_end_address opener)
{
	struct ss_dialogue_walk walk = ss_dialogues_answered_by(dialogues, answerer, opener, 0);
	struct ss_dialogue *old;

	while ((old = ss_dialogue_next(&walk))) {
		if (old->opener.address == opener && old->answerer.address == answerer->address &&
		    old->answerer.tid == answerer->tid && old->answerer.ssn == answerer->ssn) {
			ss_dialogue_close(dialogues, old);
			return;
		}
	}
}

/* Some openers go on using the address that they dialled, so the answerer is known by both. */
void ss_dialogue_index_answerer(struct ss_dialogues *dialogues, struct ss_dialogue *dialogue)
{
	const struct ss_end *answerer = &dialogue->answerer;
	struct ss_end end = *answerer;

	for (int i = 0; i < (answerer->address == dialogue->dialled ? 1 : 2); i++, end.address = dialogue->dialled) {
		struct alias *alias = ss_table_add(&dialogues->aliases,
						   hash_answerer(dialogues, &end, dialogue->opener.address), SS_NEVER);

		if (!alias)
			return;
		alias->dialogue = ss_table_ref(&dialogues->all.table, dialogue);
		dialogue->aliases[i] = ss_table_ref(&dialogues->aliases, alias);
	}
}

void ss_dialogue_answer(struct ss_dialogues *dialogues, struct ss_dialogue *dialogue, const struct ss_end *answerer)
{
	close_superseded(dialogues, answerer, dialogue->opener.address);
	dialogue->answerer = *answerer;
	ss_dialogue_index_answerer(dialogues, dialogue);
}

struct ss_dialogue_walk ss_dialogues_opened_by(const struct ss_dialogues *dialogues, ss_end_address address, ss_tid tid,
					       uint32_t now)
{
	return (struct ss_dialogue_walk){ &dialogues->all.table, NULL, NULL, hash_opener(dialogues, address, tid),
					  now };
}

struct ss_dialogue_walk ss_dialogues_answered_by(const struct ss_dialogues *dialogues, const struct ss_end *answerer,
						 ss_end_address opener, uint32_t now)
{
	return (struct ss_dialogue_walk){ &dialogues->aliases, &dialogues->all.table, NULL,
					  hash_answerer(dialogues, answerer, opener), now };
}

struct ss_dialogue *ss_dialogue_next(struct ss_dialogue_walk *walk)
{
	void *entry;

	while ((entry = ss_table_next_hashed(walk->table, walk->at, walk->hash, walk->now))) {
		struct ss_dialogue *dialogue =
			walk->dialogues ? ss_table_at(walk->dialogues, ((struct alias *)entry)->dialogue) : entry;

		walk->at = entry;
		if (dialogue->shared.entry.expires >= walk->now)
			return dialogue;
	}
	return NULL;
}
