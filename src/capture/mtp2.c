/* SPDX-License-Identifier: GPL-2.0-or-later */
/* MTP2 (Q.703): its two formats, its check bits, and its retransmissions. */
#include <osmocom/core/bits.h>
#include <osmocom/core/crc16.h>
#include <osmocom/core/talloc.h>

#include "base/clock.h"
#include "base/hash.h"
#include "capture/layers.h"
#include "capture/recent.h"

#define BASIC_HEADER_LEN 3
#define EXTENDED_HEADER_LEN 6 /* Annex A */
#define BASIC_LONG 63
#define MIN_MESSAGE_LEN 3 /* below that, it is a fill-in or status unit */
#define CHECK_LEN 2
#define CHECK_RESIDUE 0xf0b8
#define STATUS_OUT_OF_SERVICE 3 /* this and those below it start the numbers again */
#define MAX_VOTES 4

/* A link fails long before it has left a message unacknowledged for this long (T6, T7). */
#define RETRANSMISSION_WINDOW_US (10 * SS_SECOND)
#define CHANNELS 1024
#define SENDERS 1024

/* What the frames show of their link and direction. A file that shows neither has all its links in one channel. */
struct channel {
	uint64_t key;
	bool is_extended;
	int check_votes; /* above 0 if its frames mostly end in check bits */
};

/* One direction of one link, known by FSNs that follow each other. */
struct sender {
	uint64_t channel, seen_us;
	uint32_t route; /* of its last message */
	uint32_t position; /* its last FSN, counted on past each wrap-around */
};

struct ss_mtp2 {
	struct channel channels[CHANNELS];
	struct sender senders[SENDERS];
	unsigned int n_senders;
};

struct unit {
	uint64_t channel;
	uint32_t fsn, modulus;
	struct ss_span content;
};

static bool is_live(const struct ss_capture *capture, const struct sender *sender, const struct unit *unit)
{
	return sender->channel == unit->channel &&
	       sender->seen_us + RETRANSMISSION_WINDOW_US >= capture->origin.time_us;
}

/* The next FSN counts most, and then the same point codes. With those, a capture may also have missed some units. */
static struct sender *sender_of(struct ss_capture *capture, const struct unit *unit, uint32_t route)
{
	struct ss_mtp2 *mtp2 = capture->mtp2;
	struct sender *best = NULL, *oldest = mtp2->senders;
	uint32_t least = unit->modulus;

	for (struct sender *s = mtp2->senders; s < mtp2->senders + mtp2->n_senders; s++) {
		uint32_t missed = (unit->fsn - s->position - 1) % unit->modulus;
		uint32_t cost = 2 * missed + (s->route != route);

		if (s->seen_us < oldest->seen_us)
			oldest = s;
		if (is_live(capture, s, unit) && (!missed || s->route == route) && cost < least) {
			best = s;
			least = cost;
		}
	}
	if (best)
		return best;
	if (mtp2->n_senders < SENDERS && oldest->seen_us + RETRANSMISSION_WINDOW_US >= capture->origin.time_us)
		oldest = &mtp2->senders[mtp2->n_senders];
	mtp2->n_senders = OSMO_MAX(mtp2->n_senders, oldest - mtp2->senders + 1U);
	return oldest;
}

/* Q.703 5.2.2: a sender has at most all FSNs but one outstanding. Until it has gone that far, the same FSN with the
 * same content is the same message. */
static bool is_retransmission(struct ss_capture *capture, const struct unit *unit)
{
	uint64_t hash = ss_fingerprint(ss_hash(unit->channel, unit->fsn), unit->content.p, unit->content.len);
	struct ss_recent_walk walk = { hash, hash, capture->origin.time_us, RETRANSMISSION_WINDOW_US, 0 };
	uint32_t route = unit->content.len < 4 ? 0 : ss_load32be(unit->content.p) & 0xffffff;
	struct ss_sighting *earlier;
	struct sender *sender;

	while ((earlier = ss_recent_next(capture->chunks, &walk))) {
		sender = &capture->mtp2->senders[earlier->source];
		if (sender->position - earlier->destination < unit->modulus - 1) {
			earlier->time_us = sender->seen_us = walk.now_us;
			return true;
		}
		ss_recent_forget(capture->chunks, &walk);
	}
	sender = sender_of(capture, unit, route);
	sender->position += (unit->fsn - sender->position) % unit->modulus;
	*sender = (struct sender){ unit->channel, walk.now_us, route, sender->position };
	ss_recent_add(capture->chunks, walk.place,
		      (struct ss_sighting){ hash, walk.now_us, sender - capture->mtp2->senders, sender->position });
	return false;
}

