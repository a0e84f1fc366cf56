"""What a hectare of each converted area emits, by the chosen set of factors."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from countyghg.core.errors import InputError
from countyghg.core.study import Study
from countyghg.core.units import CO2_PER_C, KG_PER_T
from countyghg.land.model import luc
from countyghg.land.read.land_change import (
    ALL_ZONES,
    LAND_TYPES,
    SHRUB,
    US,
    WINROCK,
    read_factors,
    region_code,
)
from countyghg.land.stages.aez_factors import cleared_tc_per_ha
from countyghg.land.stages.published import chosen_case
from countyghg.soil.model.scsoc import RESIDUE_REMOVAL

# All per hectare. Burning is given as N2O, or else follows from the vegetation.
_COLUMNS = ["conversion_tc", "reversion_tc", "soil_loss_tc", "vegetation_tc", "burning_n2o_t"]
_NOT_IN_WOODS_HOLE = ("cropland_pasture", SHRUB)
Factors = Mapping[str, float]


def factors_for(
    areas: pd.DataFrame, zones: pd.DataFrame, study: Study, factors: Factors
) -> pd.DataFrame:
    """A row of factors, with their `factor_basis`, for each row of `areas`."""
    settings, domestic = study.params.luc, areas["region"] == US
    path = study.params.inputs.international_factors
    table = read_factors(path, study).frame if path else None
    county = _county(areas[domestic], zones, study, factors)
    at_home = county
    if settings.domestic_factors != "county":
        at_home = _from_set(areas[domestic], settings.domestic_factors, table, study, factors)
        if settings.n2o_soil_loss == "county":
            at_home["soil_loss_tc"] = county["soil_loss_tc"]
    abroad = _from_set(areas[~domestic], settings.international_factors, table, study, factors)
    per_ha = pd.concat([at_home, abroad]).loc[areas.index]
    return per_ha.assign(burning_n2o_t=_burning(areas, per_ha, study, factors))


def _county(
    areas: pd.DataFrame, zones: pd.DataFrame, study: Study, factors: Factors
) -> pd.DataFrame:
    settings, feedstock = (
        study.params.luc,
        study.feedstocks[chosen_case(study.params.luc).feedstock],
    )
    chosen = zones["crop"] == feedstock.soil_plant
    if not feedstock.tillage:
        removal = RESIDUE_REMOVAL * (feedstock.kind == "residue")
        chosen &= (zones["tillage"] == settings.tillage) & (zones["removal_share"] == removal)
    chosen &= zones["depth_cm"] == settings.depth_cm
    chosen &= zones["yield_trend"] == settings.yield_trend
    table = zones[chosen].astype({"prior_land_use": str}).set_index(["aez", "prior_land_use"])
    land = areas["land_type"].replace(SHRUB, "forest")
    rows = table.loc[list(zip(areas["aez"].astype(int), land, strict=True))].set_axis(areas.index)
    per_ha = pd.DataFrame(
        {
            "conversion_tc": rows["conversion_tco2e_per_ha"] / CO2_PER_C,
            "reversion_tc": rows["reversion_tco2e_per_ha"] / CO2_PER_C,
            "soil_loss_tc": rows["soc_loss_tc_per_ha_yr"] * luc.FACTOR_YEARS,
            "vegetation_tc": cleared_tc_per_ha(rows, study, factors) * (land == "forest"),
        },
        columns=_COLUMNS,
        dtype=float,
    )
    size = np.where(areas["land_type"] == SHRUB, factors["shrub_share_of_forest"], 1)
    return per_ha.mul(size, axis=0).assign(factor_basis="county")


def _from_set(
    areas: pd.DataFrame, name: str, table: pd.DataFrame | None, study: Study, factors: Factors
) -> pd.DataFrame:
    """Winrock's or Woods Hole's factors: the user's rows, then our back-calculated US ones."""
    known = _back_calculated(name, factors)
    if table is not None:
        given = _winrock(table) if name == "winrock" else _woods_hole(table, study, factors)
        stated = table["reversion_tco2e_per_ha"] / CO2_PER_C
        given = given.assign(reversion_tc=stated.fillna(given["reversion_tc"]))
        keys = [table["region"].map(region_code), table["land_type"]]
        # CCLUB takes the simple mean of a region's countries.
        means = given.dropna(subset="conversion_tc").groupby(keys).mean(skipna=False)
        known = pd.concat(
            [known.drop(means.index, errors="ignore"), means.assign(factor_basis="user")]
        )
    wanted = pd.MultiIndex.from_arrays([areas["region"].map(region_code), areas["land_type"]])
    per_ha = known.reindex(wanted).set_axis(areas.index)
    needed = per_ha["reversion_tc"].where(areas["reverts"], per_ha["conversion_tc"])
    excused = areas["land_type"].isin(_NOT_IN_WOODS_HOLE) & (name == "woods_hole")
    for row in areas[needed.isna() & ~excused & (areas["area_ha"] != 0)].itertuples():
        where = study.params.inputs.international_factors or "a table"
        raise InputError(
            f"{study.params.inputs.land_change} (inputs.land_change): "
            f"no {name} factor for {row.region} "
            f"{row.land_type}{' that reverts' if row.reverts else ''}. Add that row to {where} "
            "(inputs.international_factors), or choose the other set with "
            f"luc.{'domestic' if row.region == US else 'international'}_factors."
        )
    return per_ha.fillna({"factor_basis": "none"})


