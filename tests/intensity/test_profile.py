"""Clearing, and the years after conversion."""

import json

import pandas as pd
import pytest
from pytest import approx

import countyghg
from countyghg.land.model.forest import first_year_share
from countyghg.land.stages.clearing import cleared
from helpers import study_of

STORY = "19169"
CROPS = ["corn", "corn_stover", "miscanthus"]
FROM_FOREST = {
    "scenarios": "bc1-2040",
    "feedstocks": CROPS,
    "soil.prior_land_use": "forest",
    "supply_chain.allocation": "mass",
    "supply_chain.processing": "torrefaction",
    "supply_chain.storage": "after_transport",
}
POOLS = {"live_tree": 50, "standing_dead": 2, "understory": 3, "forest_floor": 10, "down_dead": 5}
FOREST = {"fips": [STORY], "roots_tc_per_ha": 12} | {f"{k}_tc_per_ha": v for k, v in POOLS.items()}


@pytest.fixture(scope="module")
def converted(tmp_path_factory):
    out = tmp_path_factory.mktemp("forest") / "out"
    countyghg.run(only="intensity", out=out, overrides=FROM_FOREST)
    return out


@pytest.mark.parametrize(
    ("prior", "counted", "expected"),
    [
        ("forest", True, [70, 12]),
        ("forest", False, [0, 12]),
        ("grassland", True, [1.2, 0]),
        ("cropland", True, [0, 0]),
    ],
)
def test_only_a_planted_crop_clears_land(prior, counted, expected):
    study = study_of({"soil.prior_land_use": prior, "supply_chain.aboveground_loss": counted})
    sites = pd.DataFrame({"fips": STORY, "feedstock": ["poplar", "corn_stover", "forest_residues"]})
    assert cleared(sites, pd.DataFrame(FOREST), study).values.tolist() == [
        expected,
        [0, 0],
        [0, 0],
    ]


@pytest.mark.parametrize(("year", "share"), [(None, 0.04), (1, 1), (2, 0)])
def test_clearing_falls_in_the_first_year(year, share):
    assert first_year_share(study_of({"soil.years_since_conversion": year}).params.soil) == share


def test_the_profiles_mean_over_the_horizon_is_the_layers_value(converted):
    key = ["feedstock", "tillage"]
    years = countyghg.profile(STORY, feedstock=CROPS, years=25, out=converted)
    point = countyghg.query(STORY, out=converted).set_index(key).sort_index()
    columns = ["total_delivered_kgco2e_per_t", "soil_carbon_kgco2e_per_t"]
    assert years.groupby(key)[columns].mean().to_numpy() == approx(point[columns].to_numpy())


def test_torrefied_matter_has_its_own_heating_value(converted):
    """17 MJ/kg, of which 90% stays in 70% of the mass. Grain is not torrefied."""
    per_t, per_mj = (
        countyghg.query(STORY, unit=unit, out=converted).groupby("feedstock").first()
        for unit in ("kg/t", "g/MJ")
    )
    mj_per_kg = per_t["total_kgco2e_per_t"] / per_mj["total_gco2e_per_mj"]
    assert mj_per_kg[["corn", "miscanthus"]].tolist() == approx([17, 21.857], rel=1e-4)


def test_thirty_year_total_holds_the_forest_that_was_cleared(converted, cli):
    status, text, _ = cli(
        "profile", "Story, IA", "--feedstock", "miscanthus", "--out", converted, "--format", "json"
    )
    years = pd.DataFrame(json.loads(text))
    assert status == 0
    assert years["year"].tolist() == list(range(1, 31))
    assert years["cumulative_kgco2e_per_t"].iloc[-1] == approx(years["net_kgco2e_per_t"].sum())
    assert not years["clearing_kgco2e_per_t"][1:].any()
    forest = pd.read_parquet(converted / "layers" / "forest_carbon.parquet").set_index("fips")
    stock = forest.loc[STORY, [f"{pool}_tc_per_ha" for pool in (*POOLS, "roots")]].sum()
    first = years.iloc[0]
    part = first["clearing_kgco2e_per_t"] / first["net_kgco2e_per_t"]
    assert first["cumulative_tco2e_per_ha"] * part == approx(stock * 44 / 12)


@pytest.mark.parametrize(
    ("args", "reason"),
    [
        (["--feedstock", "miscanthus", "--years", "0"], "1 to 200"),
        (["--feedstock", "miscantus"], "miscanthus"),
        (["--feedstock", "eucalyptus"], "no value there"),
    ],
)
def test_bad_requests_are_refused(converted, cli, args, reason):
    status, _, error = cli("profile", STORY, "--out", converted, *args)
    assert status == 2
    assert reason in error
