/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Some tunnels do not name their payload. These give 0 to what cannot be of the kind, and more with each sign of it. */
#pragma once

#include "base/span.h"

unsigned int ss_looks_like_ip(struct ss_span in, size_t offset);
unsigned int ss_looks_like_ethernet(struct ss_span in, size_t offset);
