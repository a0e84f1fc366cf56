"""A what-if of some counties gives the rows of the national run, bit for bit."""

import subprocess
import sys

import pandas as pd
import pytest

import countyghg
from countyghg.api.common import county_folder, resolve
from countyghg.report.explain import explained
from countyghg.report.measures import get_unit
from countyghg.report.query import intensity_rows
from countyghg.store.layers import county_rows
from countyghg.workflow.runner import layers_for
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


def assert_same_rows(national, params, fips, out):
    with layers_for(params, out, "intensity", counties=fips) as folder:
        for layer in LAYERS:
            assert county_rows(folder, layer, fips) == county_rows(national, layer, fips), layer
        computed = read_layer(folder, "intensity")
    assert set(computed["fips"]) == set(fips)
    return computed


def test_every_scenario_and_every_kind_of_filled_value(outputs, tmp_path):
    sites = read_layer(outputs, "sites")
    bases = ["yield_basis", "budget_basis", "haul_basis"]
    fips = {f for basis in bases for f in sites.groupby([basis, "feedstock"])["fips"].first()}
    rows = assert_same_rows(outputs, resolve(None, None), fips, tmp_path)
    assert set(rows["scenario"]) == set(CATALOG.scenarios)
    assert "nearest_county" in set(rows["yield_basis"])
    assert "nearest_region" in set(rows["budget_basis"])
    assert len(fips) < 200


def test_users_tables_and_mass_allocation(write, tmp_path):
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
        rows = assert_same_rows(national, resolve(None, overrides), fips, tmp_path / "none")
    assert rows.set_index("feedstock").loc["reed", "yield_basis"] == "nearest_county"
    assert read_layer(national, "supply_chain")["partner_share"].max() > 0


def test_current_stages_are_taken_from_the_run(outputs, tmp_path):
    asked = {"feedstock": "corn", "overrides": {"gwp": "ar4"}}
    reused = countyghg.query("42.03,-93.47", out=outputs, **asked)
    pd.testing.assert_frame_equal(reused, countyghg.query(STORY, out=tmp_path, **asked))
    before = countyghg.query(STORY, feedstock="corn", out=outputs)
    assert (reused["total_kgco2e_per_t"] != before["total_kgco2e_per_t"]).any()
    assert not any(tmp_path.iterdir())


def test_a_county_with_no_site_gives_the_reason(tmp_path):
    overrides = {"feedstocks": ["miscanthus"], "supply_chain.demand_t": 500_000}
    rows = countyghg.query(YUMA, feedstock="miscanthus", overrides=overrides, out=tmp_path)
    assert len(rows) == len(CATALOG.scenarios)
    assert rows["missing_reason"].notna().all()


def test_some_counties_are_neither_ranked_nor_summed(outputs):
    unit = get_unit("kg/t")
    with county_folder([STORY], None, {"gwp": "ar4"}, outputs) as (folder, found):
        rows = intensity_rows(folder, found, {"feedstock": ["corn"]}, unit)
        assert {row["ranked"] for row, _ in explained(folder, rows, unit)} == {None}
    with (
        pytest.raises(ValueError, match="some counties alone"),
        layers_for(resolve(None, None), outputs, "totals", counties=[STORY]),
    ):
        pass


def test_a_what_if_imports_nothing_heavy(tmp_path):
    script = (
        "import sys, countyghg\n"
        "countyghg.query('Story, IA', overrides={'gwp': 'ar4'})\n"
        "print(*{'geopandas', 'shapely', 'dask', 'matplotlib', 'scipy'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True)
    assert (done.returncode, done.stdout.strip()) == (0, b"")
