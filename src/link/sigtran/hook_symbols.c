/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Every function that the daemon defines in place of another library's. Each acts only for libosmo-sigtran's own
 * streams, and calls the real function for any other. */
#include "link/sigtran/hook.h"

const struct ss_hook_symbol ss_hook_symbols[] = {
	/* To judge a connection before the library closes the ASP's old one for it. */
	{ "osmo_stream_srv_link_set_accept_cb", SS_TAKEN },
	/* To know that a client has a new association. */
	{ "osmo_stream_cli_set_connect_cb", SS_TAKEN },
	/* To send through queues that are bounded and fair. */
	{ "osmo_stream_srv_send", SS_TAKEN },
	{ "osmo_stream_cli_send", SS_TAKEN },
	/* These write straight to the socket, which could be in the middle of a queued message. */
	{ "ipaccess_send_pong", SS_TAKEN },
	{ "ipaccess_send_id_ack", SS_TAKEN },
	/* To open no socket under --check. The second is also where a client's framing becomes ours. */
	{ "osmo_stream_srv_link_open", SS_TAKEN },
	{ "osmo_stream_cli_open", SS_TAKEN },
#if SIGTRAN_VERSION < 200
	/* To read each message first. */
	{ "osmo_stream_srv_create", SS_TAKEN },
	{ "osmo_stream_cli_set_read_cb", SS_TAKEN },
	/* To give what has passed to a library that reads the socket itself. */
	{ "sctp_recvmsg", SS_TAKEN },
	{ "ipa_msg_recv_buffered", SS_TAKEN },

	{ "osmo_stream_srv_create2", SS_FORBIDDEN },
	{ "osmo_stream_cli_set_read_cb2", SS_FORBIDDEN },
#else
	/* To read each message first. */
	{ "osmo_stream_srv_set_read_cb", SS_TAKEN },
	{ "osmo_stream_cli_set_read_cb2", SS_TAKEN },

	{ "osmo_stream_srv_create", SS_FORBIDDEN },
	{ "osmo_stream_cli_set_read_cb", SS_FORBIDDEN },
	{ "sctp_recvmsg", SS_FORBIDDEN },
	{ "ipa_msg_recv_buffered", SS_FORBIDDEN },
#endif
	{ "osmo_stream_srv_recv", SS_FORBIDDEN },
	{ "osmo_stream_cli_recv", SS_FORBIDDEN },
	{ "ipa_msg_recv", SS_FORBIDDEN },
	{ 0 },
};
