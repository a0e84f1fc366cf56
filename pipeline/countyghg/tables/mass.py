"""Users' masses and yields as dry tonnes."""

import pandas as pd

from countyghg.core import units
from countyghg.core.catalog import Catalog
from countyghg.core.factors import load_factors, values
from countyghg.core.study import Study
from countyghg.tables.spec import Field
from countyghg.tables.table import Table

MOISTURE = Field(
    "moisture",
    "percent",
    "Percent of the wet weight. If empty, weights are dry and bushels at market moisture",
    aliases=("moisture content",),
    required=False,
    high=90,
)
HA_PER_UNIT = {"ha": 1.0, "ac": units.HA_PER_ACRE}
T_PER_UNIT = {
    "t": 1.0,
    "dry_t": 1.0,
    "ton": units.T_PER_DRY_TON,
    "dry_ton": units.T_PER_DRY_TON,
    "kg": 1 / units.KG_PER_T,
    "lb": units.KG_PER_LB / units.KG_PER_T,
}
_MOST_T = 5e7  # several times the harvest of any county


def lb_per_bu(catalog: Catalog) -> dict[str, float]:
    return {name: each.lb_per_bu for name, each in catalog.feedstocks.items() if each.lb_per_bu}


def dry_t_per_bu(study: Study) -> dict[str, float]:
    factors = values(load_factors(study, "bushels"))
    return {
        c: study.feedstocks[c].dry_ton_per_bu(factors) * units.T_PER_DRY_TON
        for c in lb_per_bu(study)
    }


def dry_t_per_unit(table: Table, unit: pd.Series, study: Study) -> pd.Series:
    """Dry tonnes in one of each row's mass unit, at its `moisture` (percent) if it has one."""
    feedstock = table.frame["feedstock"]
    moisture = _moisture(table)
    is_bushel = unit == "bu"
    table.refuse(
        is_bushel & ~feedstock.isin(lb_per_bu(study)),
        "{feedstock} is not measured in bushels. Give it in dry tons or tonnes.",
    )
    table = table.assign(unit=table.frame.get("unit", unit))
    table.refuse(
        unit.str.startswith("dry") & (moisture > 0),
        "the unit {unit} is dry, yet a moisture is given. Remove it, or use t/ha or ton/ac.",
    )
    table.refuse(
        (unit == "ton") & moisture.isna(),
        "{unit} could be wet or dry. Write dry_ton/ac, or add a moisture column.",
    )
    bushel_t = feedstock.map(lb_per_bu(study)).astype(float) * T_PER_UNIT["lb"]
    weighed_t = unit.map(T_PER_UNIT).astype(float).fillna(bushel_t)
    dry_t = weighed_t * (1 - moisture.fillna(0))
    return dry_t.mask(is_bushel & moisture.isna(), feedstock.map(dry_t_per_bu(study)).astype(float))


def _moisture(table: Table) -> pd.Series:
    percent = table.frame.get("moisture", pd.Series(float("nan"), table.frame.index))
    # No crop is under 1% water, so 0.155 can only mean 15.5%.
    is_share = (percent > 0) & (percent < 1)
    table.report.add("recoded", "moisture under 1 read as a share", percent.index[is_share])
    return percent.where(is_share, percent / 100)


def dry_t_per_ha(table: Table, study: Study) -> pd.Series:
    """The `yield` of each row, from its `unit`. An impossible one is refused."""
    unit = table.frame["unit"]
    mass, area = unit.str.replace("/.*", "", regex=True), unit.str[-2:]
    per_ha = dry_t_per_unit(table, mass, study) / area.map(HA_PER_UNIT).astype(float)
    return possible(table, table.frame["yield"] * per_ha, study)


def possible(table: Table, yield_t_per_ha: pd.Series, study: Study) -> pd.Series:
    most = (
        table.frame["feedstock"]
        .map({n: f.most_t_per_ha for n, f in study.feedstocks.items()})
        .astype(float)
    )
    table.assign(found=yield_t_per_ha, most=most).refuse(
        yield_t_per_ha > most,
        "a {feedstock} yield of {found:,.1f} dry t/ha is impossible (the limit is {most:g}). "
        "Check the number and its unit.",
    )
    return yield_t_per_ha


def at_odds(per_area: pd.Series, area: pd.Series, total: pd.Series) -> pd.Series:
    """Where a yield and its area miss their production by more than rounding could."""
    return (area >= 10) & ((per_area * area - total).abs() > 0.1 * total)


def check_tonnage(table: Table) -> None:
    table.refuse(
        table.frame["production_t"] > _MOST_T,
        "{production_t:,.0f} dry t is more than any county produces. Check it and its unit.",
    )
