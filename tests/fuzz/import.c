/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The import tool on any text. Whatever it prints must load, and so must its changes to FUZZ_CONFIG. */
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include <osmocom/core/application.h>

#include "import/import.h"
#include "vty/vty.h"

static struct osmo_sigscreen *engine;
static struct ss_config *config;
static const char *config_text;
static FILE *messages;

static void load(const char *path)
{
	char error[1024];

	if (osmo_sigscreen_load(engine, path, error, sizeof(error))) {
		fprintf(stderr, "%s\n", error);
		abort();
	}
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
	void *ctx = talloc_named_const(NULL, 1, "fuzz");
	const char *path = getenv("FUZZ_CONFIG"), *fault;

	OSMO_ASSERT(path);
	osmo_init_logging2(ctx, NULL);
	engine = osmo_sigscreen_alloc(ctx, NULL, NULL);
	load(path);
	config = ss_config_copy(ctx, ss_engine_policy(engine)->config);
	config_text = ss_read_text_file(ctx, path, &fault);
	messages = fopen("/dev/null", "we");
	return 0;
}

static void check_output(const struct ss_import *import, bool appended)
{
	int fd = memfd_create("output", 0);
	FILE *out = fdopen(fd, "w");
	char path[32];

	OSMO_ASSERT(out);
	fputs(appended ? config_text : "", out);
	ss_import_print(import, out);
	fflush(out);
	snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
	load(path);
	fclose(out);
}

/* The size chooses the options. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct ss_import *import = ss_import_alloc(NULL, messages);
	char *text = strndup((const char *)data, size);
	bool configured = size % 4 >= 2;

	import->node_profiles = size % 4 == 1;
	import->diff = size % 4 == 3;
	import->max_absent = size % 8 == 7 ? 100 : 0;
	if (configured)
		ss_import_configured(import, "config", config);
	ss_import_text(import, "input", text);
	ss_import_finish(import);
	/* Interconnects that nothing has checked need their configuration. */
	if (import->node_profiles || import->has_unchecked_via)
		ss_import_print(import, messages);
	else if (import->n_claims)
		check_output(import, configured);
	free(text);
	talloc_free(import);
	return 0;
}
