"""Your own polygons."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from countyghg.core.catalog import SCENARIO_NAMES, shown_in
from countyghg.params.read import Text
from countyghg.params.section import Names, Section, among, as_list


class Zones(Section):
    """What is computed for the polygons of `inputs.zones`."""

    id: Text = Field(None, description="Attribute that holds the ids; null for zone_id or id")
    feedstocks: Names = Field(
        (),
        description="For zones that name no feedstock; empty for `feedstocks`, or else for "
        + ", ".join(shown_in("zones")),
    )
    scenarios: Annotated[
        tuple[str, ...], BeforeValidator(as_list), among("scenario", SCENARIO_NAMES, reorder=False)
    ] = Field((), description="Empty for outlook-2040 (recent for grain alone) and bc1-2040")
    weight: Literal["area", "production"] = Field(
        "area", description="Weight of a zone's counties: area x yield, or their own tonnage"
    )
