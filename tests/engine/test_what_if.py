"""A what-if of some counties gives the rows of the national run, bit for bit."""

import subprocess
import sys

import pandas as pd
import pytest

import countyghg
from countyghg.api.common import called
from countyghg.report.explain import explained
from countyghg.report.measures import get_unit
from countyghg.report.places import counties_of
from countyghg.report.query import intensity_rows
from countyghg.store.layers import Layers
from helpers import CATALOG, read_layer

STORY, CHAMPAIGN, YUMA = "19169", "17019", "04027"
LAYERS = ("grid", "sites", "gaps", "soil_carbon", "supply_chain", "intensity", "inventory")
TABLES = {
    "feedstocks": "name,like\nreed,miscanthus\n",
    "yields": f"fips,feedstock,yield,unit\n{STORY},corn,230,bu/ac\n{YUMA},poplar,9,t/ha\n",
    "production": "fips,feedstock,production,unit\n"
    f"{YUMA},miscanthus,500,t\n{YUMA},reed,70,t\n{CHAMPAIGN},corn_stover,9000,t\n",
    "budgets": f"feedstock,flow,amount,unit,fips\ncorn,nitrogen,120,kg/ha,{STORY}\n",
    "hauls": f"fips,feedstock,haul_km\n{STORY},corn_stover,42\n",
    "grid_mix": f"fips,g_co2e_per_kwh\n{STORY},12\n",
    "soil": f"fips,sand_pct\n{CHAMPAIGN},55\n",
}


def assert_same_rows(national, layers, fips):
    stored = Layers.stored(national)
    for layer in LAYERS:
        assert layers.county_rows(layer, fips) == stored.county_rows(layer, fips), layer
    computed = read_layer(layers, "intensity")
    assert set(computed["fips"]) == set(fips)
    return computed


@pytest.mark.end_to_end
def test_every_scenario_and_every_kind_of_filled_value(outputs, county_run):
    sites = read_layer(outputs, "sites")
    bases = ["yield_basis", "budget_basis", "haul_basis"]
    fips = {f for basis in bases for f in sites.groupby([basis, "feedstock"])["fips"].first()}
    rows = assert_same_rows(outputs, county_run({}, *fips), fips)
    assert set(rows["scenario"]) == set(CATALOG.scenarios)
    assert "nearest_county" in set(rows["yield_basis"])
    assert "nearest_region" in set(rows["budget_basis"])
    assert len(fips) < 200


def test_both_kinds_of_scenario_and_each_kind_of_feedstock(sample, sample_run, county_run):
    fips = [STORY, CHAMPAIGN, YUMA, "41043"]
    assert_same_rows(sample_run, county_run(sample, *fips), fips)


@pytest.mark.end_to_end
def test_users_tables_and_mass_allocation(write, tmp_path, county_run):
    overrides = {f"inputs.{key}": write(text, f"{key}.csv") for key, text in TABLES.items()}
    overrides |= {
        "scenarios": ["recent"],
        "feedstocks": ["corn", "corn_stover", "miscanthus", "reed", "poplar"],
        "supply_chain.allocation": "mass",
        "supply_chain.demand_t": 500_000,
        "soil.prior_land_use": "forest",
    }
    national = tmp_path / "national"
    countyghg.run(only="intensity", overrides=overrides, out=national)
    for fips in ([STORY, CHAMPAIGN], [YUMA]):
        rows = assert_same_rows(national, county_run(overrides, *fips), fips)
    assert rows.set_index("feedstock").loc["reed", "yield_basis"] == "nearest_county"
    assert read_layer(national, "supply_chain")["partner_share"].max() > 0


def test_current_stages_are_taken_from_the_run(sample, sample_run, tmp_path):
    asked = {"feedstock": "corn", "overrides": sample | {"gwp": "ar4"}}
    reused = countyghg.query("42.03,-93.47", out=sample_run, **asked)
    pd.testing.assert_frame_equal(reused, countyghg.query(STORY, out=tmp_path, **asked))
    before = countyghg.query(STORY, feedstock="corn", out=sample_run)
    assert (reused["total_kgco2e_per_t"] != before["total_kgco2e_per_t"]).any()
    assert not any(tmp_path.iterdir())


def test_a_county_with_no_site_gives_the_reason(tmp_path):
    overrides = {"feedstocks": ["miscanthus"], "supply_chain.demand_t": 500_000}
    rows = countyghg.query(YUMA, feedstock="miscanthus", overrides=overrides, out=tmp_path)
    assert len(rows) == len(CATALOG.scenarios)
    assert rows["missing_reason"].notna().all()


def test_some_counties_are_not_ranked_and_give_no_sum_of_the_nation(sample_run):
    unit = get_unit("kg/t")
    with called(None, {"gwp": "ar4"}, sample_run) as call:
        layers = call.layers("totals", counties=[STORY])
        found = counties_of(call.places([STORY], call.study))
    rows = intensity_rows(layers, found, {"feedstock": ["corn"]}, unit)
    assert {row["ranked"] for row, _ in explained(layers, rows, unit)} == {None}
    assert set(layers.read("totals")["region"]) == {STORY}


def test_a_what_if_imports_nothing_heavy(tmp_path):
    script = (
        "import sys, countyghg\n"
        "countyghg.query('Story, IA', overrides={'gwp': 'ar4'})\n"
        "print(*{'geopandas', 'shapely', 'dask', 'matplotlib', 'scipy'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True)
    assert (done.returncode, done.stdout.strip()) == (0, b"")
