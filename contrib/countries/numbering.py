# SPDX-License-Identifier: GPL-2.0-or-later
"""E.164 calling prefixes and E.212 mobile country codes."""

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import phonenumbers

IMSI_DAT = Path("/usr/lib/python3/dist-packages/stdnum/imsi.dat")
MAX_PREFIX_DIGITS = 7
DIGITS = "0123456789"

# libphonenumber regions that are no country here: non-geographic codes and Tristan da Cunha.
REGION_ALIASES = {"001": "", "TA": "SH"}

# Missing from the metadata: Canada's newer and non-geographic area codes, and Kazakhstan's second zone.
EXTRA_PREFIXES = {"1" + area: "CA" for area in "257 354 382 428 600 622 633 683 879 942".split()} | {"76": "KZ"}
# In the mobile pattern of the Isle of Man, but not among its leading digits.
EXTRA_PREFIXES["447924"] = "IM"

MAIN_COUNTRIES = {
    # Assigned, but imsi.dat lists no network.
    "225": "VA", "315": "US", "332": "VI", "406": "IN", "430": "AE", "431": "AE", "461": "CN",
    # imsi.dat gives no country, or one arbitrary member of the group that shares the code.
    "289": "GE", "340": "GP", "362": "CW", "505": "AU", "647": "RE",
}

# Networks that serve several countries, of which imsi.dat keeps one that is not their home. 31059 would also
# capture the US networks 310590 to 310599.
MISFILED_NETWORKS = {"310120", "310260", "310410", "31059", "33805", "338050", "34001", "34002", "34020"}

# Networks that imsi.dat files under the whole MCC; the operator that it names tells the territory.
TERRITORY_NETWORKS = {
    "BQ": "36231 36278",
    "GG": "23455",
    "GU": "310032 310033 310140 310370 310400 310470 310480 311120 311250",
    "IM": "23436 23458 23473",
    "JE": "23403 23428 23450",
    "MF": "34008",
    "MP": "310110",
    "MQ": "34012",
    "SX": "36251",
    "YT": "64701",
}


def calling_code(iso: str) -> int:
    return int(phonenumbers.country_code_for_region(iso))


def _digit_strings(length: int) -> Iterator[str]:
    return (f"{number:0{length}}" for number in range(10 ** length))


def _subscriber_numbers(region: str) -> tuple[re.Pattern[str], int]:
    """Return the pattern of a region's fixed and mobile numbers, and their full length."""
    metadata = phonenumbers.PhoneMetadata.metadata_for_region(region)
    assert metadata and metadata.fixed_line and metadata.mobile
    pattern = f"{metadata.fixed_line.national_number_pattern}|{metadata.mobile.national_number_pattern}"
    return re.compile(pattern), max(metadata.mobile.possible_length)


def _national_prefixes(region: str, main: str, length: int) -> set[str]:
    """Return the prefixes of this length that tell a region from the main country of its calling code."""
    metadata = phonenumbers.PhoneMetadata.metadata_for_region(region)
    assert metadata
    if metadata.leading_digits:
        leading = re.compile(metadata.leading_digits)
        return {prefix for prefix in _digit_strings(length) if leading.match(prefix)}
    # Only whole-number patterns exist: probe each prefix with every next digit and go by the majority.
    own, total = _subscriber_numbers(region)
    shared, _ = _subscriber_numbers(main)
    found = set()
    for prefix in _digit_strings(length):
        probes = (prefix.ljust(total, digit) for digit in DIGITS)
        if sum(1 for probe in probes if own.fullmatch(probe) and not shared.fullmatch(probe)) > 5:
            found.add(prefix)
    return found


def _merged(prefixes: set[str]) -> set[str]:
    """Replace each complete set of ten siblings by its parent."""
    while full := {parent for parent, count in Counter(p[:-1] for p in prefixes).items() if count == 10}:
        prefixes = {prefix for prefix in prefixes if prefix[:-1] not in full} | full
    return prefixes


def calling_prefixes() -> dict[str, str]:
    table = dict(EXTRA_PREFIXES)
    for code, (main, *others) in phonenumbers.COUNTRY_CODE_TO_REGION_CODE.items():
        table[str(code)] = REGION_ALIASES.get(main, main)
        # Under +1 the area code decides.
        length = 3 if code == 1 else MAX_PREFIX_DIGITS - len(str(code))
        for region in others:
            if REGION_ALIASES.get(region) != main:
                table |= {f"{code}{prefix}": region for prefix in _merged(_national_prefixes(region, main, length))}
    return table


def _networks() -> Iterator[tuple[str, str, str]]:
    """Yield MCC, MNC and country for each network that imsi.dat places."""
    mcc = ""
    for line in IMSI_DAT.read_text(encoding="utf-8").splitlines():
        if line[:1].isdigit():
            mcc = line[:3]
        elif match := re.match(r' (\d+) (?:.* )?cc="([a-z]{2})"', line):
            yield mcc, match[1], match[2].upper()


def mobile_country_codes() -> dict[str, str]:
    networks = [(mcc, mnc, iso) for mcc, mnc, iso in _networks() if mcc + mnc not in MISFILED_NETWORKS]
    votes: dict[str, Counter[str]] = {}
    for mcc, _, iso in networks:
        votes.setdefault(mcc, Counter())[iso] += 1
    table = {mcc: count.most_common(1)[0][0] for mcc, count in votes.items()} | MAIN_COUNTRIES
    table |= {mcc + mnc: iso for mcc, mnc, iso in networks if iso != table[mcc]}
    return table | {digits: iso for iso, codes in TERRITORY_NETWORKS.items() for digits in codes.split()}
