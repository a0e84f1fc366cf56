"""What the codes in the layers mean, in words for people who will not open the manual."""

from collections.abc import Mapping
from typing import Any

from countyghg.core.embedded import rows

_SUPPLIED = {
    "user": ("supplied", "From the files given to this run"),
    "mixed": ("mixed", "Differs between the zone's counties"),
}


def _codes(column: str) -> dict[str, tuple[str, str]]:
    listed = [row for row in rows("definitions/codes") if row["column"] == column]
    return {row["code"]: (row["kind"], row["meaning"]) for row in listed}


MISSING = {code: meaning for code, (_, meaning) in _codes("missing_reason").items()}
_YIELDS = _codes("yield_basis") | _SUPPLIED
# Nobody measures the residue that could be taken: it is a ratio times the grain.
_RESIDUES = {
    f"residue_of_{basis}": (
        "proxy" if kind == "proxy" else "modelled",
        "A share of the residue of the grain, whose yield is "
        + ("a proxy" if kind == "proxy" else kind),
    )
    for basis, (kind, _) in _YIELDS.items()
}

# Each column that says where an input comes from: its name, and each value's kind and meaning.
INPUTS = {
    "yield_basis": ("Yield", _YIELDS | _RESIDUES),
    "production_basis": ("Tonnage", _codes("production_basis") | _SUPPLIED),
    "budget_basis": ("Fuel and chemicals", _codes("budget_basis") | _SUPPLIED),
    "nitrogen_basis": ("Nitrogen", _codes("nitrogen_basis") | _SUPPLIED),
    "irrigation_basis": ("Irrigation", _codes("irrigation_basis") | _SUPPLIED),
    "haul_basis": ("Haul", _codes("haul_basis") | _SUPPLIED),
    "soc_basis": ("Soil carbon", _codes("soc_basis") | _SUPPLIED),
}


def soil_words(choices: Mapping[str, Any]) -> str:
    """What the soil term is, from the run's parameters under `soil`."""
    if not choices:
        return ""
    year = choices.get("years_since_conversion")
    when = f"in year {year}" if year else f"averaged over {choices['horizon_years']} years"
    return f"Soil carbon is the change to {choices['depth_cm']} cm, {when}."
