/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define SS_MAX_802_3_LEN 1500

/* Of a tag of fixed size, with the type that ends it; 0 if this type is no such tag. */
size_t ss_tag_len(uint16_t type);
bool ss_is_link_control(uint16_t type);
