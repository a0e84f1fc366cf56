"""Measured stocks: the regression, the anchor, users' own, and erosion as a line apart."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import countyghg
from countyghg.core.errors import InputError
from countyghg.soil.model import stocks
from countyghg.soil.model.field import HISTORIES
from countyghg.soil.model.held_out import held_out_states, held_out_studies
from countyghg.soil.read import measurements
from countyghg.soil.stages import soil_carbon
from countyghg.soil.stages.counties import county_soils
from countyghg.soil.stages.soil_stocks import starting_stocks
from helpers import baseline, read_layer, study_of

HEADER = "fips,soc_tc_per_ha,depth_cm,land_use\n"
EROSION = "erosion_tc_per_ha_yr"


@pytest.fixture(scope="module")
def soil():
    return county_soils(study_of(), 100).soil


def story_county(path, **choices):
    study = study_of({"inputs": {"soil": path and str(path)}, "soil": choices})
    layer = starting_stocks(county_soils(study, 100), study)
    return layer[layer["fips"] == "19169"].set_index(["land_use", "depth_cm"])


def test_every_second_state_and_study_is_held_out():
    state = pd.Series(["TX", "TX", "TX", "IA", "IA", "AL", "AL", "RI"])
    assert set(state[held_out_states(state)]) == {"AL", "RI"}
    study, crop = pd.Series([1, 1, 1, 2, 3, 3, 4]), pd.Series(list("bbaaaab"))
    assert set(study[held_out_studies(study, crop)]) == {2, 4}
    assert (baseline("soil_trials").groupby("study")["held_out"].nunique() == 1).all()


def test_the_regression_ignores_peat_and_does_not_extrapolate():
    x = np.linspace(0, 1, 201)[:, None]
    measured = 20 * np.exp(x[:, 0])
    measured[::50] = 900
    regression = stocks.fit(x, measured)
    assert regression(np.array([[0.5]])) == pytest.approx(20 * np.exp(0.5), rel=0.02)
    assert regression(np.array([[9.0]])) == pytest.approx(20 * np.e, rel=0.03)


def test_the_readers_of_measurements(source_dir):
    medians = measurements.raca_sites(source_dir).groupby("land_use")["soc_30"].median()
    expected = {"cropland": 44, "pasture": 56, "grassland": 31, "forest": 74}
    assert medians.to_dict() == pytest.approx(expected, abs=1)
    plots = measurements.perennial_plots(source_dir)
    assert plots["depth_cm"].between(20, 40).all()
    # Rowe et al. have a study number for each site, and are one study.
    assert (plots["study"] == 90).sum() > 30


def test_histories_end_at_the_stocks(outputs):
    layer = read_layer(outputs, "soil_stocks")
    assert len(layer) == 3108 * 4 * 2
    shipped = baseline("soil_stocks")
    for (use, depth), rows in layer.groupby(["land_use", "depth_cm"]):
        expected = shipped[stocks.column(use, depth)].to_numpy()
        assert rows["soc_tc_per_ha"].to_numpy() == pytest.approx(expected, abs=0.006)
    assert layer["soc_log_sd"].between(0.3, 1.2).all()


@given(
    county=st.integers(0, 3107),
    stock=st.floats(2, 1000),
    depth=st.sampled_from([30, 100]),
    prior=st.sampled_from(list(HISTORIES)),
)
def test_any_allowed_stock_can_be_reached(soil, county, stock, depth, prior):
    own = soil.at(np.array([county])).with_stock(np.array([stock]), np.array([depth]))
    start = own.start(prior)
    assert start.stocks_tc[int(depth == 100), 0] == pytest.approx(stock, rel=1e-6)
    assert (start.pools_tc >= 0).all()


def test_a_users_stock_replaces_ours(write):
    ours = story_county(None)["soc_tc_per_ha"]
    rows = "19169,80,30,\n19169,40,30,range\n19169,90,100,range\n19169,150,100,forest\n"
    mine = story_county(write(HEADER + rows))
    found = mine["soc_tc_per_ha"]
    assert list(found["grassland"]) == [40, 90]
    assert (found["cropland", 30], found["pasture", 30], found["forest", 100]) == (80, 80, 150)
    deep = 80 * ours["cropland", 100] / ours["cropland", 30]
    assert found["cropland", 100] == pytest.approx(deep, abs=0.01)
    assert set(mine["stock_basis"]) == {"user"}
    assert mine["soc_log_sd"].isna().all()


def test_the_earlier_sets_take_a_users_stock_and_none_of_ours(write):
    found = story_county(write(HEADER + "19169,80,30,pasture\n"), parameter_set="fitted")
    assert found.loc[("pasture", 30), "soc_tc_per_ha"] == 80
    assert set(found.drop("pasture")["stock_basis"]) == {"modelled"}


def test_richer_grassland_loses_more_when_ploughed(term, write):
    choices = {"prior_land_use": "grassland"}
    poor, rich = (
        term("corn", yield_t=5, soil=choices, inputs={"soil": str(write(HEADER + row))})
        for row in ("19169,60,30,\n", "19169,120,30,\n")
    )
    assert 0 < poor["rate"] < rich["rate"]
    assert rich["soc_basis"] == "user_stock"
    elsewhere = {"soil": str(write(HEADER + "19169,60,30,forest\n"))}
    assert term("switchgrass", inputs=elsewhere).equals(term("switchgrass"))


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("19169,1.9,30,", "line 2.*under 2"),
        ("19169,50,30,\n19153,1001,100,", "line 3.*over 1,?000"),
        ("19169,50,,", "line 2.*no depth"),
        ("19169,50,15,", "line 2.*30 or 100"),
        ("19169,,30,", "line 2.*Give one"),
        ("19169,50,30,swamp", "line 2.*swamp"),
        ("19169,50,30,\n19169,45,100,", "line 3.*no more carbon"),
    ],
)
def test_bad_stocks_are_refused_by_row(term, write, rows, message):
    with pytest.raises(InputError, match=message):
        term("poplar", inputs={"soil": str(write(HEADER + rows))})


def test_the_emitted_share_of_erosion_counts_unless_all_is_asked_for(term):
    usual, cclub = term("switchgrass"), term("switchgrass", soil={"erosion": True})
    assert usual[EROSION] == pytest.approx(0.27 * cclub[EROSION], abs=1e-6)
    assert usual["rate"] - usual[EROSION] == pytest.approx(cclub["rate"] - cclub[EROSION], abs=1e-6)
    assert term("switchgrass", soil={"erosion": False})[EROSION] == 0
    assert term("corn_stover")[EROSION] == 0


def test_the_first_years_erosion_by_hand(term, write):
    inputs = {"soil": str(write(HEADER + "19169,60,30,\n"))}
    choices = {"erosion": True, "years_since_conversion": 1, "prior_land_use": "cropland"}
    # 14.2 t of 3,900 t of topsoil; the active pool, which turns over in a year, adds nothing.
    site = term("switchgrass", inputs=inputs, soil=choices)
    assert site[EROSION] == pytest.approx(-60 * 14.2 / 3900, rel=0.03)


def test_the_earlier_sets_count_all_erosion(term):
    fitted = {"parameter_set": "fitted"}
    assert term("poplar", soil=fitted).equals(term("poplar", soil=fitted | {"erosion": True}))


def test_erosion_is_a_line_of_its_own(outputs):
    asked = {"feedstock": "miscanthus", "scenario": "bc1-2040", "out": outputs}
    lines = countyghg.query("19169", explain=True, **asked).set_index("item")
    soil_kg = lines.loc[["CO2 from soil carbon", "CO2 from eroded soil"], "emission_kgco2e_per_t"]
    total_kg = countyghg.query("19169", **asked)["soil_carbon_kgco2e_per_t"].item()
    assert soil_kg.sum() == pytest.approx(total_kg, rel=1e-4)
    assert soil_kg.iloc[1] < 0


def test_tillage_is_judged_against_the_countys_own_mix():
    sites = pd.DataFrame(
        {"tillage": ["conventional", "reduced", "no_till"], "tillage_share": [0.1, 0.2, 0.7]}
    ).assign(scenario="recent", fips="19169", feedstock="corn", yield_t_per_ha=10.0)
    rows = soil_carbon.with_tillage_mix(sites)
    rate = soil_carbon.soil_terms(rows, soil_carbon.setting(study_of()))["soc_loss_tc_per_ha_yr"]
    assert rate @ sites["tillage_share"] == pytest.approx(0, abs=1e-6)
    assert rate.iloc[0] > 0 > rate.iloc[2]


def test_the_error_of_a_change_of_use_is_that_of_the_trials(term):
    factors = {"soil_error_field": 10}
    assert term("miscanthus", factors=factors)["sd"] == pytest.approx(10 / 25)
    assert term("miscanthus", factors=factors, soil={"depth_cm": 100})["sd"] > 10 / 25
