"""The least and greatest intensity of every site."""

import numpy as np
import pandas as pd

from countyghg.columns.registry import SITE_KEY
from countyghg.columns.uncertainty import BOUNDS
from countyghg.core.factors import in_set
from countyghg.core.study import Study
from countyghg.engine.job import Job
from countyghg.intensity.stages.cases import groups
from countyghg.uncertainty.model.extremes import site_extremes
from countyghg.uncertainty.stages import spreads


def build(job: Job) -> None:
    cases = spreads.uncertain_cases(job.read, job.study)
    parts = spreads.split_by(cases, "feedstock", job.compute.partitions) or [cases]
    job.write("bounds", pd.concat(job.map(site_bounds, parts, job.study)))


def site_bounds(cases: pd.DataFrame, study: Study) -> pd.DataFrame:
    bounds = np.empty((2, 3, len(cases)))
    bounds[:, 1] = cases[[spreads.TOTAL, spreads.WITH_SOIL]].to_numpy().T
    for rows, group in groups(cases, study):
        table = spreads.uncertain_factors(in_set(study, group.factor_set))
        bounds[:, ::2, rows] = site_extremes(group, table)
    bounds[1, :, np.isnan(bounds[1, 1])] = np.nan
    columns = zip((column.name for column in BOUNDS), bounds.reshape(6, -1), strict=True)
    return cases[list(SITE_KEY)].assign(**dict(columns))
