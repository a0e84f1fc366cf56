"""The best places for a plant: a trial in every county, then the lowest whose sheds are apart."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from countyghg.core.errors import InputError
from countyghg.core.study import Study
from countyghg.fuel.stages.interval import Draws
from countyghg.fuel.stages.tables import Row

# Without soil, which is not modelled for forest biomass, sites are ranked by the net.
_SCORES = ("with_land_g_per_mj", "net_g_per_mj")


def score_column(results: pd.DataFrame) -> str:
    return next((name for name in _SCORES if results[name].notna().any()), _SCORES[-1])


def distinct_best(trials: pd.DataFrame, routes: pd.DataFrame, count: int) -> list[int]:
    """Positions among `trials`, best first. No county supplies two of them."""
    sheds = routes.groupby("plant")["fips"].agg(frozenset)
    scores = trials[score_column(trials)].reset_index(drop=True).dropna()
    chosen: list[int] = []
    taken: set[str] = set()
    for position in scores.sort_values(kind="stable").index:
        if len(chosen) < count and taken.isdisjoint(sheds[position]):
            chosen.append(position)
            taken |= sheds[position]
    return chosen


def no_site(trials: pd.DataFrame, where: str, study: Study) -> InputError:
    nearest = trials.loc[trials["shortfall_t_per_yr"].idxmin()]
    return InputError(
        f"no county of {where} can supply this plant with {nearest['feedstock']} in "
        f"{nearest['scenario']}, from {study.params.plant.county_share:.0%} of the crop within "
        f"{study.params.plant.max_haul_km:g} km: the least shortfall is "
        f"{nearest['shortfall_t_per_yr']:,.0f} t a year. Lower the capacity, raise "
        "plant.county_share or plant.max_haul_km, or change the scenario."
    )


def ranked(summary: list[Row], draws: Mapping[str, Draws], score: str) -> list[Row]:
    """Each site less the first. They share their draws, so what moves both alike cancels."""
    drawn = {name: x.net + (x.soil if score == _SCORES[0] else 0) for name, x in draws.items()}
    first, found = summary[0], []
    for rank, row in enumerate(summary, 1):
        p05, p95 = np.percentile(drawn[row["plant"]] - drawn[first["plant"]], [5, 95])
        above = {
            "above_best_g_per_mj": row[score] - first[score],
            "above_best_p05_g_per_mj": float(p05),
            "above_best_p95_g_per_mj": float(p95),
            "tied_with_best": bool(p05 <= 0),
        }
        found.append({"rank": rank, **row, **above})
    return found
