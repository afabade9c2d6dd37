/* SPDX-License-Identifier: GPL-2.0-or-later */
/* sigscreen-store: the store's process for the freeDiameter extension, which cannot start its own program again. */
#include <stdio.h>

#include "persist/store.h"

int main(int argc, char **argv)
{
	ss_store_process(argc, argv);
	fputs(SS_STORE_PROCESS ": only sigscreen.fdx starts this program\n", stderr);
	return 2;
}
