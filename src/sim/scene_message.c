/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Encodes one step of a scene. */
#include "sim/scenes.h"

#define INTERNATIONAL_E164 0x91

struct play {
	const struct ss_scene *scene;
	const struct ss_cast *cast;
};

static void put_address(struct ss_writer *w, ss_number number)
{
	ss_put_u8(w, INTERNATIONAL_E164);
	ss_put_bcd(w, number, 0xf);
}

/* Returns where it stopped: at the end, or at the brace that closes this level. */
static const char *put_template(struct ss_writer *w, const char *at, const struct play *play)
{
	for (; *at && *at != '}'; at++) {
		size_t start;

		switch (*at) {
		case ' ':
			break;
		case '{':
			ss_put_u8(w, 0);
			start = w->len;
			at = put_template(w, at + 1, play);
			ss_put_close(w, start);
			break;
		case 'I':
			ss_put_bcd(w, play->cast->imsi, 0xf);
			break;
		case 'M':
			put_address(w, play->cast->msisdn);
			break;
		case 'O':
		case 'A':
			put_address(w, *at == 'O' ? play->cast->opener : play->cast->answerer);
			break;
		default:
			ss_put_u8(w, osmo_char2bcd(at[0]) << 4 | osmo_char2bcd(at[1]));
			at++;
		}
	}
	return at;
}

/* A result answers the latest invoke of the other side, so each side numbers its own alike. */
static void put_component(struct ss_writer *w, const struct play *play, unsigned int step)
{
	const struct ss_step *s = &play->scene->steps[step];
	uint8_t buf[200];
	struct ss_writer parameter = SS_WRITER(buf);

	put_template(&parameter, s->parameter, play);
	if (s->component)
		ss_encode_component(w, s->component, 1 + (int)((step + (s->component != SS_INVOKE)) % 2), s->code,
				    ss_written(&parameter));
}

static void put_tcap(struct ss_writer *w, const struct play *play, unsigned int step, uint32_t number)
{
	const struct ss_scene *scene = play->scene;
	const ss_tid tids[] = { SS_TID(number, 4), SS_TID(number | 0x80000000, 4) };
	uint8_t oid[7], component_buf[220], open_buf[32];
	struct ss_writer component = SS_WRITER(component_buf), open = SS_WRITER(open_buf);
	struct ss_tcap_out tcap = { .oid = { oid, ss_context_to_oid(scene->context, oid) } };

	tcap.type = !step ? SS_TCAP_BEGIN : step + 1 < scene->n_steps ? SS_TCAP_CONTINUE : SS_TCAP_END;
	tcap.otid = tcap.type == SS_TCAP_END ? 0 : tids[step % 2];
	tcap.dtid = step ? tids[!(step % 2)] : 0;
	tcap.dialogue = !step ? SS_DIALOGUE_REQUEST : step == 1 ? SS_DIALOGUE_ACCEPT : SS_DIALOGUE_NONE;
	if (!step && scene->has_reference)
		put_template(&open, "a0{80{96 I} 81{O}}", play);
	put_component(&component, play, step);
	tcap.map_pdu = ss_written(&open);
	tcap.components = ss_written(&component);
	ss_encode_tcap(w, &tcap);
}

static struct ss_span put_node(struct ss_writer *w, const struct play *play, bool is_opener)
{
	ss_encode_gt_address(w, is_opener ? play->cast->opener : play->cast->answerer, SS_PLAN_E164,
			     (is_opener ? play->scene->opener : play->scene->answerer)->ssn);
	return ss_written(w);
}

bool ss_cast_message(struct ss_writer *w, const struct ss_scene *scene, unsigned int step, const struct ss_cast *cast,
		     uint32_t number)
{
	const struct play play = { scene, cast };
	bool from_opener = step % 2 == 0;
	uint8_t called[16], calling[16], tcap_buf[255];
	struct ss_writer tcap = SS_WRITER(tcap_buf);
	struct ss_sccp sccp = { .type = SS_SCCP_UDT, .protocol_class = SS_SCCP_RETURN_ON_ERROR | 1 };

	put_tcap(&tcap, &play, step, number);
	sccp.called.raw = put_node(&SS_WRITER(called), &play, !from_opener);
	sccp.calling.raw = put_node(&SS_WRITER(calling), &play, from_opener);
	sccp.data = ss_written(&tcap);
	ss_encode_sccp(w, &sccp);
	return (from_opener ? scene->opener : scene->answerer)->is_home;
}

bool ss_scene_message(struct ss_writer *w, const struct ss_scene *scene, unsigned int step, uint32_t subscriber,
		      uint32_t number)
{
	/* The drama range is small, so subscribers share its numbers. */
	const struct ss_cast cast = {
		ss_number_concat(ss_number_from_str(scene->imsi_prefix), ss_number_from_value(subscriber, 10)),
		ss_number_concat(ss_number_from_str(scene->opener->is_home ? "33639980" : "447700900"),
				 ss_number_from_value(100 + subscriber % 900, 3)),
		ss_number_from_str(scene->opener->gt),
		ss_number_from_str(scene->answerer->gt),
	};

	return ss_cast_message(w, scene, step, &cast, number);
}
