/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Plays both peers of an STP on loopback, over SCCPlite or M3UA on TCP, and prints one line of JSON.
 * Usage: relay ipa|m3ua WORLD SECONDS RATE ADDRESS. A rate of 0 is as fast as messages come back.
 * SIGINT ends it early. With 0 seconds, it registers every subscriber. */
#include <math.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <time.h>
#include <unistd.h>

#include <osmocom/core/socket.h>

#include "proto/ss7/decode/envelope.h"
#include "traffic.h"

#define STP_PORT 2906
#define FIRST_PORT 3001
/* Less than SPACING, so that no answer leaves before its question has arrived. */
#define WINDOW 1000
#define PATIENCE 5.0
#define MAX_LATENCY_US 1000000
#define RING (1 << 18)

struct peer {
	int fd;
	uint64_t awaited; /* no message before this one is still on its way here */
	size_t in_len, out_len;
	uint8_t in[1 << 18], out[WINDOW * 320];
};

static struct peer peers[2]; /* the partner; home */
static bool is_m3ua;
static volatile sig_atomic_t is_interrupted;
/* Made ahead of time, so that making them takes nothing from the measurement. */
static struct message ring[RING];
static double sent_at[RING];
static uint64_t n_made, n_sent, n_arrived, n_hostile_sent, n_hostile_arrived, latencies[MAX_LATENCY_US + 1];

static __attribute__((noreturn)) void fail(const char *what)
{
	fprintf(stderr, "relay: %s, after %llu messages\n", what, (unsigned long long)n_sent);
	exit(1);
}

static size_t length_at(const uint8_t *p, size_t available)
{
	size_t len = available < 4 + 4U * is_m3ua ? SIZE_MAX : is_m3ua ? ss_load32be(p + 4) : 3U + ss_load16be(p);

	return len <= available ? len : 0;
}

/* Sends, and then waits for a message whose third and fourth octets are those given. */
static void exchange(struct peer *peer, const void *request, size_t len, uint16_t wanted)
{
	size_t have = 0;

	if (write(peer->fd, request, len) != (ssize_t)len)
		fail("cannot write");
	for (;;) {
		if (poll(&(struct pollfd){ peer->fd, POLLIN, 0 }, 1, 5000) < 1 ||
		    read(peer->fd, peer->in + have++, 1) < 1)
			fail("the link does not come up");
		if (length_at(peer->in, have) && ss_load16be(peer->in + 2) == wanted)
			return;
		have -= length_at(peer->in, have);
	}
}

static void bring_up(int side, const char *address)
{
	const uint8_t up[] = { 1, 0, 3, 1, 0, 0, 0, 8 },
		      active[] = { 1, 0, 4, 1, 0, 0, 0, 16, 0, 6, 0, 8, 0, 0, 0, 1 + side };
	const char *identity = side ? "\0\11\376\5\0\6\1core" : "\0\10\376\5\0\5\1ipx";
	struct peer *peer = &peers[side];

	peer->fd = osmo_sock_init2(AF_INET, SOCK_STREAM, IPPROTO_TCP, address, FIRST_PORT + side, address, STP_PORT,
				   OSMO_SOCK_F_BIND | OSMO_SOCK_F_CONNECT);
	if (peer->fd < 0)
		fail("cannot connect");
	setsockopt(peer->fd, IPPROTO_TCP, TCP_NODELAY, &(int){ 1 }, sizeof(int));
	setsockopt(peer->fd, SOL_SOCKET, SO_LINGER, &(struct linger){ 1, 0 }, sizeof(struct linger));
	if (is_m3ua) {
		exchange(peer, up, sizeof(up), 0x0304);
		exchange(peer, active, sizeof(active), 0x0403);
	} else {
		exchange(peer, "", 0, 0xfe04);
		exchange(peer, identity, 11 + side, 0xfe06);
		exchange(peer, "\0\1\376\6\0\1\376\0", 8, 0xfe01);
	}
}

/* The oldest ordinary message that is on its way there; n_sent if none is. */
static uint64_t oldest_for(int side)
{
	uint64_t n = peers[side].awaited;

	while (n < n_sent && ring[n % RING].from_home == side)
		peers[side].awaited = ++n;
	while (n < n_sent && (ring[n % RING].from_home == side || ring[n % RING].is_hostile))
		n++;
	return n;
}

/* Only an attack may be missing before it. */
static void arrive(int side, struct ss_span sccp, double now)
{
	for (uint64_t *n = &peers[side].awaited; *n < n_sent; ++*n) {
		const struct message *m = &ring[*n % RING];

		if (m->from_home == side)
			continue;
		if (m->len == sccp.len && !memcmp(m->sccp, sccp.p, sccp.len)) {
			double us = (now - sent_at[(*n)++ % RING]) * 1e6;

			latencies[(size_t)OSMO_MIN(us, MAX_LATENCY_US)]++;
			n_arrived++;
			n_hostile_arrived += m->is_hostile;
			return;
		}
		if (!m->is_hostile)
			break;
	}
	fail("a message is missing, changed or out of order");
}

