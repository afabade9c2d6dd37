/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The keys, and the script that merges fields into them. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "persist/share.h"

/* ARGV: seconds to live; "r" to read the key afterwards, "c" to have other nodes drop their copies; then names and
 * values. A value starts with its precedence and its stamp. Field x erases all that is older. Of the fields that start
 * with t, the latest 16 are kept, and likewise with d and with n. A stamp that ends in ffff is a closed dialogue's; a
 * key with no other is kept only for a late write to find. */
const char ss_share_script[] =
	"local key, stamps, changed = KEYS[1], {}, false\n"
	"local old = redis.call('HGETALL', key)\n"
	"for i = 1, #old, 2 do stamps[old[i]] = #old[i + 1] >= 6 and struct.unpack('>I6', old[i + 1]) or 0 end\n"
	"local function put(name, value, stamp) redis.call('HSET', key, name, value) stamps[name] = stamp end\n"
	"local function drop(name) redis.call('HDEL', key, name) stamps[name] = nil end\n"
	"for i = 3, #ARGV, 2 do\n"
	" local name, mode, value = ARGV[i], ARGV[i + 1]:sub(1, 1), ARGV[i + 1]:sub(2)\n"
	" local stamp, had = struct.unpack('>I6', value), stamps[name] or -1\n"
	" if mode == '!' or (stamp > (stamps.x or -1) and (stamp > had or (mode == '+' and stamp == had))) then\n"
	"  put(name, value, stamp)\n"
	"  changed = true\n"
	"  if name == 'x' then for n, s in pairs(stamps) do\n"
	"   if n ~= 'x' and (s <= stamp or mode == '!') then drop(n) end\n"
	"  end end\n"
	" end\n"
	"end\n"
	"local open, lists = false, { t = {}, d = {}, n = {} }\n"
	"for name, stamp in pairs(stamps) do\n"
	" open = open or stamp % 65536 ~= 65535\n"
	" local list = lists[name:sub(1, 1)]\n"
	" if list then list[#list + 1] = name end\n"
	"end\n"
	"if changed then\n"
	" for _, list in pairs(lists) do if #list > 16 then\n"
	"  table.sort(list, function(a, b) return stamps[a] > stamps[b] end)\n"
	"  for i = 17, #list do drop(list[i]) end\n"
	" end end\n"
	" local ttl = open and tonumber(ARGV[1]) or 10\n"
	" if #old == 0 or not open or redis.call('TTL', key) < ttl then redis.call('EXPIRE', key, ttl) end\n"
	"end\n"
	"if ARGV[2]:find('c') and #old > 0 then redis.call('PEXPIRE', key, math.max(redis.call('PTTL', key), 1000)) "
	"end\n"
	"if ARGV[2]:find('r') then return redis.call('HGETALL', key) end\n"
	"return {}\n";

static const char stored_kinds[] = { SS_TOPIC_DIALOGUES, SS_TOPIC_ANSWERER, SS_TOPIC_SUBSCRIBER, SS_TOPIC_MSISDN,
				     SS_TOPIC_SEGMENTS };

const char *ss_share_key(char key[SS_KEY_SIZE], const struct ss_topic *topic)
{
	int len = sprintf(key, SS_KEY_PREFIX "%c", topic->kind);

	for (size_t i = 0; i < ARRAY_SIZE(topic->words) && topic->words[i]; i++)
		len += sprintf(key + len, ":%" PRIx64, topic->words[i]);
	return key;
}

bool ss_share_topic(const char *key, size_t len, struct ss_topic *topic)
{
	size_t start = strlen(SS_KEY_PREFIX);
	char copy[SS_KEY_SIZE], *pos = copy + start + 1;

	if (len >= SS_KEY_SIZE || len < start + 2 || memcmp(key, SS_KEY_PREFIX, start) != 0)
		return false;
	memcpy(copy, key, len);
	copy[len] = '\0';
	*topic = (struct ss_topic){ .kind = copy[start] };
	for (size_t i = 0; i < ARRAY_SIZE(topic->words) && *pos == ':'; i++)
		topic->words[i] = strtoull(pos + 1, &pos, 16);
	return !*pos && memchr(stored_kinds, topic->kind, sizeof(stored_kinds));
}

static void next_argument(struct ss_merge *merge)
{
	const char *here = (const char *)merge->buf + merge->w.len;

	if (merge->argc)
		merge->lens[merge->argc - 1] = here - merge->argv[merge->argc - 1];
	merge->argv[merge->argc++] = here;
}

void ss_merge_start(struct ss_merge *merge, uint32_t ttl, bool reads)
{
	char digits[12];

	merge->argc = 0;
	merge->reads = reads;
	merge->w = SS_WRITER(merge->buf);
	next_argument(merge);
	ss_put(&merge->w, digits, sprintf(digits, "%u", OSMO_MAX(ttl, 1)));
	next_argument(merge);
	ss_put_u8(&merge->w, reads ? 'r' : '-');
}

/* Directly after ss_merge_start(). */
void ss_merge_claim(struct ss_merge *merge)
{
	ss_put_u8(&merge->w, 'c');
}

void ss_merge_field(struct ss_merge *merge, struct ss_span name, uint64_t stamp, enum ss_precedence precedence)
{
	next_argument(merge);
	ss_put(&merge->w, name.p, name.len);
	next_argument(merge);
	ss_put_u8(&merge->w, precedence);
	ss_put_be(&merge->w, stamp >> 16, 4);
	ss_put_be(&merge->w, stamp, 2);
}

void ss_merge_end(struct ss_merge *merge)
{
	next_argument(merge);
	merge->argc--;
}

/* Whoever can write to Redis can put anything there, so nothing about a reply is assumed. */
bool ss_share_field(const redisReply *hash, size_t index, struct ss_shared_field *field)
{
	const redisReply *name, *value;

	if (hash->type != REDIS_REPLY_ARRAY || 2 * index + 1 >= hash->elements)
		return false;
	name = hash->element[2 * index];
	value = hash->element[2 * index + 1];
	*field = (struct ss_shared_field){ { (const uint8_t *)"", 0 }, { 0 }, 0 };
	if (name->type != REDIS_REPLY_STRING || value->type != REDIS_REPLY_STRING || value->len < SS_STAMP_LEN)
		return true;
	field->name = (struct ss_span){ (const uint8_t *)name->str, name->len };
	field->value = (struct ss_span){ (const uint8_t *)value->str, value->len };
	field->stamp = ss_span_take_be(&field->value, SS_STAMP_LEN);
	return true;
}
