/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a session types in the `screening` or `routing` node goes into a copy of the policy, and takes effect on leaving
 * the node. The changes are also listed, so that they can be made again in a policy that has been reloaded meanwhile.
 */
#include <osmocom/core/talloc.h>

#include "base/pause.h"
#include "vty/vty_private.h"

struct edit {
	struct llist_head list;
	enum ss_edit what;
	enum ss_block_kind kind;
	const char *name, *key;
	const struct ss_statement *statement; /* in the draft's copy, which keeps even those that it has replaced */
};

/* The talloc parent of its copy. */
struct draft {
	uint64_t serial; /* of the policy that was copied */
	struct llist_head edits;
	void *edits_ctx; /* not the draft itself, since talloc_parent() walks through all the copy's siblings */
};

bool ss_vty_has_unsaved_changes;
static struct draft *latest; /* only one session can configure at a time */

static int forget(struct draft *draft)
{
	if (latest == draft)
		latest = NULL;
	return 0;
}

/* It is the session's, and is gone if that closes first. */
struct ss_config *ss_draft_start(struct vty *vty)
{
	const struct ss_policy *policy = ss_engine_policy(ss_vty_engine);
	struct draft *draft = talloc(vty, struct draft);

	OSMO_ASSERT(draft);
	draft->serial = policy->serial;
	INIT_LLIST_HEAD(&draft->edits);
	draft->edits_ctx = talloc_new(draft);
	talloc_set_destructor(draft, forget);
	latest = draft;
	return ss_config_copy(draft, policy->config);
}

void ss_draft_note(const struct ss_block *block, enum ss_edit what, const struct ss_statement *statement)
{
	struct draft *draft = ss_vty_loading ? NULL : talloc_parent(block->config);
	struct edit *edit;

	if (!draft)
		return;
	edit = talloc(draft->edits_ctx, struct edit);
	OSMO_ASSERT(edit);
	*edit = (struct edit){ .what = what, .kind = block->kind, .name = talloc_strdup(edit, block->name) };
	if (what == SS_EDIT_SET)
		edit->statement = statement;
	else if (what == SS_EDIT_UNSET)
		edit->key = talloc_strdup(edit, statement->key);
	llist_add_tail(&edit->list, &draft->edits);
}

static struct ss_config *edit_again(struct draft *draft, const struct ss_config *reloaded)
{
	struct ss_config *config = ss_config_copy(draft, reloaded);
	const struct edit *edit;

	llist_for_each_entry (edit, &draft->edits, list) {
		struct ss_block *block = (edit->what <= SS_EDIT_SET ? ss_config_open(config, edit->kind, edit->name) :
								      ss_config_find(config, edit->kind, edit->name));

		if (edit->what == SS_EDIT_SET)
			ss_block_set(block, edit->statement);
		else if (block && edit->what == SS_EDIT_UNSET)
			ss_block_unset(block, edit->key);
		else if (block && edit->what == SS_EDIT_REMOVE)
			ss_config_remove(config, block);
		ss_pause();
	}
	return config;
}

static bool trusts_a_link(const struct ss_policy *policy)
{
	for (unsigned int i = 0; i < policy->n_links; i++) {
		if (policy->links[i].interconnect->trusted)
			return true;
	}
	return false;
}

bool ss_vty_configure(struct vty *vty, struct ss_config *config)
{
	struct ss_error error;

	if (ss_engine_configure(ss_vty_engine, config, &error)) {
		if (ss_engine_policy(ss_vty_engine)->warning)
			SS_VTY_LINE(vty, "Warning: %s", ss_engine_policy(ss_vty_engine)->warning);
		ss_vty_has_unsaved_changes = true;
		return true;
	}
	SS_VTY_LINE(vty, "%% %s", error.text);
	SS_VTY_LINE(vty, "%% The changes are discarded, and the old policy stays in force");
	return false;
}

static void apply(struct vty *vty, struct draft *draft, const struct ss_block *root)
{
	const struct ss_policy *policy = ss_engine_policy(ss_vty_engine);
	bool turns_on = root->kind == SS_BLOCK_TOP && !policy->screens;
	struct ss_config *config = root->config;

	if (policy->serial != draft->serial) {
		SS_VTY_LINE(vty, "%% The policy was reloaded meanwhile. Your changes are made to the new one");
		config = edit_again(draft, policy->config);
	}
	if (turns_on && ss_config_is_empty(config, SS_BLOCK_TOP))
		return;
	config->screens |= turns_on;
	if (ss_vty_configure(vty, config) && turns_on && !trusts_a_link(ss_engine_policy(ss_vty_engine)))
		SS_VTY_LINE(vty, "Screening is on, and no link is trusted, so all traffic counts as coming from "
				 "outside. 'no screening' turns it off");
}

void ss_draft_finish(struct vty *vty, const struct ss_block *root)
{
	struct draft *draft = talloc_parent(root->config);

	talloc_set_destructor(draft, NULL);
	forget(draft);
	if (!llist_empty(&draft->edits))
		apply(vty, draft, root);
	ss_free_aside(draft);
}

void ss_draft_note_saved(void)
{
	ss_vty_has_unsaved_changes = false;
	if (latest && !llist_empty(&latest->edits))
		SS_VTY_LINE((struct vty *)talloc_parent(latest),
			    "%% What you have typed in this node is not saved. Leave the node, and write again");
}
