/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Usage: unit [NAME]
 * Runs every unit test, or one. */
#include "unit.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include <osmocom/core/application.h>

static struct {
	const char *name;
	void (*run)(void);
} tests[256];
static unsigned int n_tests;

void *ctx;

void add_test(const char *name, void (*run)(void))
{
	OSMO_ASSERT(n_tests < ARRAY_SIZE(tests));
	tests[n_tests].name = name;
	tests[n_tests++].run = run;
}

void assert_str(const char *got, const char *expected, const char *file, int line)
{
	if (!got || strcmp(got, expected) != 0)
		osmo_panic("%s:%d: got \"%s\", expected \"%s\"\n", file, line, got ? got : "(null)", expected);
}

/* From malloc(), so that AddressSanitizer sees a read past the end. */
static int free_octets(uint8_t **octets)
{
	free(*octets);
	return 0;
}

struct ss_span from_hex(const char *hex)
{
	uint8_t **octets = talloc(ctx, uint8_t *), buf[256];
	int len = osmo_hexparse(hex, buf, sizeof(buf));

	OSMO_ASSERT(octets && len > 0);
	*octets = malloc(len);
	OSMO_ASSERT(*octets);
	talloc_set_destructor(octets, free_octets);
	return (struct ss_span){ memcpy(*octets, buf, len), len };
}

const char *to_hex(struct ss_span span)
{
	return talloc_strdup(ctx, osmo_hexdump_nospc(span.p, (int)span.len));
}

const char *to_text(struct ss_span span)
{
	return span.len ? talloc_strndup(ctx, (const char *)span.p, span.len) : "";
}

static int remove_file(char *path)
{
	return unlink(path);
}

const char *file_with(const char *text)
{
	char *path = talloc_asprintf(ctx, "%s/sigscreen-unit-XXXXXX", getenv("TMPDIR") ?: "/tmp");
	int fd = mkstemp(path);

	OSMO_ASSERT(fd >= 0 && write(fd, text, strlen(text)) == (ssize_t)strlen(text));
	close(fd);
	talloc_set_destructor(path, remove_file);
	return path;
}

struct osmo_sigscreen *engine_with(osmo_sigscreen_verdict_cb cb, const char *lines)
{
	static const char policy[] = "screening\n"
				     " mode enforce\n"
				     " operator GBRXX\n  country GB\n  imsi-prefix 23498\n  prefix 447700900\n"
				     " operator FRAXX\n  country FR\n  prefix 33639980\n  service roaming\n"
				     " operator AUSXX\n  country AU\n  prefix 61491570\n  service roaming\n"
				     " home\n  member operator GBRXX\n";
	struct osmo_sigscreen *engine = osmo_sigscreen_alloc(ctx, cb, NULL);
	char error[512] = "";

	osmo_sigscreen_load(engine, file_with(talloc_asprintf(ctx, "%s%s", policy, lines)), error, sizeof(error));
	ASSERT_STR(error, "");
	return engine;
}

int main(int argc, char **argv)
{
	unsigned int n_run = 0;

	osmo_init_logging2(NULL, NULL);
	for (unsigned int i = 0; i < n_tests; i++) {
		if (argc > 1 && strcmp(argv[1], tests[i].name) != 0)
			continue;
		puts(tests[i].name);
		fflush(stdout);
		ctx = talloc_new(NULL);
		tests[i].run();
		talloc_free(ctx);
		n_run++;
	}
	printf("%u passed\n", n_run);
	return !n_run;
}