def _back_calculated(name: str, factors: Factors) -> pd.DataFrame:
    lands = [land for land in LAND_TYPES if f"{name}_us_{land}" in factors]
    index = pd.MultiIndex.from_product([[US], lands])
    carbon = pd.Series([factors[f"{name}_us_{land}"] / CO2_PER_C for land in lands], index)
    # A forest's total does not say how fast it would grow back.
    known = {"conversion_tc": carbon, "reversion_tc": carbon.drop((US, "forest"))}
    return pd.DataFrame(known).reindex(columns=_COLUMNS).assign(factor_basis="back_calculated")


def _winrock(table: pd.DataFrame) -> pd.DataFrame:
    first, middle, late = (table[name].to_numpy() for name in WINROCK)
    conversion = luc.winrock_tco2e_per_ha(first, middle, late)
    regrowth = luc.winrock_forest_reversion_tco2e_per_ha(middle, late)
    return pd.DataFrame(
        {
            "conversion_tc": conversion / CO2_PER_C,
            "reversion_tc": np.where(table["land_type"] == "forest", regrowth, conversion)
            / CO2_PER_C,
            "soil_loss_tc": table["soil_loss_tc_per_ha"],
            "burning_n2o_t": table["burning_n2o_kg_per_ha"] / KG_PER_T,
        }
    )


def _woods_hole(table: pd.DataFrame, study: Study, factors: Factors) -> pd.DataFrame:
    released = table["vegetation_tc_per_ha"].to_numpy() * factors["woods_hole_released_share"]
    soil = table["soil_loss_tc_per_ha"].to_numpy()
    growth, years = (
        table["growth_tc_per_ha_yr"].fillna(0).to_numpy(),
        study.params.forest.foregone_years,
    )
    conversion = luc.conversion_tc_per_ha(released, soil, growth, years)
    regrowth = luc.reversion_tc_per_ha(soil, growth, years)
    return pd.DataFrame(
        {
            "conversion_tc": conversion,
            "reversion_tc": np.where(table["land_type"] == "forest", regrowth, conversion),
            "soil_loss_tc": soil,
            "vegetation_tc": released,
        },
        table.index,
    )


def _burning(
    areas: pd.DataFrame, per_ha: pd.DataFrame, study: Study, factors: Factors
) -> pd.Series:
    where = study.params.luc.burning_n2o
    burns = ~areas["reverts"] & (where != "none") & ((areas["region"] != US) | (where == "all"))
    from_stock = luc.burning_n2o_t(
        per_ha["vegetation_tc"].to_numpy(float),
        areas["land_type"].isin(["forest", SHRUB]).to_numpy(),
        areas["aez"].replace(ALL_ZONES, "nan").to_numpy(float),
        factors,
    )
    return per_ha["burning_n2o_t"].fillna(pd.Series(from_stock, areas.index)).where(burns, 0.0)
