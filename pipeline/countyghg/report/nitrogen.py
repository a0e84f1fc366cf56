"""Say when a grain's result rests on a BT16 nitrogen rate that is far from the surveys'."""

from collections.abc import Mapping, Sequence
from typing import Any

FAR = 0.3
RATE, SURVEYED = "nitrogen_kg_per_ha", "survey_nitrogen_kg_per_ha"
BT16_BASES = ("bt16", "bt16_conventional", "nearest_region")
COLUMNS = (RATE, SURVEYED, "budget_basis")


def is_far(rate: Any, surveyed: Any) -> Any:
    return abs(rate - surveyed) > FAR * surveyed


def warning(rows: Sequence[Mapping[str, Any]], these: str = "these rows") -> str:
    """One line about the row that is furthest off, if any is."""
    far = [
        row
        for row in rows
        if row[SURVEYED] and row["budget_basis"] in BT16_BASES
        if row[RATE] is not None and is_far(row[RATE], row[SURVEYED])
    ]
    if not far:
        return ""
    row = max(far, key=lambda row: abs(row[RATE] - row[SURVEYED]))
    place = row.get("zone_id") or "{name}, {state}".format(**row)
    more = f"; {len(far):,} of {these} are over {FAR:.0%} off" if len(far) > 1 else ""
    return (
        f"BT16's nitrogen for {row['feedstock']} in {place} ({row['tillage']}) is "
        f"{row[RATE]:.0f} kg/ha, where the surveys give {row[SURVEYED]:.0f}{more}. "
        "The scenario `recent` follows the surveys."
    )
