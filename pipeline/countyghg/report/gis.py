"""One wide GeoParquet per scenario, ready to style in QGIS."""

import pyarrow as pa

from countyghg.columns.core import PER_T
from countyghg.engine.job import Job
from countyghg.report.mix import tillage_mix

_TOTALS = ("total", "total_with_soil", "total_delivered", "total_delivered_with_soil")
_BY_FEEDSTOCK = [*(name + PER_T for name in _TOTALS), "production_t"]
_FOR_ALL = [*_BY_FEEDSTOCK, "emissions_tco2e", "emissions_with_soil_tco2e"]


def build(job: Job) -> None:
    counties = job.table("counties")
    fips = counties["fips"].to_pylist()
    key = ["scenario", "fips", "feedstock"]
    mix = tillage_mix(job.read("intensity", [*key, "tillage_share", *_BY_FEEDSTOCK]), _BY_FEEDSTOCK)
    totals = job.read("totals", ["scenario", "level", "region", "feedstock", *_FOR_ALL])
    every = totals[(totals["level"] == "county") & (totals["feedstock"] == "all")]
    for scenario, rows in mix.groupby("scenario"):
        whole = every[every["scenario"] == scenario].set_index("region")[_FOR_ALL].reindex(fips)
        columns = {f"all_{name}": column for name, column in whole.items()}
        own = rows.pivot(index="fips", columns="feedstock", values=_BY_FEEDSTOCK).reindex(fips)
        for feedstock in sorted(rows["feedstock"].unique()):
            columns |= {f"{feedstock}_{name}": own[name, feedstock] for name in _BY_FEEDSTOCK}
        arrays = [pa.array(c.to_numpy(), pa.float64(), from_pandas=True) for c in columns.values()]
        fields = [*counties.schema, *(pa.field(name, pa.float64()) for name in columns)]
        wide = pa.table(
            [*counties.columns, *arrays], schema=pa.schema(fields, counties.schema.metadata)
        )
        job.write_table(f"gis/{scenario}.parquet", wide)
