"""Bounds and Monte Carlo."""

from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field

from countyghg.core.catalog import SCENARIO_NAMES
from countyghg.params.section import Section, among, as_list

MAX_DRAWS = 100_000


def _within_limit(draws: int) -> int:
    if not 2 <= draws <= MAX_DRAWS:
        raise ValueError(f"the limit is 2 to {MAX_DRAWS:,} draws. Give a number in that range")
    return draws


class Uncertainty(Section):
    """Bounds and Monte Carlo."""

    draws: Annotated[int, AfterValidator(_within_limit)] = Field(
        1000, description=f"Monte Carlo draws, at most {MAX_DRAWS:,}"
    )
    seed: int = Field(0, ge=0, description="Seed of the draws")
    spread: float = Field(
        1.0, ge=0, le=1, description="Share of every range that is kept; 0 collapses them all"
    )
    scenarios: Annotated[
        tuple[str, ...], BeforeValidator(as_list), among("scenario", SCENARIO_NAMES)
    ] = Field((), description="Scenarios to analyse; empty for all that are computed")
