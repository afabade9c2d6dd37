# SPDX-License-Identifier: GPL-2.0-or-later
"""Countries with their names, sovereigns, capitals and land."""

import json
import subprocess
import unicodedata
from dataclasses import dataclass, field
from pathlib import Path

ISO_3166 = Path("/usr/share/iso-codes/json/iso_3166-1.json")
CITIES = Path("/usr/share/libtimezonemap/ui/cities15000.txt")

Point = tuple[float, float]  # latitude, longitude

# Codes outside ISO 3166-1, and names whose ISO form is long or inverted.
NAMES = {
    "AC": "Ascension Island", "BN": "Brunei", "BQ": "Caribbean Netherlands", "CD": "DR Congo",
    "FK": "Falkland Islands", "FM": "Micronesia", "MF": "Saint Martin", "PS": "Palestine", "RU": "Russia",
    "SH": "Saint Helena and Tristan da Cunha", "SX": "Sint Maarten", "VA": "Vatican City",
    "VG": "British Virgin Islands", "VI": "US Virgin Islands", "XK": "Kosovo",
}

# Natural Earth countries without an ISO code: Ashmore, Northern Cyprus, Siachen, Kosovo, Palestine, Somaliland.
COUNTED_UNDER = {"ATC": "AU", "CYN": "CY", "KAS": "IN", "KOS": "XK", "PSX": "PS", "SOL": "SO"}

# Territories that Natural Earth lacks; and Palestine, whose numbering is independent of Israel's.
SOVEREIGNS = {"BV": "NO", "GI": "GB", "PS": "PS", "UM": "US"}

# Seats of government for which GeoNames has no PPLC entry.
CAPITALS = {
    "AC": (-7.93, -14.41), "IL": (31.77, 35.22), "IO": (-7.31, 72.41), "NR": (-0.55, 166.92),
    "PS": (31.90, 35.20), "TK": (-9.38, -171.22),
}

# Islands that are too small for a 1:50m map and have no town in GeoNames, yet bring their country much closer
# to another.
ISLANDS = {
    "AU": [(-9.38, 142.62), (-9.23, 142.22), (-31.55, 159.08)],  # Saibai, Boigu, Lord Howe
    "BR": [(-3.85, -32.42)],  # Fernando de Noronha
    "CO": [(13.35, -81.37)],  # Providencia
    "GG": [(49.71, -2.20)],  # Alderney
    "GR": [(36.15, 29.59)],  # Kastellorizo
    "IT": [(35.51, 12.60)],  # Lampedusa
    "JP": [(24.45, 122.94), (27.09, 142.19)],  # Yonaguni, Chichijima
    "MU": [(-19.68, 63.42), (-10.39, 56.62)],  # Rodrigues, Agalega
    "RU": [(65.78, -169.03)],  # Big Diomede
    "SH": [(-37.07, -12.31)],  # Tristan da Cunha
    "US": [(65.76, -168.95)],  # Little Diomede
}

# Land borders too short for a 1:50m map.
SHORT_BORDERS = [("BW", "ZM"), ("CN", "MO"), ("ES", "GI"), ("ES", "MA"), ("IT", "VA")]
# The map joins these at Kazungula, where the border of Botswana and Zambia keeps them apart.
FALSE_BORDERS = [("NA", "ZW")]


@dataclass
class Country:
    iso: str
    name: str
    sovereign: str
    capital: Point | None = None
    rings: list[list[Point]] = field(default_factory=list)  # closed outlines
    places: list[Point] = field(default_factory=list)  # land that the outlines may miss


def _named_countries() -> dict[str, Country]:
    entries = json.loads(ISO_3166.read_text(encoding="utf-8"))["3166-1"]
    names = {entry["alpha_2"]: entry.get("common_name", entry["name"]) for entry in entries} | NAMES
    return {iso: Country(iso, unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode(), iso)
            for iso, name in sorted(names.items())}


def _ring_owner(iso: str, ring: list[Point]) -> str:
    """Split off the islands that Natural Earth draws as part of another numbering area."""
    latitude, longitude = ring[0]
    if iso == "NL" and longitude < -60:  # Saba, Sint Eustatius
        return "BQ"
    if iso == "SH" and latitude > -10:
        return "AC"
    return iso


def _add_outlines(countries: dict[str, Country]) -> None:
    dump = subprocess.run(["Rscript", "--vanilla", str(Path(__file__).with_name("land.R"))],
                          check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout
    rows = [line.split("\t") for line in dump.splitlines()]
    entries = json.loads(ISO_3166.read_text(encoding="utf-8"))["3166-1"]
    alpha_2 = {entry["alpha_3"]: entry["alpha_2"] for entry in entries} | COUNTED_UNDER
    states = {name: alpha_2.get(code, iso) for _, code, iso, name, sovereign, *_ in rows if name == sovereign}
    for unit, code, iso, _, sovereign, *numbers in rows:
        ring = [(float(lat), float(lon)) for lon, lat in zip(numbers[::2], numbers[1::2])]
        # Jan Mayen has no code of its own in the data; ISO pairs it with Svalbard.
        country = countries["SJ" if unit == "NJM" else _ring_owner(iso or alpha_2[code], ring)]
        country.rings.append(ring)
        if code not in COUNTED_UNDER:
            country.sovereign = states[sovereign]


def _add_towns(countries: dict[str, Country]) -> None:
    with CITIES.open(encoding="utf-8") as lines:
        for line in lines:
            fields = line.split("\t")
            country, point = countries[fields[8]], (float(fields[4]), float(fields[5]))
            country.places.append(point)
            if fields[7] == "PPLC":
                country.capital = point


def load_countries() -> list[Country]:
    """Return every country, sorted by code."""
    countries = _named_countries()
    _add_outlines(countries)
    _add_towns(countries)
    for iso, sovereign in SOVEREIGNS.items():
        countries[iso].sovereign = sovereign
    for iso, capital in CAPITALS.items():
        countries[iso].capital = capital
        countries[iso].places.append(capital)
    for iso, islands in ISLANDS.items():
        countries[iso].places += islands
    return list(countries.values())


def neighbours(countries: list[Country]) -> set[frozenset[str]]:
    """Return the pairs with a land border. Natural Earth draws both sides of one through the same vertices."""
    owners: dict[Point, set[str]] = {}
    for country in countries:
        for ring in country.rings:
            for point in ring:
                owners.setdefault(point, set()).add(country.iso)
    pairs = {frozenset((a, b)) for codes in owners.values() for a in codes for b in codes if a != b}
    pairs |= {frozenset(pair) for pair in SHORT_BORDERS}
    return pairs - {frozenset(pair) for pair in FALSE_BORDERS}
