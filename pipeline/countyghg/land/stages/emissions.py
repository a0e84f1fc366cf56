"""The emissions of a case: areas times factors, and their sums per unit of fuel."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from countyghg.core.catalog import NOTICE
from countyghg.core.factors import load_factors, values
from countyghg.core.study import Study
from countyghg.core.units import CO2_PER_C, L_PER_GAL
from countyghg.engine.graph import LUC_TOPICS
from countyghg.land.model import luc
from countyghg.land.read.land_change import LAND_TYPES, US
from countyghg.land.stages.areas import converted_areas, zone_shares
from countyghg.land.stages.factors import factors_for
from countyghg.land.stages.published import CASES, Published, cclub_result, chosen_case, table_7

Read = Callable[..., pd.DataFrame]  # of a layer, and optionally its columns
_N2O = {"soil_n2o_tco2e": "soil loss", "burning_n2o_tco2e": "burning"}
_SUMMED = ["area_ha", "carbon_tc", *_N2O]
SCOPES = ("domestic", "international")
# Settings that CCLUB's published figures were not computed for.
_NOT_PUBLISHED = {
    "luc": ("aez_mean", "soil_n2o", "n2o_soil_loss", "burning_n2o"),
    "forest": ("roots", "foregone_years"),
}
_SAFE_YEARS = (25, 35)  # CCLUB's advice, since the soil and Winrock factors span 30


def luc_factors(study: Study) -> dict[str, float]:
    factors = values(load_factors(study, *LUC_TOPICS))
    return factors | {"ethanol_mj_per_gal": factors["ethanol_mj"] * L_PER_GAL}


def emissions(study: Study, read: Read) -> pd.DataFrame:
    """The rows of the `luc` layer."""
    factors = luc_factors(study)
    shares = zone_shares(read("counties", ["fips", "aez", "area_ha"]), read("forest_carbon"), study)
    areas = converted_areas(study, shares)
    carbon = factors_for(areas, read("aez_factors"), study, factors)
    soil_loss_tc, reverts = carbon["soil_loss_tc"].to_numpy(float), areas["reverts"].to_numpy()
    soil_n2o = luc.soil_n2o_t(soil_loss_tc, factors, reverts)
    per_ha = pd.DataFrame(
        {
            "carbon_tc": carbon["reversion_tc"].where(reverts, carbon["conversion_tc"]),
            "soil_n2o_tco2e": soil_n2o * factors["n2o_ghg"] if study.params.luc.soil_n2o else 0.0,
            "burning_n2o_tco2e": carbon["burning_n2o_t"] * factors["n2o_ghg"],
        }
    )
    amounts = per_ha.mul(areas["area_ha"], axis=0).where(areas["area_ha"] != 0, 0.0, axis=0) + 0.0
    rows = pd.concat([areas, amounts, carbon["factor_basis"]], axis=1)
    return rows.sort_values(["region", "aez", "land_type"], ignore_index=True)


def summary(rows: pd.DataFrame, study: Study) -> dict[str, Any]:
    """The result as plain values. A sum leaves out what is unknown, and a note says so."""
    case = chosen_case(study.params.luc)
    scopes = dict(
        zip(SCOPES, (rows[rows["region"] == US], rows[rows["region"] != US]), strict=True)
    )
    cited = {
        scope: figure
        for scope, part in scopes.items()
        if part.empty and (figure := cclub_result(study, scope))
    }
    table = _by_land_type(scopes, cited, study)
    whole = table[table["land_type"] == "all"].set_index("scope")["result_basis"]
    g_per_mj = table.set_index(["scope", "land_type"])["g_per_mj"].astype(object)
    g_per_mj = g_per_mj.where(g_per_mj.notna(), None)
    published = table_7(case.name, study.params.luc.tillage) if case == CASES[case.name] else None
    table["published_g_per_mj"] = [
        published[f"{row.scope}_g_per_mj"] if published and row.land_type == "all" else np.nan
        for row in table.itertuples()
    ]
    return {
        "case": case.name if published else None,
        "label": case.label,
        "feedstock": case.feedstock,
        "fuel_gal_per_yr": case.fuel_gal_per_yr,
        **{f"{scope}_g_per_mj": g_per_mj[scope, "all"] for scope in table["scope"].unique()},
        **{f"{scope}_basis": basis if pd.notna(basis) else None for scope, basis in whole.items()},
        "sources": {scope: figure.source for scope, figure in cited.items()},
        "by_land_type": g_per_mj["domestic"].drop("all").to_dict(),
        "international_by_land_type": g_per_mj["international"].drop("all").to_dict(),
        "published": published,
        "rows": table.astype(object).where(table.notna(), None).to_dict("records"),
        "notes": [*_published_notes(cited, study), *_notes(rows, cited, study)],
    }


def _by_land_type(
    scopes: Mapping[str, pd.DataFrame], cited: Mapping[str, Published], study: Study
) -> pd.DataFrame:
    rows = pd.concat(scopes.values())
    sums = []
    for scope, part in scopes.items():
        lands = {land: part[part["land_type"] == land] for land in LAND_TYPES}
        sums += [_sum(scope, land, own) for land, own in lands.items() if len(own)]
        sums.append(_sum(scope, "all", part))
    is_whole = all(part["carbon_tc"].notna().any() for part in scopes.values())
    table = pd.DataFrame([*sums, _sum("total", "all", rows if is_whole else rows[:0])])

    carbon = table["carbon_tc"] * CO2_PER_C
    n2o = table[list(_N2O)].sum(axis=1, min_count=1)
    n2o = n2o.mask((n2o == 0) & table[list(_N2O)].isna().any(axis=1))
    total = carbon + n2o.fillna(0)
    years, gallons = (
        study.params.luc.amortization_years,
        chosen_case(study.params.luc).fuel_gal_per_yr,
    )
    mj_per_gal = luc_factors(study)["ethanol_mj_per_gal"]
    basis = pd.Series("recomputed", table.index).where(total.notna())
    *parts, both = table.index[table["land_type"] == "all"]
    for scope, row in zip(SCOPES, parts, strict=True):
        if scope in cited:
            total[row] = cited[scope].g_per_gal / luc.g_per_gal(np.array(1.0), years, gallons)
            basis[row] = "published"
    if cited and total[parts].notna().all():
        total[both] = total[parts].sum()
        basis[both] = "published" if len(cited) == len(SCOPES) else "partly_published"
    return table.drop(columns="basis").assign(
        carbon_tco2e=carbon,
        total_tco2e=total,
        total_tco2e_per_yr=total / years,
        g_per_gal=luc.g_per_gal(total, years, gallons),
        carbon_g_per_mj=luc.g_per_gal(carbon, years, gallons) / mj_per_gal,
        n2o_g_per_mj=luc.g_per_gal(n2o, years, gallons) / mj_per_gal,
        g_per_mj=luc.g_per_gal(total, years, gallons) / mj_per_gal,
        factor_basis=table["basis"],
        result_basis=basis,
    )


def _sum(scope: str, land_type: str, rows: pd.DataFrame) -> Mapping[str, Any]:
    # N2O is not counted for land whose carbon is not.
    counted = rows[_SUMMED].mask(rows["carbon_tc"].isna(), axis=0).assign(area_ha=rows["area_ha"])
    basis = "+".join(sorted(set(rows["factor_basis"]))) or None
    return {"scope": scope, "land_type": land_type, **counted.sum(min_count=1), "basis": basis}


def _published_notes(cited: Mapping[str, Published], study: Study) -> list[str]:
    notes = [
        f"The {scope} part is published, not recomputed: {figure.source}. "
        "Give its areas in inputs.land_change to recompute it."
        for scope, figure in cited.items()
    ]
    changed = [
        f"{name}.{key}"
        for name, keys in _NOT_PUBLISHED.items()
        for key in keys
        if getattr(section := getattr(study.params, name), key) != getattr(type(section)(), key)
    ]
    if cited and changed:
        notes.append(f"A published figure does not follow {', '.join(changed)}.")
    return notes


def _notes(rows: pd.DataFrame, cited: Mapping[str, Published], study: Study) -> list[str]:
    def named(part: pd.DataFrame) -> str:
        places = np.where(part["region"] == US, "US ", "international ")
        return ", ".join(sorted(set(places + part["land_type"])))

    notes = []
    if rows["area_basis"].str.endswith("_spread").any():
        notes.append("US totals are spread over zones by our rule, not by GTAP.")
    if (rows["area_basis"].str.startswith("user")).any() and not study.params.luc.fuel_gal_per_yr:
        notes.append(
            f"Your areas are divided by the fuel of case {study.params.luc.case}. "
            "Set luc.fuel_gal_per_yr if they go with another volume."
        )
    if (rows["factor_basis"] == "back_calculated").any():
        notes.append(
            f"The US {study.params.luc.domestic_factors} factors are back-calculated from CCLUB's "
            "results for grain: no setting changes them, and agreeing with CCLUB proves nothing."
        )
    gains = (rows["factor_basis"] == "county") & (rows["area_ha"] > 0) & (rows["carbon_tc"] < 0)
    if gains.any() and study.params.luc.yield_trend == "rising":
        notes.append("Part of the soil's gain is rising yields: compare luc.yield_trend=constant.")
    unknown = rows["carbon_tc"].isna()
    if unknown.any():
        notes.append(f"Left out, for want of a Woods Hole factor: {named(rows[unknown])}.")
    for column, cause in _N2O.items():
        if len(part := rows[rows[column].isna() & ~unknown]):
            notes.append(f"N2O from {cause} is unknown and left out for: {named(part)}.")
    if not (rows["region"] == US).any() and "domestic" not in cited:
        notes.append("The US part needs US rows in inputs.land_change.")
    if (rows["region"] == US).all() and "international" not in cited:
        notes.append(
            "The international part is not recomputed: supply rows abroad in inputs.land_change, "
            "and inputs.international_factors."
        )
    if not _SAFE_YEARS[0] <= study.params.forest.foregone_years <= _SAFE_YEARS[1]:
        notes.append("Soil and Winrock factors span 30 years, whatever forest.foregone_years is.")
    return [*notes, NOTICE]
