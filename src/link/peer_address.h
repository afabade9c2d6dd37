/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include <stdint.h>

/* The family, or 0 if the peer has gone. */
int ss_peer_address(int fd, uint8_t address[16]);
