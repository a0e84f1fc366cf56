"""Share a field's emissions between a grain and its residue by mass."""

import numpy as np

from countyghg.core.catalog import PARTNERS
from countyghg.core.group import Group
from countyghg.core.inventory import Value
from countyghg.farm.model.lines import OF_THE_PLACE

GRAIN, RESIDUE = PARTNERS  # one pair, the grain first
PREFIX = "partner_"


def partner_shares(
    residue_per_grain: Value, grain_t: Value, residue_t: Value
) -> tuple[Value, Value]:
    """How much of the other's inventory a tonne of grain, and of residue, carries for its own.

    On a field that gives both, every tonne carries the same (CUBE B.3 and B.4). Grain from the
    county's other fields is untouched, so the county's emissions stay what they were.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        county_ratio = np.where(residue_t == 0, 0.0, residue_t / grain_t)
    # With no tonnage to go by, every field gives both, as in CUBE.
    county_ratio = np.where(np.isfinite(county_ratio), county_ratio, residue_per_grain)
    grain_part = 1 / (1 + np.maximum(residue_per_grain, county_ratio))
    return grain_part * county_ratio, grain_part


def partner(group: Group) -> Group:
    """The other product of the same fields. Its yield moves with the group's own."""
    sites = {
        name.removeprefix(PREFIX): column
        for name, column in group.sites.items()
        if name.startswith(PREFIX)
    }
    sites |= {name: group.sites[name] for name in OF_THE_PLACE if name in group.sites}
    sites["yield_t_per_ha"] = group.sites["yield_t_per_ha"] * sites["yield_ratio"]
    assert group.partner is not None
    return group._replace(feedstock=group.partner, partner=group.feedstock, sites=sites)
