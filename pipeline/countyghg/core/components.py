"""The components that an intensity is the sum of. Columns, sums, maps and charts follow this list.

To add one, add it here, and give it lines in a subject's `model`.
"""

from typing import Literal, NamedTuple


class Component(NamedTuple):
    name: str  # its column is NAME_kgco2e_per_t
    step: Literal["farm_gate", "logistics"]
    label: str  # in a legend
    title: str  # of its map
    colour: str
    meaning: str  # in the data dictionary


COMPONENTS = (
    Component(
        "fuel",
        "farm_gate",
        "Fuel",
        "emissions from fuel",
        "0.3",
        "Fuel and power used on the farm, pumping included, or in the forest",
    ),
    Component(
        "fertilizer",
        "farm_gate",
        "Making fertilizer",
        "emissions from making fertilizer",
        "#e69f00",
        "Making fertilizer and lime, and CO2 from urea where the factor set counts it",
    ),
    Component(
        "pesticide",
        "farm_gate",
        "Making pesticide",
        "emissions from making pesticides",
        "#cc79a7",
        "Making herbicide, insecticide and other chemicals",
    ),
    Component(
        "field_n2o",
        "farm_gate",
        "Field N₂O",
        "field N2O",
        "#d55e00",
        "N2O from fertilizer, manure and residue N",
    ),
    Component(
        "lime_co2",
        "farm_gate",
        "CO₂ from lime",
        "CO2 from lime",
        "#f0e442",
        "CO2 from lime in the field",
    ),
    Component(
        "transport",
        "logistics",
        "Transport",
        "emissions from transport",
        "#0072b2",
        "Hauling to the plant",
    ),
    Component(
        "preprocessing",
        "logistics",
        "Preprocessing",
        "emissions from preprocessing",
        "#56b4e9",
        "Grinding, pelleting and handling",
    ),
)
FARM_GATE = tuple(each.name for each in COMPONENTS if each.step == "farm_gate")
LOGISTICS = tuple(each.name for each in COMPONENTS if each.step == "logistics")
