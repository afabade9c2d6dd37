/* SPDX-License-Identifier: GPL-2.0-or-later */
/*! \file input.h
 * One received message, as the engine takes it. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum osmo_sigscreen_transport {
	OSMO_SIGSCREEN_M3UA, /*!< a whole M3UA message */
	OSMO_SIGSCREEN_SUA, /*!< a whole SUA message */
	OSMO_SIGSCREEN_SCCP, /*!< bare SCCP, as in SCCPlite */
	OSMO_SIGSCREEN_MTP3, /*!< from the service information octet on */
	OSMO_SIGSCREEN_M2PA, /*!< a whole M2PA message */
	OSMO_SIGSCREEN_SETUP, /*!< no data: the remote address is setting up an association */
	OSMO_SIGSCREEN_DIAMETER, /*!< a whole Diameter message */
};

/*! The sender is an ASP that is not active for this message. */
#define OSMO_SIGSCREEN_F_NOT_ACTIVE 1

/*! Set what is not used to zero. */
struct osmo_sigscreen_input {
	enum osmo_sigscreen_transport transport;
	const uint8_t *data;
	size_t len;
	uint64_t time_us; /*!< since 1970; the engine has no clock of its own */

	const char *asp; /*!< the link's name, or NULL */
	int address_family; /*!< of the link's remote address: AF_INET, AF_INET6 or 0 */
	uint8_t address[16];
	bool from_capture; /*!< a home OPC may stand in for a trusted link */

	bool has_point_codes; /*!< for a transport that has no routing label */
	uint32_t opc, dpc;

	/*! If not NULL, a static text: the caller cannot forward this message, for this cause. The verdict is
	 * drop whatever the policy, and no state changes. */
	const char *refused;

	uint64_t user[4]; /*!< the caller's own; comes back with the verdict */
	uint64_t flags; /*!< of OSMO_SIGSCREEN_F_* */
	uint64_t reserved[3];
};
