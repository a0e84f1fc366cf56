"""Which counties grow a feedstock. Only they are ranked, and maps draw the others pale."""

from collections.abc import Collection
from typing import NamedTuple

import pandas as pd

from countyghg.core.catalog import Catalog
from countyghg.core.frames import is_among
from countyghg.core.scenarios import main_scenario
from countyghg.store.layers import Layers


class Idle(NamedTuple):
    """The counties known to grow none of a feedstock, or to report no harvest of a grain."""

    fips: pd.Index
    scenario: str  # whose tonnage says so
    words: str


def idle_counties(layers: Layers, feedstocks: Collection[str]) -> dict[tuple[str, str], Idle]:
    """By scenario and feedstock."""
    return {
        (scenario, feedstock): idle
        for feedstock in feedstocks
        for scenario, idle in layers.once(_by_scenario, feedstock).items()
    }


def _by_scenario(layers: Layers, feedstock: str) -> dict[str, Idle]:
    columns = ["scenario", "fips", "production_t", "yield_basis"]
    rows = layers.table("intensity", columns, {"feedstock": [feedstock]}).to_pandas()
    given = rows[rows["yield_basis"] == "user"]
    wide = rows.groupby(["fips", "scenario"])["production_t"].sum(min_count=1).unstack("scenario")
    with_tonnage = [name for name in wide if wide[name].sum() > 0]
    found = {}
    for scenario in wide:
        judge = _judge(scenario, feedstock, with_tonnage, layers.catalog)
        idle = wide[judge] == 0
        if _is_surveyed_grain(scenario, feedstock, layers.catalog):
            # With no acres on record its yield is borrowed, and earns it no rank.
            own_yields = given.loc[given["scenario"] == scenario, "fips"]
            idle |= wide[judge].isna() & ~wide.index.isin(own_yields)
        idle &= judge in with_tonnage
        found[scenario] = Idle(wide.index[idle], judge, _words(judge, feedstock, layers.catalog))
    return found


def is_idle(rows: pd.DataFrame, idle: dict[tuple[str, str], Idle]) -> pd.Series:
    """For rows with a scenario, feedstock and fips."""
    found = pd.Series(False, rows.index)
    for key, fips in rows.groupby(["scenario", "feedstock"], observed=True)["fips"]:
        if key in idle:
            found[fips.index] = is_among(fips, idle[key].fips)
    return found


def _words(name: str, feedstock: str, catalog: Catalog) -> str:
    if _is_surveyed_grain(name, feedstock, catalog):
        return "no harvest reported"
    scenario, kind = catalog.scenarios[name], catalog.feedstocks[feedstock].kind
    is_of_year = kind == "grain" or catalog.scenarios[scenario.supply].year == scenario.year
    what = "none taken" if kind in ("residue", "forest") else "not grown"
    return f"{what} in {scenario.year if is_of_year else 'this scenario'}"


def _is_surveyed_grain(scenario: str, feedstock: str, catalog: Catalog) -> bool:
    return (
        catalog.feedstocks[feedstock].kind == "grain"
        and catalog.scenarios[scenario].practice == "surveyed"
    )


def _judge(scenario: str, feedstock: str, with_tonnage: list[str], catalog: Catalog) -> str:
    """An energy crop with no tonnage yet is judged by where a later scenario grows it."""
    later = [
        name
        for name in with_tonnage
        if catalog.scenarios[name].year > catalog.scenarios[scenario].year
    ]
    is_energy_crop = catalog.feedstocks[feedstock].kind in ("grass", "tree")
    if is_energy_crop and later and scenario not in with_tonnage:
        return main_scenario(catalog, later)
    return scenario
