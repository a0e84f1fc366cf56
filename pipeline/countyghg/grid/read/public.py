"""The public files of today's grid (eGRID) and of the projected one (Cambium)."""

from pathlib import Path

import geopandas as gpd
import pandas as pd

from countyghg.counties.read import egrid
from countyghg.counties.read.public import county_codes

# Cambium's technologies, by the fuel whose supply they draw on.
_TECHNOLOGIES = {
    "coal": ("coal", "coal-ccs"),
    "gas": ("gas-cc", "gas-cc-ccs", "gas-ct", "o-g-s"),
    "nuclear": ("nuclear",),
    "biomass": ("biomass", "beccs"),
}


def subregions(sources: Path) -> gpd.GeoDataFrame:
    """eGRID's polygons: `region`, and `egrid.COLUMNS`."""
    features = gpd.read_file(sources / "grid/egrid2023_subregion.json")
    features = features[features["type"] == "subregion"].reset_index(drop=True)
    rates = pd.DataFrame([egrid.rates(feature) for _, feature in features.iterrows()])
    return gpd.GeoDataFrame(rates.assign(region=features["name"]), geometry=features.geometry)


def projections(sources: Path) -> pd.DataFrame:
    """A row per `case`, `year` and `region`: its `line_loss`, fuels' shares, and each gas in g/kWh.

    The gases are the average of the load at the meter, burnt and upstream. The workbook's first
    sheet has marginal rates, which are not used.
    """
    path = sources / "grid/lrmer_cambium23_all_scenarios.xlsx"
    table = pd.read_excel(path, sheet_name=1, header=5)
    found = {"case": table["scenario"], "year": table["t"], "region": table["gea"]}
    found["line_loss"] = table["distloss_rate_avg"]
    for gas, to_g_per_kwh in (("co2", 1.0), ("ch4", 1e-3), ("n2o", 1e-3)):
        found[gas] = (table[f"aer_load_{gas}_c"] + table[f"aer_load_{gas}_p"]) * to_g_per_kwh
    for fuel, names in _TECHNOLOGIES.items():
        found[fuel] = sum(table[f"{name}_MWh"] for name in names) / table["generation"]
    return pd.DataFrame(found)


def projected_regions(sources: Path) -> pd.Series:
    """Cambium's region by fips."""
    table = pd.read_csv(sources / "grid/county_to_gea_mapping_cambium23.csv", encoding="utf-8-sig")
    codes = county_codes(table["State FIPS"] * 1000 + table["County FIPS"])
    return table["Cambium GEA"].groupby(codes).first()
