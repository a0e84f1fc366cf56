"""What a kWh emits in each county."""

from collections.abc import Callable
from functools import cache

import pandas as pd

from countyghg.columns.grid import of_scenario
from countyghg.core.factors import load_factors, values
from countyghg.core.study import Study
from countyghg.engine.job import Job
from countyghg.grid.blend import county_grid, in_year, published_maps, published_rates


def build(job: Job) -> None:
    shapes = ["geometry"] if job.params.inputs.regions else []
    counties = job.read("counties", ["fips", "state", "nerc", *shapes])
    job.write("grid", grid_layer(counties, job.study, job.layers.asked))


def grid_layer(
    counties: pd.DataFrame,
    study: Study,
    asked: Callable[[pd.DataFrame], pd.DataFrame] = lambda rows: rows,
) -> pd.DataFrame:
    table = load_factors(study, "grid", "grid_prepare")
    factors = values(table)
    counties = counties.set_index("fips")
    rates = published_rates(table, study)
    _warn_of_nerc_factors(study, rates["nerc"].index)
    maps = published_maps(counties, rates, study)
    given = pd.DataFrame(columns=["place", "scenario", "intensity"])
    if study.params.inputs.regions or study.params.inputs.grid_mix:
        from countyghg.grid.read.mix import read_grid_mix
        from countyghg.grid.read.regions import check_names, with_user_regions

        maps, unrated = with_user_regions(maps, rates, counties, factors, study)
        if study.params.inputs.grid_mix:
            drawn = pd.concat(parts["region"] for parts in maps.values()).dropna().unique()
            names = [*rates["nerc"].index, *drawn, *unrated]
            given = read_grid_mix(study.params.inputs.grid_mix, names, factors, study)
        check_names(unrated, given["place"])
    maps = {name: asked(parts) for name, parts in maps.items()}
    counties = asked(counties.reset_index()).set_index("fips")

    @cache
    def blended(grid: str, year: int | None, scenario: str | None) -> pd.DataFrame:
        rows = pd.concat([given[given["scenario"].isna()], given[given["scenario"] == scenario]])
        by_place = rows.groupby("place")["intensity"].last().astype(float)
        projected = {grid: in_year(maps[grid], year, study)} if year else {}
        return county_grid(grid, maps | projected, by_place, counties, factors)

    grids = [blended("nerc", None, None)]
    for name, scenario in study.scenarios.items():
        year = scenario.year if scenario.grid == "cambium" else None
        grid = blended(scenario.grid, year, name if name in set(given["scenario"]) else None)
        grids.append(grid.add_prefix(of_scenario(name, "")))
    return pd.concat(grids, axis="columns").reset_index()


def _warn_of_nerc_factors(study: Study, regions: pd.Index) -> None:
    keys = [key for key in ("grid_" + regions.str.lower()) if key in study.params.factors]
    others = [name for name, scenario in study.scenarios.items() if scenario.grid != "nerc"]
    if keys:
        study.notes.add(
            f"Not used in {' and '.join(others)}, whose grids are not BT16's: "
            f"factors.{', factors.'.join(keys)}. A row of inputs.grid_mix holds in every scenario."
        )
