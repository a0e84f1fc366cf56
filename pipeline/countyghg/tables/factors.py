"""`inputs.factors`: a user's factors and ranges, by key."""

from typing import Any

import pandas as pd

from countyghg.core.errors import InputError, unknown
from countyghg.core.factors import Factor, known_factors, overridden
from countyghg.core.study import Study
from countyghg.params.root import Override
from countyghg.tables.spec import Field, TableSpec
from countyghg.tables.spelling import plain
from countyghg.tables.table import read_table

FACTORS = TableSpec(
    "factors",
    "Your own factors. A new value alone keeps the factor's relative range",
    (
        Field("key", "text", "The factor's key", ("factor", "figure")),
        Field("value", meaning="Empty to change the range alone", blank="keep"),
        Field("unit", "text", "The factor's own unit; emission factors convert", ("units",)),
        Field("low", aliases=("min",), required=False),
        Field("high", aliases=("max",), required=False),
        Field(
            "distribution",
            "choice",
            required=False,
            choices=("triangular", "uniform", "normal", "lognormal"),
        ),
    ),
    key=("key",),
)
TABLES = [FACTORS]
_NUMBERS = ("value", "low", "high")


def read_factors(path: str, study: Study) -> dict[str, Override]:
    """The overrides in a table, each in its factor's own unit."""
    table = read_table(path, FACTORS, study)
    nothing = table.frame[[*_NUMBERS, "distribution"]].isna().all(axis=1)
    table = table.ignore(nothing, "no value or range")
    published = known_factors(study)
    keys = {plain(key): key for key in published}
    found: dict[str, Override] = {}
    for line, row in table.frame.iterrows():
        try:
            key = row["key"] if row["key"] in published else keys.get(plain(row["key"]))
            if key is None:
                raise unknown("factor", row["key"], published)
            if key in found:
                raise InputError(f"{key} is given twice. Keep one of the rows.")
            scale = _scale(row["unit"], published[key])
            given: dict[str, Any] = {name: row[name] * scale for name in _NUMBERS}
            given["distribution"] = row["distribution"]
            given["from_table"] = True
            found[key] = Override(**{name: v for name, v in given.items() if pd.notna(v)})
            overridden(published[key], found[key], key)
        except InputError as failure:
            raise table.report.error(line, failure) from None
        if scale != 1:
            table.report.add("recoded", "converted to the factor's own unit", [line])
        if key in study.params.factors and not study.params.factors[key].from_table:
            table.report.add("ignored", "also set under factors, which wins", [line])
    return found


def _scale(unit: str, factor: Factor) -> float:
    """How many of the factor's own unit make one `unit`."""
    unit = _spelt(unit)
    if unit == _spelt(factor.unit):
        return 1.0
    if factor.is_per_flow:
        gases = ("g CO2e", "kg CO2e", "t CO2e")
        for emitted in gases if "CO2e" in factor.unit else ("Btu", "MJ"):
            for per in ("gal", "L", "lb", "g", "kg", "t", "Btu", "MJ", "kWh", "MWh"):
                other = factor._replace(unit=f"{emitted}/{per}")
                if unit == _spelt(other.unit) and other.flow_unit == factor.flow_unit:
                    return other.scale / factor.scale
    raise InputError(f"{factor.key} is in {factor.unit!r}. Give the row in that unit.")


def _spelt(unit: str) -> str:
    return plain(unit).replace("co2eq", "co2e")
