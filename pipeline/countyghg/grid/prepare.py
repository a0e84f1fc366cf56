"""The life-cycle intensity of each grid region, and the part of each county that lies in it."""

from pathlib import Path

import pandas as pd

from countygeo import overlay, polygons
from countyghg.core.embedded import shipped
from countyghg.core.factors import published_factors, values
from countyghg.core.inventory import Factors
from countyghg.core.tidy import tidy
from countyghg.counties.read.regions import area_shares, pieces_of
from countyghg.grid import model
from countyghg.grid.blend import whole
from countyghg.grid.read import public


def tables(sources: Path) -> dict[str, pd.DataFrame]:
    factors = values(published_factors(shipped(), "grid_prepare", "gases"))
    shapes = polygons.counties().set_index("fips").geometry
    subregions = public.subregions(sources)
    pieces = pieces_of(shapes, subregions.geometry)
    today = area_shares(pieces.assign(region=pieces["feature"].map(subregions["region"])))
    nearest = overlay.majority(shapes.drop(today["fips"]), subregions, "region")["value"]
    projected = public.projected_regions(sources).loc[shapes.index]
    parts = {"egrid": pd.concat([today, whole(nearest)]), "cambium": whole(projected)}

    rates = {
        "egrid": _today(subregions[subregions["region"].isin(today["region"])], factors),
        "cambium": _projected(public.projections(sources), factors),
    }
    digits = {"g_co2e_per_kwh": 4, "fossil_mj_per_kwh": 4}
    return {
        "grid_rates": tidy(_stacked(rates), ["grid", "case", "region", "year"], digits),
        "grid_shares": tidy(_stacked(parts), ["grid", "fips", "region"], {"share": 3}),
    }


def _today(regions: pd.DataFrame, factors: Factors) -> pd.DataFrame:
    shares, loss = dict(regions.items()), regions["line_loss"]
    return regions[["region"]].assign(
        case="",
        year=2023,
        g_co2e_per_kwh=model.delivered_g_per_kwh(regions["stack_g_per_kwh"], shares, loss, factors),
        fossil_mj_per_kwh=model.delivered_fossil_mj_per_kwh(shares, loss, factors),
    )


def _projected(regions: pd.DataFrame, factors: Factors) -> pd.DataFrame:
    shares, loss = dict(regions.items()), regions["line_loss"]
    other_gases = regions["ch4"] * factors["ch4_ghg"] + regions["n2o"] * factors["n2o_ghg"]
    return regions[["case", "region", "year"]].assign(
        # Where a case captures carbon from biomass, using more power must not earn a credit.
        g_co2e_per_kwh=(regions["co2"] + other_gases).clip(lower=0),
        fossil_mj_per_kwh=model.delivered_fossil_mj_per_kwh(shares, loss, factors),
    )


def _stacked(by_grid: dict[str, pd.DataFrame]) -> pd.DataFrame:
    table = pd.concat([part.assign(grid=grid) for grid, part in by_grid.items()], ignore_index=True)
    return table.astype({"region": "str"})
