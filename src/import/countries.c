/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A country by its code of two or three letters, or by its English name. */
#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "import/values.h"

#define KEY_SIZE 64

/* ISO 3166-1: two letters, then three. */
static const char codes[] =
	"ADAND AEARE AFAFG AGATG AIAIA ALALB AMARM AOAGO AQATA ARARG ASASM ATAUT AUAUS AWABW AXALA AZAZE BABIH BBBRB "
	"BDBGD BEBEL BFBFA BGBGR BHBHR BIBDI BJBEN BLBLM BMBMU BNBRN BOBOL BQBES BRBRA BSBHS BTBTN BVBVT BWBWA BYBLR "
	"BZBLZ CACAN CCCCK CDCOD CFCAF CGCOG CHCHE CICIV CKCOK CLCHL CMCMR CNCHN COCOL CRCRI CUCUB CVCPV CWCUW CXCXR "
	"CYCYP CZCZE DEDEU DJDJI DKDNK DMDMA DODOM DZDZA ECECU EEEST EGEGY EHESH ERERI ESESP ETETH FIFIN FJFJI FKFLK "
	"FMFSM FOFRO FRFRA GAGAB GBGBR GDGRD GEGEO GFGUF GGGGY GHGHA GIGIB GLGRL GMGMB GNGIN GPGLP GQGNQ GRGRC GSSGS "
	"GTGTM GUGUM GWGNB GYGUY HKHKG HMHMD HNHND HRHRV HTHTI HUHUN IDIDN IEIRL ILISR IMIMN ININD IOIOT IQIRQ IRIRN "
	"ISISL ITITA JEJEY JMJAM JOJOR JPJPN KEKEN KGKGZ KHKHM KIKIR KMCOM KNKNA KPPRK KRKOR KWKWT KYCYM KZKAZ LALAO "
	"LBLBN LCLCA LILIE LKLKA LRLBR LSLSO LTLTU LULUX LVLVA LYLBY MAMAR MCMCO MDMDA MEMNE MFMAF MGMDG MHMHL MKMKD "
	"MLMLI MMMMR MNMNG MOMAC MPMNP MQMTQ MRMRT MSMSR MTMLT MUMUS MVMDV MWMWI MXMEX MYMYS MZMOZ NANAM NCNCL NENER "
	"NFNFK NGNGA NINIC NLNLD NONOR NPNPL NRNRU NUNIU NZNZL OMOMN PAPAN PEPER PFPYF PGPNG PHPHL PKPAK PLPOL PMSPM "
	"PNPCN PRPRI PSPSE PTPRT PWPLW PYPRY QAQAT REREU ROROU RSSRB RURUS RWRWA SASAU SBSLB SCSYC SDSDN SESWE SGSGP "
	"SHSHN SISVN SJSJM SKSVK SLSLE SMSMR SNSEN SOSOM SRSUR SSSSD STSTP SVSLV SXSXM SYSYR SZSWZ TCTCA TDTCD TFATF "
	"TGTGO THTHA TJTJK TKTKL TLTLS TMTKM TNTUN TOTON TRTUR TTTTO TVTUV TWTWN TZTZA UAUKR UGUGA UMUMI USUSA UYURY "
	"UZUZB VAVAT VCVCT VEVEN VGVGB VIVIR VNVNM VUVUT WFWLF WSWSM YEYEM YTMYT ZAZAF ZMZMB ZWZWE ACASC XKXKX ";

/* clang-format off */
/* Two letters, then a name other than the country table's. */
static const char *const other_names[] = {
	"AEUAE", "BNBrunei Darussalam", "CDDemocratic Republic of the Congo", "CDCongo, Democratic Republic of the",
	"CDDRC", "CGRepublic of the Congo", "CIIvory Coast", "CVCape Verde", "CZCzech Republic", "GBUK",
	"GBGreat Britain", "GBUnited Kingdom of Great Britain and Northern Ireland", "IRIran, Islamic Republic of",
	"KRRepublic of Korea", "KRKorea, Republic of", "LALao People's Democratic Republic", "MDMoldova, Republic of",
	"MKMacedonia", "MMBurma", "MOMacau", "PSPalestine, State of", "RURussian Federation", "SYSyrian Arab Republic",
	"SZSwaziland", "TLEast Timor", "TRTurkey", "TZTanzania, United Republic of", "USUnited States of America",
	"USU.S.A.", "VAHoly See",
};
/* clang-format on */

/* Small letters without punctuation, "the" or "and". A letter that is not ASCII, in any encoding, becomes '?'. */
static void make_key(const char *name, char key[KEY_SIZE])
{
	size_t n = 0;

	while (*name && n + sizeof("saint") < KEY_SIZE) {
		size_t start = n;

		for (; (isalnum((uint8_t)*name) || *name & 0x80) && n + sizeof("saint") < KEY_SIZE; name++) {
			if (!(*name & 0x80))
				key[n++] = tolower((uint8_t)*name);
			else if (n == start || key[n - 1] != '?')
				key[n++] = '?';
		}
		key[n] = '\0';
		if (!strcmp(key + start, "the") || !strcmp(key + start, "and"))
			n = start;
		else if (!strcmp(key + start, "st") && *name)
			n = stpcpy(key + start, "saint") - key;
		name += !!*name;
	}
	key[n] = '\0';
}

static bool is_named(const char *key, const char *name)
{
	char known[KEY_SIZE];
	size_t i = 0;

	if (*key != '?' && *key != tolower((uint8_t)*name))
		return false;
	make_key(name, known);
	while (key[i] && known[i] && (key[i] == known[i] || key[i] == '?'))
		i++;
	return !key[i] && !known[i];
}

static const struct ss_country *by_first_two(const char *entry)
{
	return ss_country_by_iso((char[]){ entry[0], entry[1], '\0' });
}

const struct ss_country *ss_country_by_any_name(const char *name)
{
	char key[KEY_SIZE];

	for (const char *code = codes; *code && strlen(name) == 3; code += 6) {
		if (!strncasecmp(code + 2, name, 3))
			return by_first_two(code);
	}
	make_key(name, key);
	if (ss_country_by_iso(key))
		return ss_country_by_iso(key);
	for (unsigned int i = 0; i < ss_countries_len; i++) {
		if (is_named(key, ss_countries[i].name))
			return &ss_countries[i];
	}
	for (size_t i = 0; i < ARRAY_SIZE(other_names); i++) {
		if (is_named(key, other_names[i] + 2))
			return by_first_two(other_names[i]);
	}
	return NULL;
}
