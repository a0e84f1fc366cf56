"""The intensity of the user's own polygons."""

from collections.abc import Iterable

import geopandas as gpd
import pandas as pd
import pyarrow as pa

from countygeo.polygons import NAD83
from countyghg.columns.zones import LAYERS
from countyghg.engine.job import Job
from countyghg.store.layers import part_file
from countyghg.zones.stages.asked import tables_of_zones
from countyghg.zones.stages.part import tables
from countyghg.zones.stages.stream import zone_tables


def build(job: Job) -> None:
    for number, part in enumerate(_parts(job)):
        for layer, table in part.items():
            job.write_table(part_file(layer, number), table)


def _parts(job: Job) -> Iterable[dict[str, pa.Table]]:
    if "zone_id" in job.scope:
        return [tables_of_zones(job.layers, job.study, list(job.scope["zone_id"]))]
    path = job.params.inputs.zones
    return zone_tables(job, path) if path else [_no_zones()]


def _no_zones() -> dict[str, pa.Table]:
    """Tables without rows, since DVC needs a stage's outputs to exist."""
    zones, rows = (pd.DataFrame(columns=[c.name for c in layer.columns]) for layer in LAYERS)
    return tables(gpd.GeoDataFrame(zones, crs=NAD83), rows)
