/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Proves that the hook is bound, by reading the library's own relocations: a library that is linked statically, binds
 * its symbols itself, or reads by other calls, would route unscreened without a sign. */
#include <link.h>
#include <stdio.h>
#include <string.h>

#include "link/sigtran/hook.h"

#if __ELF_NATIVE_CLASS == 64
#define RELOCATION_SYMBOL ELF64_R_SYM
#else
#define RELOCATION_SYMBOL ELF32_R_SYM
#endif

static ElfW(Addr) dynamic_value(const struct link_map *library, long tag)
{
	for (const ElfW(Dyn) *d = library->l_ld; d->d_tag != DT_NULL; d++) {
		if (d->d_tag == tag)
			return d->d_un.d_val;
	}
	return 0;
}

/* The loader has made these absolute on most architectures, and not on all. */
static const char *at_address(const struct link_map *library, ElfW(Addr) address)
{
	/* NOLINTNEXTLINE(performance-no-int-to-ptr): ELF gives addresses as integers */
	return (const char *)(address < library->l_addr ? library->l_addr + address : address);
}

/* The slot through which the library calls an import, or NULL if it has none. */
static void *const *find_import(const struct link_map *library, const char *name)
{
	bool plt_is_rela = dynamic_value(library, DT_PLTREL) == DT_RELA;
	const struct {
		long table, size;
		size_t entry;
	} tables[] = {
		{ DT_JMPREL, DT_PLTRELSZ, plt_is_rela ? sizeof(ElfW(Rela)) : sizeof(ElfW(Rel)) },
		{ DT_RELA, DT_RELASZ, sizeof(ElfW(Rela)) },
		{ DT_REL, DT_RELSZ, sizeof(ElfW(Rel)) },
	};
	const ElfW(Sym) *symbols = (const void *)at_address(library, dynamic_value(library, DT_SYMTAB));
	const char *strings = at_address(library, dynamic_value(library, DT_STRTAB));

	for (size_t i = 0; i < ARRAY_SIZE(tables); i++) {
		const char *table = at_address(library, dynamic_value(library, tables[i].table));

		for (size_t pos = 0; pos < dynamic_value(library, tables[i].size); pos += tables[i].entry) {
			const ElfW(Rel) *relocation = (const void *)(table + pos);

			if (!strcmp(strings + symbols[RELOCATION_SYMBOL(relocation->r_info)].st_name, name))
				return (const void *)at_address(library, relocation->r_offset);
		}
	}
	return NULL;
}

static const struct link_map *object_at(const void *address)
{
	struct link_map *object = NULL;
	Dl_info info;

	return address && dladdr1(address, &info, (void **)&object, RTLD_DL_LINKMAP) ? object : NULL;
}

static const struct link_map *the_library(void)
{
	static const struct link_map *library;

	if (!library)
		library = object_at(dlsym(RTLD_NEXT, "osmo_ss7_init"));
	return library;
}

bool ss_hook_is_library(const void *callback)
{
	return object_at(callback) == the_library();
}

static bool is_bound_to_us(void *const *slot, const char *name)
{
	const struct link_map *target = slot ? object_at(*slot) : NULL;

	/* Bound lazily, the slot still points into the library, and the first call will look the name up. */
	if (target == the_library())
		target = object_at(dlsym(RTLD_DEFAULT, name));
	return target == object_at(ss_hook_symbols) && dlsym(RTLD_NEXT, name);
}

const char *ss_hook_verify(void)
{
	static char fault[160];

	if (!the_library() || ss_hook_is_library(ss_hook_symbols))
		return "libosmo-sigtran is not a shared library";
	for (const struct ss_hook_symbol *symbol = ss_hook_symbols; symbol->name && !*fault; symbol++) {
		void *const *slot = find_import(the_library(), symbol->name);

		if (symbol->use == SS_TAKEN && !is_bound_to_us(slot, symbol->name))
			snprintf(fault, sizeof(fault), "libosmo-sigtran does not call our %s()", symbol->name);
		else if (symbol->use == SS_FORBIDDEN && slot)
			snprintf(fault, sizeof(fault), "libosmo-sigtran can read through %s(), which has no hook",
				 symbol->name);
	}
	return *fault ? fault : NULL;
}
