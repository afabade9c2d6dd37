/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "link/peer_address.h"

#include <netinet/in.h>
#include <string.h>

/* Trust goes by the address that the association was made with, not by those that the peer adds to it. */
int ss_peer_address(int fd, uint8_t address[16])
{
	union {
		struct sockaddr any;
		struct sockaddr_in v4;
		struct sockaddr_in6 v6;
	} peer = { 0 };
	socklen_t len = sizeof(peer);

	if (getpeername(fd, &peer.any, &len))
		return 0;
	if (peer.any.sa_family == AF_INET)
		memcpy(address, &peer.v4.sin_addr, sizeof(peer.v4.sin_addr));
	else
		memcpy(address, &peer.v6.sin6_addr, sizeof(peer.v6.sin6_addr));
	return peer.any.sa_family;
}
