"""The units in which intensities can be reported."""

from typing import NamedTuple

from countyghg.core.catalog import Catalog
from countyghg.core.errors import InputError, unknown
from countyghg.core.factors import published_factors
from countyghg.core.units import G_PER_KG, T_PER_DRY_TON


class Unit(NamedTuple):
    name: str
    suffix: str  # of the columns that hold it
    label: str


UNITS = {
    unit.name: unit
    for unit in (
        Unit("kg/t", "_kgco2e_per_t", "kg CO2e per dry tonne"),
        Unit("g/dry_ton", "_gco2e_per_dry_ton", "g CO2e per dry ton"),
        Unit("g/bu", "_gco2e_per_bu", "g CO2e per bushel"),
        Unit("g/MJ", "_gco2e_per_mj", "g CO2e per MJ of feedstock"),
    )
}
_SPELLINGS = {name.lower(): name for name in UNITS} | {"g/dt": "g/dry_ton", "g/bushel": "g/bu"}


def get_unit(name: str) -> Unit:
    spelling = "_".join(name.lower().replace("-", " ").split())
    if spelling not in _SPELLINGS:
        raise unknown("unit", name, UNITS)
    return UNITS[_SPELLINGS[spelling]]


def feedstocks_in(unit: Unit, catalog: Catalog) -> list[str]:
    return catalog.feedstocks.of_kind("grain") if unit.name == "g/bu" else list(catalog.feedstocks)


def per_kg_per_t(
    unit: Unit, feedstock: str, catalog: Catalog, overrides: dict[str, float] | None = None
) -> float:
    """What 1 kg CO2e/t of a feedstock is in another unit. `overrides` are the run's factors."""
    if unit.name == "kg/t":
        return 1.0
    if unit.name == "g/dry_ton":
        return G_PER_KG * T_PER_DRY_TON
    if feedstock not in feedstocks_in(unit, catalog):
        raise InputError(f"{feedstock} has no value in {unit.name}. Use kg/t or g/dry_ton.")
    table = published_factors(catalog.tables, "bushels", "heating_values", "cube", "cube_sites")
    factors = {key: factor.value for key, factor in table.items()} | (overrides or {})
    if unit.name == "g/bu":
        return G_PER_KG * T_PER_DRY_TON * catalog.feedstocks[feedstock].dry_ton_per_bu(factors)
    kind = catalog.feedstocks[feedstock].kind
    mj_per_kg = factors[catalog.feedstocks[feedstock].factor_key("heating_value", factors)]
    if factors.get("is_torrefied") and kind != "grain":
        mj_per_kg *= factors["torrefied_energy_yield"] / (1 - factors["torrefaction_loss"])
    return 1 / mj_per_kg
