/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include "core/engine.h"

/* A real protocol has its number in <osmocom/sigscreen/input.h>. */
#define TOY_TRANSPORT 31

extern struct ss_protocol toy_protocol;
