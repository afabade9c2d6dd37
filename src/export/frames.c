/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "export/frames.h"

#include <netinet/in.h>

#include <osmocom/core/utils.h>
#include <osmocom/gsm/protocol/ipaccess.h>

#include "base/clock.h"

#define SNAP_LEN 262144
#define MAX_MESSAGE_LEN 65000
#define M2PA_HEADER_LEN 17
#define TCP_HEADER_LEN 20
#define SCTP_HEADERS_LEN 28
#define M2PA_CLASS 11
#define PADDED(len) (((len) + 3) & ~(size_t)3)

void ss_put_pcap_header(struct ss_writer *w)
{
	static const uint32_t words[] = { 0xa1b2c3d4, 4 << 16 | 2, 0, 0, SNAP_LEN, 1 };

	for (size_t i = 0; i < ARRAY_SIZE(words); i++)
		ss_put_le(w, words[i], 4);
}

static void put_record_header(struct ss_writer *w, uint64_t time_us, size_t len)
{
	ss_put_le(w, ss_seconds(time_us), 4);
	ss_put_le(w, time_us % SS_SECOND, 4);
	ss_put_le(w, len, 4);
	ss_put_le(w, len, 4);
}

void ss_put_pcap_frame(struct ss_writer *w, uint64_t time_us, struct ss_span frame)
{
	put_record_header(w, time_us, frame.len);
	ss_put(w, frame.p, frame.len);
}

static void put_ip(struct ss_writer *w, const struct osmo_sigscreen_input *input, uint8_t protocol, size_t len)
{
	static const uint8_t no_addresses[12];
	bool v6 = input->address_family == AF_INET6;

	put_record_header(w, input->time_us, 14 + (v6 ? 40 : 20) + len);
	ss_put(w, no_addresses, sizeof(no_addresses));
	ss_put_be(w, v6 ? 0x86dd : 0x0800, 2);
	if (v6) {
		ss_put_be(w, 6 << 28, 4);
		ss_put_be(w, len << 16 | protocol << 8 | 64, 4);
		ss_put(w, input->address, 16);
		ss_put(w, &in6addr_loopback, 16);
		return;
	}
	ss_put_be(w, 0x4500 << 16 | (20 + len), 4);
	ss_put_be(w, 0, 4);
	ss_put_be(w, 64 << 24 | protocol << 16, 4);
	ss_put(w, input->address, 4);
	ss_put_be(w, INADDR_LOOPBACK, 4);
}

/* Each message is a stream of its own, so that none looks like a retransmission. */
static void put_sccplite(struct ss_writer *w, const struct osmo_sigscreen_input *input, size_t len, uint32_t serial)
{
	put_ip(w, input, IPPROTO_TCP, TCP_HEADER_LEN + sizeof(struct ipaccess_head) + len);
	ss_put_be(w, (10000 + serial % 50000) << 16 | 5000, 4);
	ss_put_be(w, 1, 4);
	ss_put_be(w, 1, 4);
	ss_put_be(w, 0x5018ffff, 4);
	ss_put_be(w, 0, 4);
	ss_put_be(w, len << 8 | 0xfd, sizeof(struct ipaccess_head));
	ss_put(w, input->data, len);
}

void ss_put_pcap_message(struct ss_writer *w, const struct osmo_sigscreen_input *input, uint32_t serial)
{
	static const struct {
		uint16_t port, ppid;
	} carriers[] = {
		[OSMO_SIGSCREEN_M3UA] = { 2905, 3 },  [OSMO_SIGSCREEN_SUA] = { 14001, 4 },
		[OSMO_SIGSCREEN_MTP3] = { 3565, 5 },  [OSMO_SIGSCREEN_M2PA] = { 3565, 5 },
		[OSMO_SIGSCREEN_SETUP] = { 2905, 3 }, [OSMO_SIGSCREEN_DIAMETER] = { 3868, 46 },
	};
	size_t len = OSMO_MIN(input->len, MAX_MESSAGE_LEN);
	size_t payload = len + (input->transport == OSMO_SIGSCREEN_MTP3 ? M2PA_HEADER_LEN : 0);

	if (input->transport == OSMO_SIGSCREEN_SCCP) {
		put_sccplite(w, input, len, serial);
		return;
	}
	put_ip(w, input, IPPROTO_SCTP, SCTP_HEADERS_LEN + PADDED(payload));
	ss_put_be(w, carriers[input->transport].port * 0x10001U, 4);
	ss_put_be(w, 1, 4);
	ss_put_be(w, 0, 4);
	ss_put_be(w, 3 << 16 | (16 + payload), 4);
	ss_put_be(w, serial, 4);
	ss_put_be(w, 1 << 16 | (serial & 0xffff), 4);
	ss_put_be(w, carriers[input->transport].ppid, 4);
	if (payload > len) {
		ss_put_be(w, 1 << 24 | M2PA_CLASS << 8 | 1, 4);
		ss_put_be(w, payload, 4);
		ss_put_be(w, 0, 4);
		ss_put_be(w, serial & 0xffffff, 4);
		ss_put_u8(w, 0);
	}
	ss_put(w, input->data, len);
	ss_put_be(w, 0, PADDED(payload) - payload);
}
