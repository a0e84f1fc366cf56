"""The search for the best sites."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import countyghg
from countyghg.fuel.stages.best import distinct_best, ranked
from countyghg.fuel.stages.interval import Draws

FEW_DRAWS = "--set", "uncertainty.draws=200"
SITE = st.tuples(st.floats(-50, 50) | st.just(np.nan), st.sets(st.integers(0, 9), min_size=1))


@given(st.lists(SITE, min_size=1, max_size=12), st.integers(1, 5))
def test_a_site_is_passed_over_only_for_a_better_one_on_its_shed(sites, count):
    scores, sheds = zip(*sites, strict=True)
    trials = pd.DataFrame({"with_land_g_per_mj": scores, "net_g_per_mj": np.nan})
    routes = pd.DataFrame({"plant": range(len(sheds)), "fips": map(list, sheds)}).explode("fips")
    chosen = distinct_best(trials, routes, count)
    assert len(chosen) <= count
    assert [scores[i] for i in chosen] == sorted(scores[i] for i in chosen)
    assert sum(len(sheds[i]) for i in chosen) == len({c for i in chosen for c in sheds[i]})
    for other in set(np.flatnonzero(~np.isnan(scores))) - set(chosen):
        is_beaten = any(sheds[i] & sheds[other] and scores[i] <= scores[other] for i in chosen)
        assert is_beaten or (len(chosen) == count and scores[other] >= scores[chosen[-1]])


def test_an_error_that_all_sites_share_makes_no_tie():
    shared, own = np.linspace(-20, 20, 101), np.linspace(5, -5, 101)
    draws = {"a": Draws(shared, 0 * own), "b": Draws(shared + 1, 0 * own)}
    draws["c"] = Draws(shared + 2, own)
    summary = [{"plant": name, "with_land_g_per_mj": g} for g, name in enumerate("abc")]
    found = ranked(summary, draws, "with_land_g_per_mj")
    assert [row["tied_with_best"] for row in found] == [True, False, True]
    assert found[2]["above_best_p05_g_per_mj"] == approx(2 - 4.5)


def test_the_best_of_a_state_are_plants_like_any_other(cli, outputs):
    plant = "--feedstock", "corn_stover", "--fuel", "jet", "--capacity", "2000t/d", "--no-maps"
    args = *plant, *FEW_DRAWS, "--format", "json", "--out", outputs
    sites = json.loads(cli("plant", "--best", 3, "--at", "Iowa", *args)[1])
    assert [(site["rank"], site["fips"][:2]) for site in sites] == [(n, "19") for n in (1, 2, 3)]
    assert [site["feedstock_t_per_yr"] for site in sites] == approx([2000 * 350] * 3)
    suppliers = [county["fips"] for site in sites for county in site["shed"]]
    assert len(suppliers) == len(set(suppliers))
    second, story = (
        json.loads(cli("plant", "--at", x, *args)[1]) for x in (sites[1]["fips"], 19169)
    )
    assert second["with_land_g_per_mj"] == approx(sites[1]["with_land_g_per_mj"])
    assert sites[0]["with_land_g_per_mj"] <= min(x["with_land_g_per_mj"] for x in (second, story))


@pytest.mark.end_to_end
def test_wood_is_ranked_without_the_soil_that_it_lacks_and_mapped(cli, tmp_path):
    args = "--feedstock", "forest_residues", "--capacity", "200 dry tons/day", *FEW_DRAWS
    status, text, _ = cli("plant", "--best", 2, "--at", "NC", *args, "--out", tmp_path)
    assert status == 0
    assert all(part in text for part in ("63,503 dry t", "not modelled", "interval", "45Z"))
    assert [path.name for path in tmp_path.rglob("*.*")] == ["plant_best_forest_residues_NC.png"]


def test_a_small_state_has_few_sites_and_a_soy_fuel_implies_its_feedstock(outputs, caplog):
    found = countyghg.plant(
        best=9, at="DE", fuel="biodiesel", capacity_million_l=5, maps=False, out=outputs
    ).summary
    assert set(found["feedstock"]) == {"soybeans"}
    assert len(found) <= 3
    assert f"Only {len(found)} of the 9" in caplog.text


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (["--best", "0"], "from 1 to"),
        (["--best", "3", "--at", "Story, IA"], "Give a state"),
        (["--best", "3", "--at", "Alaska"], "contiguous states"),
        (["--best", "3", "--plants", "public"], "Give one"),
        (["--best", "3", "--at", "NV"], "no county of Nevada can supply"),
    ],
)
def test_bad_searches(cli, outputs, args, message):
    status, out, err = cli("plant", "--out", outputs, *args)
    assert (status, out) == (2, "")
    assert message in err


def test_the_best_sites_report_what_a_practice_changes(cli, outputs):
    args = "--practice", "no_till", "--no-maps", *FEW_DRAWS, "--out", outputs
    asked = "plant", "--best", 1, "--at", "Iowa", *args
    (site,) = json.loads(cli(*asked, "--format", "json")[1])
    before = json.loads(cli("plant", "--at", site["fips"], *args[2:], "--format", "json")[1])
    change = site["with_land_g_per_mj"] - before["with_land_g_per_mj"]
    assert site["change_with_land_g_per_mj"] == approx(change)
    assert change < 0
