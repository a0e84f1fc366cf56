"""The usual spellings of headers, feedstocks, tillages and units."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import lru_cache

from countyghg.core.catalog import Catalog

_NOISE = re.compile(r"[^a-z0-9]+")
# Ways of saying "no value", and what each means.
MISSING = {
    **dict.fromkeys(["", "na", "n/a", "n.a.", "#n/a", "nan", "null", "<na>"], "no value"),
    **dict.fromkeys(["-", "--", "\N{EN DASH}", "\N{EM DASH}", "."], "no value"),
    "(d)": "withheld, (D)",
    "(s)": "too few reports, (S)",
    "(na)": "not available, (NA)",
    "(x)": "not applicable, (X)",
    "(z)": "under half the unit shown, (Z)",
}


@lru_cache(maxsize=8192)
def plain(text: str) -> str:
    """Text without case, accents, spacing or punctuation; `/` and `per` are dropped alike."""
    text = unicodedata.normalize("NFKD", text).casefold().replace("%", " pct ")
    text = re.sub(r"(?<![a-z])per(?![a-z])", "", text)
    return _NOISE.sub("", re.sub(r"(?<=\d)[.,](?=\d)", "p", text))


def lookup(choices: Sequence[str] | Mapping[str, Sequence[str]]) -> dict[str, str]:
    """From the plain form of every spelling to its value."""
    others = choices if isinstance(choices, Mapping) else {}
    found = {plain(text): value for value in others for text in others[value]}
    return found | {plain(value): value for value in choices}


def feedstock_names(catalog: Catalog) -> dict[str, tuple[str, ...]]:
    return {name: (each.label, *each.aliases) for name, each in catalog.feedstocks.items()}


def scenario_names(catalog: Catalog) -> dict[str, tuple[str, ...]]:
    return {name: (each.label,) for name, each in catalog.scenarios.items()}


TILLAGE_NAMES = {
    "conventional": ("conventional tillage", "conventional till", "ct", "full"),
    "reduced": ("reduced tillage", "reduced till", "rt"),
    "no_till": ("no tillage", "nt", "zero till"),
}

_DRY_TON = ("dry_ton", "dry tons", "dt", "dry short ton", "dry short tons", "odt", "bdt")
_TON = ("ton", "tons", "short ton", "short tons", "wet ton", "wet tons", "green ton", "green tons")
_TONNE = ("t", "Mg", "tonne", "tonnes", "metric ton", "metric tons")
_DRY_TONNE = (*(f"dry {name}" for name in _TONNE), "t DM", "Mg DM")
_BUSHEL = ("bu", "bushel", "bushels")
_ACRE = ("ac", "acre", "acres")
_HECTARE = ("ha", "hectare", "hectares")


def _rates(masses: tuple[str, ...], areas: tuple[str, ...]) -> tuple[str, ...]:
    years = ("", "/yr", "/year", "/y", " yr-1")
    return tuple(
        f"{mass}/{area}{power}{year}"
        for mass in masses
        for area in areas
        for power in ("", "-1")
        for year in years
    )


AREA_UNITS = {"ha": _HECTARE, "ac": _ACRE}
# A bare "ton" is left out on purpose: it could be short or metric, wet or dry.
MASS_UNITS = {
    "t": (*_TONNE, *_DRY_TONNE),
    "dry_ton": _DRY_TON,
    "bu": _BUSHEL,
    "kg": (),
    "lb": ("lbs", "pounds"),
}
# dt/ha is left out on purpose: in Europe it is a decitonne per hectare.
YIELD_UNITS = {
    "bu/ac": (*_rates(_BUSHEL, (*_ACRE, "a", "net planted acre")), "bpa"),
    "dry_ton/ac": _rates(_DRY_TON, _ACRE),
    "t/ha": _rates(_TONNE, _HECTARE),
    "dry_t/ha": _rates(_DRY_TONNE, _HECTARE),
    "ton/ac": _rates(_TON, _ACRE),
    "kg/ha": _rates(("kg",), _HECTARE),
    "lb/ac": _rates(("lb", "lbs", "pounds"), _ACRE),
}
