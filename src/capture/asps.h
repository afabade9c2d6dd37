/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Which ASPs in a capture are active. Each is, until it is seen to say otherwise. */
#pragma once

#include "capture/capture.h"

/* Hands M3UA or SUA on, marked if its sender is not active. `sender` is the same on all paths of an association. */
void ss_capture_xua(struct ss_capture *capture, uint64_t sender, enum osmo_sigscreen_transport transport,
		    struct ss_span message);
/* The current frame begins a new association between its ends. */
void ss_capture_forget_asps(struct ss_capture *capture);
