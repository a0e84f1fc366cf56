"""Budgets and county tonnage behind the 2016 Billion-Ton Report, in its own units."""

from pathlib import Path

import pandas as pd

from countyghg.core import embedded
from countyghg.counties.read.public import county_codes

_CROPS = {
    row["bt16_name"]: row["name"]
    for row in embedded.rows("definitions/feedstocks", "name", "bt16_name")
    if row["bt16_name"]
}
_TILLAGES = {"CT": "conventional", "NT": "no_till"}
# How each flow's columns start. Diesel is in gallons, the rest in pounds.
FLOWS = {
    "diesel": "fuel",
    "nitrogen": "n_",
    "p2o5": "p2o5_",
    "k2o": "k2o_",
    "lime": "lime_",
    "herbicide": "herb_",
    "insecticide": "insc_",
    "other_chemical": "othr_",
}
_FOREST_SYSTEMS = {"RESD": "forest_residues", "TREE": "forest_whole_tree"}
_FOREST_REGIONS = {
    "IW": "inland_west",
    "NC": "north_central",
    "NE": "northeast",
    "PN": "pacific_northwest",
    "S": "south",
}
_TRANSPORT = {
    "bc1-2017": "bc_conv_2017",
    "bc1-2040": "bc_adv_2040",
    "hh3-2040": "hh_adv_2040",
}
_STANDS = ("hwl", "hwu", "mix", "swn", "swp")
_SUPPLIES = {row["name"]: row["supply"] for row in embedded.rows("definitions/bt16_supplies")}
_WASTES = ("wastes", "yard trimmings")


def farm_operations(sources: Path) -> pd.DataFrame:
    """A row per operation and flow: crop, tillage, frr, year, for_residue, per_ac, per_dt."""
    files = ("bdgtconv_20151215.csv", "bdgtengy_20160114.csv")
    table = pd.concat([pd.read_csv(sources / "bt16" / file) for file in files], ignore_index=True)
    table = table[table["crop"].isin(_CROPS)]
    keys = {
        "crop": table["crop"].map(_CROPS),
        "tillage": table["till"].map(_TILLAGES),
        "frr": table["polyfrr"],
        "year": table["bdgtyr"],
        "for_residue": table["opertype"].str.endswith("R"),
    }
    return _flows(table, pd.DataFrame(keys))


def forest_operations(sources: Path) -> pd.DataFrame:
    """A row per operation and flow: feedstock, system, stand, forest_region, per_ac, per_dt."""
    table = pd.read_csv(sources / "bt16/bdgtfrst_20151229.csv")
    table = table[table["bdgt_id"].str[:4].isin(_FOREST_SYSTEMS)]
    parts = table["bdgt_id"].str.split(".", expand=True)
    keys = {
        "feedstock": parts[0].map(_FOREST_SYSTEMS),
        "system": parts[1],
        "stand": parts[2],
        "forest_region": parts[3].map(_FOREST_REGIONS),
    }
    return _flows(table, pd.DataFrame(keys))


def shipments(sources: Path) -> pd.DataFrame:
    """A row per shipment, wastes left out.

    Columns: scenario, fips, supply, planted (softwood; known in 2017 only), dry_tons,
    usd_per_dry_ton, field_miles (to the depot or plant) and pellet_miles (depot to plant).
    """
    parts = [
        _shipments(sources / f"bt16/transport_{kind}_{name}.csv").assign(scenario=scenario)
        for scenario, name in _TRANSPORT.items()
        for kind in ("herb", "woody")
    ]
    return pd.concat(parts, ignore_index=True)


def _flows(table: pd.DataFrame, keys: pd.DataFrame) -> pd.DataFrame:
    """Each flow summed over an operation's machines. A blank means that none is used."""
    parts = [
        keys.assign(
            flow=flow,
            per_ac=table.filter(regex=f"(?i)^{start}.*ac$").sum(axis=1).astype(float),
            per_dt=table.filter(regex=f"(?i)^{start}.*dt$").sum(axis=1).astype(float),
        )
        for flow, start in FLOWS.items()
    ]
    return pd.concat(parts, ignore_index=True)


def _shipments(path: Path) -> pd.DataFrame:
    table = pd.read_csv(path).rename(columns=str.strip)
    table["name"] = table["feed_id"].str.lower()
    table = table[~table["name"].isin(_WASTES)]
    columns = {
        "fips": county_codes(table["sply_fips"]),
        # A name that is not listed must fail here, not lose its tonnage.
        "supply": table["name"].map(lambda name: _SUPPLIES[name]),
        "planted": table["name"].str.startswith("swp"),
        "dry_tons": table["used_qnty"],
        "usd_per_dry_ton": table["avg_total_cost"],
        "field_miles": table.get("avg_flddep_dist", table["avg_dist"]),
        "pellet_miles": table.get("avg_depref_dist", 0.0),
    }
    return pd.DataFrame(columns)
