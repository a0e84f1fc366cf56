"""The pathways on GREET 2023's own farms and grid, to set beside its results."""

from countyghg.core import units
from countyghg.core.catalog import FARM_FLOWS
from countyghg.core.factors import values
from countyghg.core.group import Group
from countyghg.core.inventory import Factors, Line
from countyghg.core.pathways import pathway_for
from countyghg.core.study import Study
from countyghg.farm.model.lines import farm_lines
from countyghg.fuel.model.crop import CROP, relabelled
from countyghg.fuel.model.life_cycle import LOGISTICS, g_per_mj
from countyghg.fuel.model.pathway import with_fuel
from countyghg.fuel.stages.land import both_parts
from countyghg.fuel.stages.mill import Mill, plant_factors

_US_MIX_KGCO2E_PER_KWH = 0.4395  # GREET 2023: Electric B222:C222
# GREET gives fuels in Btu. The liquids are by its Fuel_Specs, in Btu/gal.
_PER_BTU = {
    "diesel": units.L_PER_GAL / 128_450,
    "gasoline": units.L_PER_GAL / 116_090,
    "lpg": units.L_PER_GAL / 84_950,
    "natural_gas": units.MJ_PER_BTU,
    "electricity": units.MJ_PER_BTU / units.MJ_PER_KWH,
}


def life_cycle_g_per_mj(
    name: str, feedstock: str, land_g_per_mj: float | None, given: Study
) -> float:
    """With the land-use change given, or else with both parts of the pathway's published one."""
    study = given.as_published(factor_set="greet2023", gwp="ar6")
    pathway = pathway_for(study, feedstock, name=name)
    factors = values(plant_factors(study)) | {"electricity_ghg": _US_MIX_KGCO2E_PER_KWH}
    mill = Mill(study.feedstocks[feedstock], pathway, {}, {})
    lines, _ = mill.lines(_delivered(feedstock, study, factors), factors)
    if land_g_per_mj is None:
        domestic, abroad, _ = both_parts(feedstock, pathway, study, None)
        land_g_per_mj = float(domestic or 0) + float(abroad or 0)
    return float(g_per_mj(lines, with_fuel(pathway.fuel, factors))) + land_g_per_mj


def _delivered(feedstock: str, study: Study, factors: Factors) -> list[Line]:
    """GREET's farm inputs through our farm calculation, and its own storage and haul."""
    crop = study.feedstocks[feedstock]
    [row] = [x for x in study.tables.rows("definitions/greet_farms") if x["feedstock"] == feedstock]
    t_each = units.T_PER_DRY_TON * (crop.dry_ton_per_bu(factors) if row["per"] == "bu" else 1)
    budget = {"yield_t_per_ha": 1.0}
    for flow in FARM_FLOWS:
        grams = float(row.get(f"{flow}_g", 0))
        amount = float(row[f"{flow}_btu"]) * _PER_BTU[flow] if flow in _PER_BTU else grams / 1000
        if amount:
            budget |= {f"{flow}_per_ha": 0.0, f"{flow}_per_t": amount / t_each}
    farm = farm_lines(Group(crop, "conventional", budget, study.params.supply_chain), factors)
    hauled_kg = float(row["storage_and_haul_gco2e"]) / units.G_PER_KG / t_each
    return [*(relabelled(line, CROP) for line in farm), Line(LOGISTICS, "co2", hauled_kg)]
