"""Billion-Ton tonnage and hauls by county, and what is known of each county's forest stands."""

from pathlib import Path

import pandas as pd

from countygeo import polygons
from countyghg.core import units
from countyghg.core.embedded import shipped
from countyghg.core.factors import published_factors
from countyghg.core.tidy import tidy
from countyghg.counties.prepare import forest_regions
from countyghg.counties.read.public import forest_harvests
from countyghg.farm.read import bt16


def tables(sources: Path) -> dict[str, pd.DataFrame]:
    shipments, harvests = bt16.shipments(sources), forest_harvests(sources)
    counties = pd.DataFrame({"fips": polygons.counties()["fips"]})
    counties["forest_region"] = forest_regions(counties["fips"], harvests)
    limit = published_factors(shipped(), "yields_prepare")["delivered_cost_limit"].value
    return {
        "supply": supply(shipments, limit),
        "forest_stands": forest_stands(counties, harvests, shipments),
    }


def supply(shipments: pd.DataFrame, limit_usd_per_dry_ton: float) -> pd.DataFrame:
    """Tonnage that costs more than the limit is produced, but never hauled."""
    production_t = shipments["dry_tons"] * units.T_PER_DRY_TON
    delivered_t = production_t.where(shipments["usd_per_dry_ton"] <= limit_usd_per_dry_ton, 0)
    key = ["scenario", "fips", "supply"]
    parts = shipments[key].assign(
        production_t=production_t,
        delivered_t=delivered_t,
        haul_km=delivered_t * shipments["field_miles"] * units.KM_PER_MILE,
        pellet_haul_km=delivered_t * shipments["pellet_miles"] * units.KM_PER_MILE,
    )
    table = parts.groupby(key, as_index=False).sum()
    for haul in ("haul_km", "pellet_haul_km"):
        table[haul] /= table["delivered_t"]
    return tidy(table.round(1), key, {})


def forest_stands(
    counties: pd.DataFrame, harvests: pd.DataFrame, shipments: pd.DataFrame
) -> pd.DataFrame:
    """Harvest per harvested hectare, and the share of tonnage from planted softwood in 2017."""
    cases = harvests[["feedstock", "scenario"]].drop_duplicates()
    table = counties.merge(cases, how="cross")
    harvests = harvests.assign(
        part=harvests["dry_tons"] * units.T_PER_DRY_TON, whole=harvests["acres"] * units.HA_PER_ACRE
    )
    table["yield_t_per_ha"], table["yield_basis"] = _ratio(table, harvests, list(cases))

    stands = shipments[shipments["scenario"] == "bc1-2017"].merge(counties, validate="m:1")
    stands = stands.assign(
        feedstock=stands["supply"],
        part=stands["dry_tons"] * stands["planted"],
        whole=stands["dry_tons"],
    )
    share, basis = _ratio(table, stands, ["feedstock"])
    table = table.assign(planted_share=share.round(3), planted_share_basis=basis)
    key = ["fips", "feedstock", "scenario"]
    return tidy(table.drop(columns="forest_region"), key, {"yield_t_per_ha": 4})


def _ratio(table: pd.DataFrame, known: pd.DataFrame, key: list[str]) -> tuple[pd.Series, pd.Series]:
    """`part` over `whole` in the county, else its region, else the nation; and which it was."""
    value = pd.Series(index=table.index, dtype=float)
    basis = pd.Series(index=table.index, dtype="str")
    levels = {"bt16": ["fips"], "region_mean": ["forest_region"], "national_mean": []}
    for name, place in levels.items():
        sums = known.groupby([*key, *place])[["part", "whole"]].sum()
        found = table.join(sums, on=[*key, *place], validate="m:1")
        ratio = found["part"] / found["whole"]
        basis = basis.mask(value.isna() & ratio.notna(), name)
        value = value.fillna(ratio)
    return value, basis
