"""The columns that say how a crop is grown."""

from countyghg.columns.registry import Column
from countyghg.core.catalog import PUMP_FUELS
from countyghg.core.practices import LABELS, OTHER_PRACTICES, added_share


def _basis(name: str, what: str) -> Column:
    return Column(f"{name}_basis", "string", "", f"With surveyed practice, the source of {what}")


# Shown beside the results.
PRACTICE = (
    Column("nitrogen_kg_per_ha", "float", "kg N/ha", "Fertilizer N per planted area and year"),
    Column("survey_nitrogen_kg_per_ha", "float", "kg N/ha", "A grain's surveyed rate, to compare"),
    Column(
        "irrigated_share",
        "float",
        "share",
        "Part of the grain's area that is irrigated; null without surveyed practice",
    ),
    _basis("nitrogen", "the nitrogen rate"),
    _basis("irrigation", "the irrigated share"),
)
BASES = (
    _basis("mineral", "the P and K rates"),
    _basis("manure", "the manure rate"),
    _basis("lime", "the lime rate"),
    _basis("fuel", "field and drying fuel"),
    _basis("pesticide", "the pesticide rates"),
    _basis("tillage", "`tillage_share`"),
)
# In `sites` alone.
DETAILS = (
    *BASES,
    Column("surveyed_tillage_share", "float", "share", "`tillage_share`, before any of your own"),
    *(
        Column(
            added_share(name), "float", "share", f"Part of the area that takes up {LABELS[name]}"
        )
        for name in OTHER_PRACTICES
    ),
    Column("pump_head_m", "float", "m", "Lift and pressure of the county's irrigation water"),
    *(
        Column(f"pump_{fuel}_share", "float", "share", f"Part of the pumping done with {fuel}")
        for fuel in PUMP_FUELS
    ),
    *(
        Column(
            f"{name}_climate_share",
            "float",
            "share",
            f"Part that takes the IPCC's {name} N2O rates; 0 unless `n2o_rates` is `wet_dry`",
        )
        for name in ("wet", "dry")
    ),
)
