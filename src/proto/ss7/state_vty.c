/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Commands that look into SS7's state. */
#include <stdlib.h>

#include "proto/ss7/ss7.h"
#include "vty/vty.h"

#define DIALOGUES_SHOWN 100

static void show_end(struct vty *vty, const struct ss_dialogue *d, ss_end_address address, ss_tid tid)
{
	/* What was dialled may be the subscriber's own number. */
	if (ss_number_len(address))
		vty_out(vty, "%s", address == d->dialled ? SUBSCRIBER_NUMBER(address) : SS_NUMBER_STR(address));
	else
		vty_out(vty, "PC %s",
			SS_POINT_CODE_STR(ss_engine_policy(ss_vty_engine)->pc_format, (address >> 4) - 1));
	if (tid)
		vty_out(vty, " [%0*x]", 2 * SS_TID_LEN(tid), SS_TID_VALUE(tid));
}

static void show_dialogue(struct vty *vty, const struct ss_dialogue *d, uint32_t now)
{
	const struct ss_operation *op = ss_operation_by_id(d->operation_id);

	vty_out(vty, "%s ", d->opener.trusted ? "ours  " : "theirs");
	show_end(vty, d, d->opener.address, d->opener.tid);
	vty_out(vty, " -> ");
	show_end(vty, d, d->answerer.tid ? d->answerer.address : d->dialled, d->answerer.tid);
	SS_VTY_LINE(vty, ", %s, IMSI %s, open for %u s, %u s left",
		    op ? ss_operation_name(op, d->context) : "no operation",
		    SUBSCRIBER_NUMBER(d->imsi ? d->imsi : d->reference), ss_elapsed(now, ss_seconds(d->opened_us)),
		    d->shared.entry.expires - now);
}

DEFUN(show_dialogues, show_dialogues_cmd, "show screening dialogues [<1-10000>]",
      SS_SHOW_STR "Open TCAP dialogues\nThe most to list; 100 by default\n")
{
	const struct ss_table *table = &ss7_state(ss_engine_state(ss_vty_engine))->dialogues.all.table;
	unsigned long most = argc ? strtoul(argv[0], NULL, 10) : DIALOGUES_SHOWN;
	uint32_t now = ss_state_now(ss_engine_state(ss_vty_engine));
	const struct ss_dialogue *d;
	unsigned int n = 0;

	ss_table_for_each (d, table, now) {
		if (n == most)
			break;
		show_dialogue(vty, d, now);
		n++;
	}
	SS_VTY_LINE(vty, "%u of %u dialogues", n, d ? table->used : n);
	return CMD_SUCCESS;
}

DEFUN(show_suggestions, show_suggestions_cmd, "show screening suggestions",
      SS_SHOW_STR "Corrections to the numbering plan, from the HLRs that accepted guests\n")
{
	if (!ss_list_suggestions(ss_vty_engine, ss_vty_print_line, vty))
		SS_VTY_LINE(vty, "No suggestions");
	return CMD_SUCCESS;
}

DEFUN(show_circuits, show_circuits_cmd, "show screening circuits", SS_SHOW_STR "What is known of ISUP circuits\n")
{
	if (!ss_list_circuits(ss_vty_engine, ss_vty_print_line, vty))
		SS_VTY_LINE(vty, "No circuits to show");
	return CMD_SUCCESS;
}

void ss7_install_state_vty(void)
{
	install_element_ve(&show_dialogues_cmd);
	install_element_ve(&show_suggestions_cmd);
	install_element_ve(&show_circuits_cmd);
}
