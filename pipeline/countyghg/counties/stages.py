"""County polygons with their regions."""

from __future__ import annotations

from typing import TYPE_CHECKING

from countyghg.core.study import Study
from countyghg.engine.job import Job

if TYPE_CHECKING:
    import geopandas as gpd
    import pandas as pd


def county_layer(study: Study) -> gpd.GeoDataFrame:
    """The baseline's counties, with the user's shapes and regions in place of ours."""
    from countygeo import polygons
    from countyghg.counties.read.county_polygons import with_user_shapes
    from countyghg.counties.read.regions import with_user_regions

    shapes = polygons.counties()[["fips", "geometry"]]
    counties = shapes.merge(_baseline(study), on="fips", validate="one_to_one").set_index("fips")
    if study.params.inputs.counties:
        counties = with_user_shapes(
            counties, study.params.inputs.counties, study.params.read, study
        )
    if study.params.inputs.regions:
        counties = with_user_regions(counties, study)
    return counties.reset_index()


def _baseline(study: Study) -> pd.DataFrame:
    return study.tables.baseline("counties").assign(frr_basis="published", geometry_basis="census")


def build(job: Job) -> None:
    given = job.params.inputs
    # A what-if draws no map, so it needs the polygons only to overlay the user's.
    has_shapes = "fips" not in job.scope or given.counties or given.regions or given.yield_rasters
    job.write("counties", county_layer(job.study) if has_shapes else _baseline(job.study))
