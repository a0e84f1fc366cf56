"""Each scenario has its own factors, unless a set is named for all."""

import pandas as pd
import pytest
from pytest import approx

import countyghg
from countyghg.core.errors import InputError
from countyghg.core.factors import all_factors, in_scenario, load_factors
from helpers import CATALOG, study_of

TOTAL = "total_kgco2e_per_t"
NARROW = {"scenarios": "bc1-2040,outlook-2040", "feedstocks": "miscanthus"}
STORY = {"at": 19169, "feedstock": "miscanthus", "draws": 50}


@pytest.fixture(scope="module")
def runs(shared_run):
    names = None, "bt16", "greet2023"
    return {n: shared_run(only="totals", overrides=NARROW | {"factor_set": n}) for n in names}


@pytest.mark.end_to_end
@pytest.mark.parametrize(
    "result",
    [
        lambda **given: countyghg.query(19169, explain=True, **given),
        lambda **given: countyghg.profile(19169, feedstock="miscanthus", **given),
        lambda **given: countyghg.uncertainty(**STORY, **given),
        lambda **given: countyghg.uncertainty(**STORY, bounds=True, **given),
        lambda **given: countyghg.uncertainty(**STORY, sensitivity=True, **given),
    ],
)
def test_a_scenario_gets_what_naming_its_set_gives(runs, result):
    own, bt16, greet = (result(scenario="outlook-2040", out=out) for out in runs.values())
    pd.testing.assert_frame_equal(own, greet)
    assert not own.equals(bt16)


def test_bt16s_scenarios_keep_their_factors_beside_the_others(runs):
    own, bt16, greet = (
        countyghg.uncertainty(**STORY, out=out).set_index("scenario").loc["bc1-2040"]
        for out in runs.values()
    )
    pd.testing.assert_series_equal(own, bt16)
    assert own[TOTAL] != greet[TOTAL]


def test_greet2023_gives_the_workbooks_own_lines_for_a_bushel_of_corn():
    """EtOH column D: 396.067 g of N, with 141.6 g in the residue."""
    table = load_factors(in_scenario(study_of(), "recent"), "flows", "farm")
    value = {key: factor.value for key, factor in table.items()}
    n_lb = 396.067 / 453.59237
    co2_g = 1038.27 + (2.4285 * 0.85 + 2.68023 * 12 / 28) * 44 / 12
    assert n_lb * value["nitrogen_ghg"] == approx(co2_g + 3.5094 * 29.8 + 0.790327 * 273, rel=1e-4)
    assert n_lb * value["nitrogen_fossil"] == approx(20199.7, rel=1e-4)
    n2o_n = 396.067 * (value["n2o_direct"] + value["n2o_indirect_fertilizer"])
    n2o_n += (
        0.0238 * value["residue_n_corn"] * (value["n2o_direct"] + value["n2o_indirect_residue"])
    )
    assert n2o_n * 44 / 28 == approx(11.3642, rel=1e-4)


def test_a_range_made_for_one_set_is_widened_for_another():
    study = study_of({"factors.nitrogen_ghg": {"low": 1700, "high": 1800}})
    (note,) = study.notes.texts
    assert "Widened to hold the value of greet2023: your range of nitrogen_ghg" in note
    old, new = (
        load_factors(in_scenario(study, name), "flows")["nitrogen_ghg"]
        for name in ("bc1-2017", "recent")
    )
    assert (old.low, new.low, new.high) == (1700, new.value, 1800)
    with pytest.raises(InputError, match="bounds out of order"):
        study_of({"factors.nitrogen_ghg": {"low": 1900, "high": 2000}})


def test_a_range_for_the_share_of_no_till_leaves_a_countys_own(county_run):
    given = {"scenarios": "recent", "feedstocks": "corn"}
    given["factors.tillage_corn_no_till"] = {"low": 0.2, "high": 0.4}
    lancaster = county_run(given, "31109").read("intensity").set_index("tillage")
    assert lancaster.loc["no_till", "tillage_share"] == approx(0.90, abs=0.005)


def test_no_range_moves_a_point_value(county_run):
    rows = [f for topic, _, f in all_factors(CATALOG.tables) if not topic.endswith("_prepare")]
    # Each range holds the value of every set. NETL's yield is refused unless its budget is chosen.
    ends = pd.DataFrame(rows).groupby("key")["value"].agg(["min", "max"]).drop("netl_yield")
    ranges = {
        key: {"low": low - abs(low) / 10, "high": high, "distribution": "uniform"}
        for key, low, high in ends.itertuples()
    }
    assert len(ranges) > 300
    usual, ranged = (county_run(given, "31109", "13021") for given in ({}, {"factors": ranges}))
    for layer in ("sites", "grid", "soil_carbon", "supply_chain", "intensity"):
        pd.testing.assert_frame_equal(ranged.read(layer), usual.read(layer), check_exact=True)
