"""The layer of each county's electricity."""

from countyghg.columns.registry import FIPS, Column, Layer
from countyghg.core.catalog import SCENARIO_NAMES

COLUMNS = (
    Column("grid_kgco2e_per_kwh", "float", "kg CO2e/kWh", "Life-cycle emissions of electricity"),
    Column("grid_fossil_mj_per_kwh", "float", "MJ/kWh", "Fossil energy of electricity"),
    Column("grid_basis", "string", "", "Where the emissions come from"),
)


def of_scenario(scenario: str, column: str) -> str:
    return f"{scenario.replace('-', '_')}_{column}"


GRID = Layer(
    "grid",
    "Electricity in each county: the Billion-Ton scenarios' grid, then that of each scenario",
    ("fips",),
    (
        FIPS,
        *COLUMNS,
        *(
            c._replace(name=of_scenario(name, c.name), meaning=f"{c.meaning}, in `{name}`")
            for name in SCENARIO_NAMES
            for c in COLUMNS
        ),
    ),
)

LAYERS = [GRID]
