"""The whole set of parameters."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from countyghg.core.catalog import FEEDSTOCK_NAMES, SCENARIO_NAMES
from countyghg.core.practices import LABELS, parsed
from countyghg.params.bioeconomy import Bioeconomy
from countyghg.params.forest import Forest
from countyghg.params.grid import Grid
from countyghg.params.inputs import Inputs
from countyghg.params.luc import Luc
from countyghg.params.maps import Maps
from countyghg.params.plant import Plant
from countyghg.params.read import Read
from countyghg.params.section import Names, Section, among, as_list
from countyghg.params.soil import Soil
from countyghg.params.supply_chain import SupplyChain
from countyghg.params.uncertainty import Uncertainty
from countyghg.params.zones import Zones


def _as_override(value: Any) -> Any:
    if value is None or isinstance(value, bool):
        raise ValueError("give a number")
    return value if isinstance(value, dict | Override) else {"value": value}


def _as_shares(value: Any) -> dict[str, float]:
    shares = parsed(value if isinstance(value, dict | list | tuple) else as_list(str(value)))
    return {name: share for name, share in shares.items() if share}


def _in_order(names: tuple[str, ...]) -> tuple[str, ...]:
    return (
        *(name for name in FEEDSTOCK_NAMES if name in names),
        *sorted({*names} - {*FEEDSTOCK_NAMES}),
    )


class Override(Section):
    """A user's value or range for a factor, in the factor's own unit."""

    value: float | None = None
    low: float | None = None
    high: float | None = None
    distribution: Literal["triangular", "uniform", "normal", "lognormal"] | None = None
    from_table: bool = False  # private: marks the rows of `inputs.factors`


class Totals(Section):
    """Sums over counties and feedstocks."""

    grain_share: float = Field(
        0.0, ge=0, le=1, description="Share of the grain harvest counted in the `all` rows"
    )


class Params(Section):
    scenarios: Annotated[
        tuple[str, ...], BeforeValidator(as_list), among("scenario", SCENARIO_NAMES)
    ] = Field(SCENARIO_NAMES, min_length=1, description="Scenarios to compute")
    feedstocks: Annotated[Names, AfterValidator(_in_order)] = Field(
        (), description="Feedstocks to compute; empty for all"
    )
    factor_set: Literal["bt16", "greet2021", "greet2023"] | None = Field(
        None, description="Emission factors for every scenario; null for each scenario's own"
    )
    gwp: Literal["ar4", "ar5", "ar6", "ar4_20yr", "ar4_500yr"] = Field(
        "ar5", description="Warming potentials of N2O and CH4; 100 years unless named"
    )
    n2o_rates: Literal["single", "wet_dry"] = Field(
        "single", description="Direct field N2O: one rate, or the IPCC's of 2019 by climate"
    )
    practices: Annotated[dict[str, float], BeforeValidator(_as_shares)] = Field(
        {}, description=f"Share of the area that takes up each of {', '.join(LABELS)}"
    )
    factors: dict[str, Annotated[Override, BeforeValidator(_as_override)]] = Field(
        {}, description="Your own factors by key: a number, or value, low, high and distribution"
    )
    inputs: Inputs = Inputs()
    read: Read = Read()
    totals: Totals = Totals()
    maps: Maps = Maps()
    grid: Grid = Grid()
    soil: Soil = Soil()
    forest: Forest = Forest()
    luc: Luc = Luc()
    supply_chain: SupplyChain = SupplyChain()
    uncertainty: Uncertainty = Uncertainty()
    plant: Plant = Plant()
    bioeconomy: Bioeconomy = Bioeconomy()
    zones: Zones = Zones()

    def pick(self, keys: tuple[str, ...]) -> dict[str, Any]:
        """The values at some dotted keys, as plain JSON values."""
        plain = self.model_dump(mode="json")
        picked = {}
        for key in keys:
            picked[key] = plain
            for part in key.split("."):
                picked[key] = picked[key][part]
        return picked