/* Nothing is sent again after an alignment. Among several links, we cannot tell whose it is. */
static void start_again(struct ss_capture *capture, const struct unit *unit)
{
	struct sender *ends[2];
	unsigned int n = 0;

	for (unsigned int i = 0; i < capture->mtp2->n_senders; i++) {
		if (!is_live(capture, &capture->mtp2->senders[i], unit))
			continue;
		if (n == ARRAY_SIZE(ends))
			return;
		ends[n++] = &capture->mtp2->senders[i];
	}
	while (n--)
		*ends[n] = (struct sender){ .position = ends[n]->position + unit->modulus };
}

static bool fills(size_t stated, size_t len)
{
	return len == stated || len == stated + CHECK_LEN;
}

/* By the length indicator. A frame that fits both formats, or neither, is like those before it. */
static void guess_format(struct channel *channel, struct ss_span frame)
{
	size_t len = frame.len < BASIC_HEADER_LEN ? 0 : frame.p[2] & 0x3f;
	bool is_basic =
		len == BASIC_LONG ? frame.len >= BASIC_HEADER_LEN + len : fills(BASIC_HEADER_LEN + len, frame.len);
	bool is_extended = frame.len >= EXTENDED_HEADER_LEN && !((frame.p[1] | frame.p[3]) & 0x70) &&
			   fills(EXTENDED_HEADER_LEN + osmo_load16le(frame.p + 4), frame.len);

	if (is_basic != is_extended)
		channel->is_extended = is_extended;
}

/* One frame in 65,536 ends in what looks like check bits, so the frames before it have a say. */
static bool has_check_bits(struct channel *channel, struct ss_span frame)
{
	bool is_right = osmo_crc16_ccitt(0xffff, frame.p, frame.len) == CHECK_RESIDUE;

	channel->check_votes = OSMO_MAX(-MAX_VOTES, OSMO_MIN(channel->check_votes + (is_right ? 1 : -1), MAX_VOTES));
	return is_right && channel->check_votes > 0;
}

static struct channel *channel_of(struct ss_capture *capture, uint32_t link)
{
	uint64_t key = ss_hash(1, (uint64_t)capture->origin.interface << 32 | link);
	struct channel *channel;

	if (!capture->mtp2)
		capture->mtp2 = talloc_zero(capture, struct ss_mtp2);
	OSMO_ASSERT(capture->mtp2);
	channel = &capture->mtp2->channels[key % CHANNELS];
	if (channel->key != key)
		*channel = (struct channel){ .key = key };
	return channel;
}

/* False, and counted, if it is cut short. */
static bool read_unit(struct ss_capture *capture, struct channel *channel, struct ss_span frame, struct unit *unit)
{
	size_t check_len = has_check_bits(channel, frame) ? CHECK_LEN : 0, len;
	const uint8_t *header = frame.p;

	if (!ss_capture_skip(capture, &frame, channel->is_extended ? EXTENDED_HEADER_LEN : BASIC_HEADER_LEN))
		return false;
	if (channel->is_extended) {
		*unit = (struct unit){ channel->key, osmo_load16le(header + 2) & 0xfff, 4096, { 0 } };
		len = osmo_load16le(header + 4) & 0x1ff;
	} else {
		*unit = (struct unit){ channel->key, header[1] & 0x7f, 128, { 0 } };
		len = header[2] & 0x3f;
	}
	/* A card may count the check bits that it did not keep. */
	if (!channel->is_extended && len == BASIC_LONG)
		len = capture->origin.missing > CHECK_LEN ? SIZE_MAX : frame.len - OSMO_MIN(check_len, frame.len);
	if (len < MIN_MESSAGE_LEN)
		len = OSMO_MIN(len, frame.len);
	unit->content = (struct ss_span){ frame.p, len };
	return ss_capture_skip(capture, &frame, len);
}

void ss_capture_mtp2(struct ss_capture *capture, uint32_t link, enum ss_mtp2_format format, struct ss_span frame)
{
	struct channel *channel = channel_of(capture, link);
	struct unit unit;

	if (format == SS_MTP2_UNKNOWN)
		guess_format(channel, frame);
	else
		channel->is_extended = format == SS_MTP2_EXTENDED;
	if (!read_unit(capture, channel, frame, &unit))
		return;
	if (unit.content.len < MIN_MESSAGE_LEN) {
		if (unit.content.len && (unit.content.p[0] & 7) <= STATUS_OUT_OF_SERVICE)
			start_again(capture, &unit);
		ss_capture_other(capture, SS_OTHER_MTP2);
	} else if (is_retransmission(capture, &unit)) {
		capture->retransmissions++;
		capture->frame_is_counted = true;
	} else {
		ss_capture_message(capture, OSMO_SIGSCREEN_MTP3, unit.content);
	}
}
