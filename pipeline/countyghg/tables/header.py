"""Match a row of headers to a table's fields."""

import difflib
from dataclasses import dataclass, field

from countyghg.core.errors import InputError
from countyghg.tables.spec import Field, TableSpec
from countyghg.tables.spelling import lookup, plain

# The columns that can name a county, each with its headers in order of preference.
_COUNTY_PARTS = {
    "@fips": "fips, fips code, geoid, county fips code, county fips, fips county, geoid10, "
    "geoid20, geo id, geofips, stcofips, fips5, cnty fips, fipstxt, state and county fips code, "
    "state county fips code, state county fips, county geoid",
    "@code": "county ansi, county code, countyfp, countyfp10, countyfp20, fips county code, "
    "county ansi code, county id",
    "@county": "county, county name, namelsad, name, place",
    "@state": "state ansi, state fips, state fips code, state code, statefp, statefp10, statefp20, "
    "fips state, fips state code, state ansi code, state, state alpha, state abbr, "
    "state abbreviation, postal state code, state postal code, stusps, state name, st",
}
# These may be about something else, so they serve only where no other header does.
VAGUE = ("countyid", "name", "place", "st")


@dataclass
class Header:
    """Where a table's fields are."""

    spec: TableSpec
    cells: list[str]
    # A second column for one part of a place is under "@state 2" and so on.
    columns: dict[str, int] = field(default_factory=dict)
    scales: dict[str, float] = field(default_factory=dict)  # for a field given in another unit
    units: dict[str, str] = field(default_factory=dict)  # unit fields that a header fills in
    twice: list[tuple[str, int, int]] = field(default_factory=list)
    titles: list[int] = field(default_factory=list)  # lines above it

    def has(self, item: Field) -> bool:
        if item.kind == "county":
            return bool({"@fips", "@code", "@county"} & set(self.columns))
        return item.name in self.columns or item.name in self.units

    @property
    def missing(self) -> list[str]:
        required = [item for item in self.spec.fields if item.required]
        # With nothing required, any title would pass for the header: ask for two columns.
        if not required and len(set(self.columns.values())) < 2:
            required = list(self.spec.fields[:2])
        return [item.name for item in required if not self.has(item)]

    @property
    def unused(self) -> list[str]:
        used = set(self.columns.values())
        return [text.strip() for i, text in enumerate(self.cells) if i not in used and text.strip()]

    def check(self) -> None:
        """Refuse a header that could be read two ways, or that misspells an optional column."""
        for name, first, second in self.twice:
            raise InputError(
                f"columns {self.cells[first]!r} and {self.cells[second]!r} both give {name}. "
                "Remove or rename one."
            )
        absent = [item for item in self.spec.fields if not self.has(item) and item.kind != "county"]
        for text in () if self.spec.layout else self.unused:
            for item in absent:
                if _resembles(plain(text), item):
                    raise InputError(
                        f"column {text!r} looks like {item.name!r} but is not a header or unit "
                        f"known for it. Call it {item.name}, or something else to leave it out."
                    )


class Matcher:
    """The headers that a table accepts."""

    def __init__(self, spec: TableSpec) -> None:
        self.spec = spec
        self.known: dict[str, tuple[Field, float, str]] = {}
        for item in spec.fields:
            units = lookup(spec.units_of(item))
            for name in _names(item) if item.kind != "county" else ():
                for text, unit in units.items():
                    for header in (name + text, f"{name}in{text}"):
                        self.known.setdefault(header, (item, 1.0, unit))
                if item.kind in ("percent", "fraction"):
                    scale = 0.01 if item.kind == "fraction" else 1.0
                    for sign in ("pct", "percent"):
                        self.known |= dict.fromkeys((name + sign, sign + name), (item, scale, ""))
                if name:
                    self.known[name] = (item, 1.0, "")
            self.known |= {plain(text): (item, by, "") for text, by in item.other_units.items()}

    def match(self, cells: list[str]) -> Header:
        header = Header(self.spec, cells)
        texts = [plain(cell) for cell in cells]
        for position, text in enumerate(texts):
            # A blank header can only be the first cell of a matrix.
            if text not in self.known or (position and not text):
                continue
            item, scale, unit = self.known[text]
            if item.name in header.columns:
                header.twice.append((item.name, header.columns[item.name], position))
            header.columns[item.name] = position
            header.scales[item.name] = scale
            if unit:
                header.units[item.unit] = unit
        for item in self.spec.fields:
            if item.kind == "county":
                self._county(header, texts, item)
        return header

    def _county(self, header: Header, texts: list[str], county: Field) -> None:
        for part, listed in _COUNTY_PARTS.items():
            names = [plain(name) for name in listed.split(",")]
            if part == "@fips":
                names = [*(name for name in _names(county) if name != "county"), *names]
            # A state column may be a field of its own as well.
            free = [name for name in names if name not in self.known or part == "@state"]
            found = list(dict.fromkeys(name for name in free if name in texts))
            found = found[:1] + [name for name in found[1:] if name not in VAGUE]
            if part == "@code" and "@fips" in header.columns:
                found = [name for name in found if name not in VAGUE]
            for count, name in enumerate(found, 1):
                first = header.columns[part if count == 1 else f"{part} {count}"] = texts.index(
                    name
                )
                if name in texts[first + 1 :]:
                    header.twice.append(("the county", first, texts.index(name, first + 1)))


def _resembles(text: str, item: Field) -> bool:
    names = [name for name in _names(item) if len(name) > 3]
    if difflib.get_close_matches(text, names, 1, 0.85):
        return True
    if item.kind in ("choice", "text", "state"):
        return text in (plain(item.name) + word for word in ("type", "name", "system"))
    # "Grain moisture", if left out, would have wet weights taken for dry.
    return text.startswith(tuple(names)) or (item.kind == "percent" and names[0] in text)


def _names(item: Field) -> list[str]:
    return [plain(name) for name in (item.name, *item.aliases)]