static void receive(int side)
{
	struct peer *peer = &peers[side];
	ssize_t rc = recv(peer->fd, peer->in + peer->in_len, sizeof(peer->in) - peer->in_len, MSG_DONTWAIT);
	double now = seconds_now(CLOCK_MONOTONIC);
	struct ss_span left = { peer->in, peer->in_len + rc };

	if (rc <= 0)
		fail("the connection has closed");
	for (size_t len; (len = length_at(left.p, left.len));) {
		struct ss_span message = ss_span_take(&left, len);
		struct ss_label label;
		struct ss_xua xua;

		if (!is_m3ua && message.p[2] == 0xfd)
			arrive(side, (struct ss_span){ message.p + 3, len - 3 }, now);
		else if (is_m3ua && message.p[2] == SS_XUA_TRANSFER && !ss_decode_xua(message, &xua) &&
			 !ss_decode_m3ua_data(&xua, &label, &message))
			arrive(side, message, now);
	}
	memmove(peer->in, left.p, left.len);
	peer->in_len = left.len;
}

static void send_up_to(uint64_t n, double now)
{
	for (; n_sent < n; n_sent++) {
		const struct message *m = &ring[n_sent % RING];
		struct peer *peer = &peers[m->from_home];
		struct ss_writer w = { .buf = peer->out + peer->out_len, .size = sizeof(peer->out) - peer->out_len };

		put_message(&w, m, is_m3ua);
		peer->out_len += w.len;
		sent_at[n_sent % RING] = now;
		n_hostile_sent += m->is_hostile;
	}
	for (struct peer *peer = peers; peer < peers + 2; peer++) {
		ssize_t rc = peer->out_len ? send(peer->fd, peer->out, peer->out_len, MSG_DONTWAIT | MSG_NOSIGNAL) : 0;

		if (rc > 0)
			memmove(peer->out, peer->out + rc, peer->out_len -= rc);
	}
}

static void wait_for_messages(double seconds)
{
	struct pollfd fds[2] = { { peers[0].fd, POLLIN, 0 }, { peers[1].fd, POLLIN, 0 } };

	ppoll(fds, 2, &(struct timespec){ 0, (long)(fmin(fmax(seconds, 0), 0.001) * 1e9) }, NULL);
	for (int side = 0; side < 2; side++) {
		if (fds[side].revents)
			receive(side);
	}
}

static unsigned int percentile(double share)
{
	uint64_t left = (uint64_t)(share * (double)(n_arrived - 1));
	unsigned int us = 0;

	for (; left >= latencies[us]; us++)
		left -= latencies[us];
	return us;
}

static void on_interrupt(int signal)
{
	is_interrupted = true;
}

int main(int argc, char **argv)
{
	static struct traffic traffic;
	uint64_t last;
	double seconds, rate, start, now, last_arrival;

	if (argc != 6)
		fail("usage: relay ipa|m3ua WORLD SECONDS RATE ADDRESS");
	is_m3ua = !strcmp(argv[1], "m3ua");
	seconds = strtod(argv[3], NULL);
	rate = strtod(argv[4], NULL);
	signal(SIGINT, on_interrupt);
	prctl(PR_SET_TIMERSLACK, 1000);
	traffic_start(&traffic, world_named(argv[2]));
	traffic.to_register = seconds ? 0 : traffic.world.subscribers;
	last = seconds ? UINT64_MAX : 4ULL * (traffic.to_register + SPACING);
	while (n_made < RING)
		traffic_next(&traffic, &ring[n_made++]);
	bring_up(0, argv[5]);
	bring_up(1, argv[5]);
	puts("started");
	fflush(stdout);

	for (start = last_arrival = now = seconds_now(CLOCK_MONOTONIC);; now = seconds_now(CLOCK_MONOTONIC)) {
		uint64_t oldest = OSMO_MIN(oldest_for(0), oldest_for(1)), before = n_arrived;
		uint64_t due = rate ? (uint64_t)((now - start) * rate) + 1 : UINT64_MAX;
		bool is_over = is_interrupted || n_sent >= last || (seconds && now - start >= seconds);

		if (is_over && oldest == n_sent)
			break;
		if (now - last_arrival > PATIENCE)
			fail("an ordinary message has not arrived");
		while (n_made < oldest + RING / 2)
			traffic_next(&traffic, &ring[n_made++ % RING]);
		now = seconds_now(CLOCK_MONOTONIC);
		send_up_to(is_over ? n_sent : OSMO_MIN(due, oldest + WINDOW), now);
		wait_for_messages(
			n_sent < due || is_over ? 1 : start + (double)n_sent / rate - seconds_now(CLOCK_MONOTONIC));
		if (n_arrived != before)
			last_arrival = now;
	}
	printf("{\"sent\": %llu, \"arrived\": %llu, \"hostile\": %llu, \"hostile_arrived\": %llu, \"rate\": %.0f, "
	       "\"median_us\": %u, \"p99_us\": %u, \"max_us\": %u}\n",
	       (unsigned long long)n_sent, (unsigned long long)n_arrived, (unsigned long long)n_hostile_sent,
	       (unsigned long long)n_hostile_arrived, (double)n_sent / (now - start), percentile(0.5), percentile(0.99),
	       percentile(1));
	return 0;
}
