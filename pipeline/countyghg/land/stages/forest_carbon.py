"""Forest carbon of each county, in five pools, with roots and growth."""

import pandas as pd

from countyghg.core.factors import load_factors, values
from countyghg.core.study import Study
from countyghg.engine.job import Job
from countyghg.land.model.forest import cole_pools


def county_forests(study: Study) -> pd.DataFrame:
    """The baseline in COLE's pools, with the user's counties in place of ours."""
    factors = values(load_factors(study, "forest"))
    base = study.tables.baseline("forest_carbon").set_index("fips")
    forests = base.assign(**cole_pools({name: base[name].to_numpy() for name in base}, factors))
    if study.params.inputs.forest_carbon:
        from countyghg.land.read.forest_carbon import read_forest_carbon

        given = read_forest_carbon(study.params.inputs.forest_carbon, study)
        aboveground = given["live_tree_tc_per_ha"] + given["understory_tc_per_ha"]
        roots = aboveground * base["roots_tc_per_ha"] / base["aboveground_tc_per_ha"]
        forests.update(
            given.fillna({"roots_tc_per_ha": roots}).assign(
                aboveground_tc_per_ha=aboveground, forest_basis="user"
            )
        )
        forests.loc[given.index, "plot_weight"] = None
    return forests.reset_index()


def build(job: Job) -> None:
    job.write("forest_carbon", job.layers.asked(county_forests(job.study)))
