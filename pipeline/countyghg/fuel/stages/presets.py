"""The eight scenarios of the BESS guide, with a user's changes."""

from functools import cache
from typing import Any

from countyghg.core.catalog import MILL_GRAIN
from countyghg.core.embedded import rows
from countyghg.core.errors import unknown
from countyghg.core.factors import Factor, load_factors, values
from countyghg.core.inventory import Factors
from countyghg.core.pathways import ETHANOL
from countyghg.core.study import Study
from countyghg.engine.graph import MODEL_TOPICS
from countyghg.fuel.model import life_cycle
from countyghg.fuel.model.crop import grain_t_per_ha, irrigation_l_per_ha
from countyghg.fuel.model.design import Design, settle
from countyghg.fuel.model.feedlot import dry_mill_needs
from countyghg.fuel.model.pathway import with_fuel
from countyghg.fuel.stages import tables

_GROUPS = {"crop", "biorefinery", "feedlot"}


@cache
def presets() -> dict[str, Design]:
    table = rows("definitions/plant_presets")
    names = [name for name in table[0] if name not in ("key", "source")]
    return {name: {row["key"]: _setting(row[name]) for row in table} for name in names}


@cache
def modern_mill() -> Design:
    """GREET's dry mill. Water, the herd and its hauls are those of BESS's largest survey."""
    own = {row["key"]: _setting(row["value"]) for row in rows("definitions/modern_mill")}
    return {**presets()["midwest-rfa"], **own}


def _setting(text: str) -> float | str:
    return float(text) if text[0].isdigit() else text


def preset(name: str) -> Design:
    if name not in presets():
        raise unknown("preset", name, presets())
    return presets()[name]


def bess_factors(study: Study) -> dict[str, Factor]:
    """The guide's own factors and warming potentials, whatever set the counties use."""
    return load_factors(study, *MODEL_TOPICS, "plant", "bess", sets=("bess", "ar4"))


def bess_values(table: dict[str, Factor], drawn: Factors | None = None) -> Factors:
    factors = values(table, drawn)
    grid = {f"electricity_{x}": factors[f"bess_grid_{x}"] for x in ("ghg", "fossil")}
    return with_fuel(ETHANOL, factors | grid)


def given_settings(study: Study) -> dict[str, Any]:
    groups = study.params.plant.model_dump(include=_GROUPS, exclude_none=True)
    return {f"{group}.{key}": value for group in groups for key, value in groups[group].items()}


def settled(base: Design, given: Design, factors: Factors) -> Design:
    loops = {True: preset("nebraska-closed-loop"), False: preset("nebraska-wet")}
    return settle(base, given, loops, factors)


def evaluate(name: str, study: Study) -> tables.Rows:
    """The results of one preset."""
    table = bess_factors(study)
    factors = bess_values(table)
    given = given_settings(study)
    design = settled(preset(name), given, factors)
    lines = life_cycle.preset_lines(study.feedstocks[MILL_GRAIN], design, factors)

    litres = study.params.plant.capacity_million_l * 1e6
    grain_t = litres * life_cycle.grain_t_per_l(design, factors)
    land_ha = grain_t / grain_t_per_ha(design, factors)
    summary = {
        "plant": name,
        "feedstock": MILL_GRAIN,
        **life_cycle.performance(lines, factors, litres, grain_t, land_ha),
        "grain_wet_t_per_yr": grain_t / factors["plant_grain_dry_matter"],
        "irrigation_million_l_per_yr": land_ha * irrigation_l_per_ha(design) / 1e6,
        **dry_mill_needs(design, factors, litres),
    }
    changed = [
        *tables.changed_capacity(study),
        *tables.changed_settings(preset(name), design, given),
        *tables.changed_factors(bess_factors(study.changed(factors={})), table),
    ]
    inventory = tables.inventory(lines, factors, table, litres, _gas_shares(study))
    return tables.Rows([summary], tables.named(name, inventory), tables.named(name, changed), [])


def idle_factors(names: list[str], study: Study) -> list[str]:
    """The factors that the user set, and that change the result of none of these presets."""
    results = {name: evaluate(name, study).summary for name in names}

    def is_idle(key: str) -> bool:
        others = {other: given for other, given in study.params.factors.items() if other != key}
        without = study.changed(factors=others)
        return all(evaluate(name, without).summary == results[name] for name in names)

    return [key for key in study.params.factors if is_idle(key)]


def _gas_shares(study: Study) -> dict[str, dict[str, float]]:
    """The part of each flow's CO2e that each gas makes."""
    gwp = values(bess_factors(study.changed(factors={})))
    shares = {}
    for row in rows("definitions/bess_gases"):
        weighted = {gas: float(row[gas]) * gwp[f"{gas}_ghg"] for gas in tables.GASES}
        shares[row["flow"]] = {gas: part / sum(weighted.values()) for gas, part in weighted.items()}
    return shares
