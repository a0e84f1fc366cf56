"""The model against figures worked by hand, and against the published ones."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from countyghg.core.factors import values
from countyghg.core.group import Group
from countyghg.intensity.checks.billion_ton import budget_farm, farm_gate_kgco2e_per_t
from countyghg.intensity.model import intensities
from countyghg.intensity.stages.cases import model_factors
from helpers import CATALOG, study_of

DRY_TON = 0.90718474
G_PER_DRY_TON = 1000 * DRY_TON
MILE = 1.609344
STUDY = study_of()


def evaluate(feedstock, logistics="conventional", study=None, drawn=None, **sites):
    study = study or STUDY
    usual = {
        "yield_t_per_ha": 10.0,
        "haul_km": 0.0,
        "pellet_haul_km": 0.0,
        "delivered_share": 1.0,
        "grid_kgco2e_per_kwh": 0.5,
        "grid_fossil_mj_per_kwh": 6.0,
        "soc_loss_tc_per_ha_yr": 0.0,
    }
    group = Group(
        CATALOG.feedstocks[feedstock], logistics, usual | sites, study.params.supply_chain
    )
    return intensities(group, values(model_factors(study), drawn))


@pytest.mark.parametrize(
    ("farm", "g_per_dry_ton"),
    [
        (("miscanthus", "conventional", 7, 12.2), 51_322),
        (("miscanthus", "conventional", 7, 1.9), 75_743),
        (("corn", "conventional", 7, 180 * 0.0238), 243_346),
        (("corn", "reduced", 7, 180 * 0.0238), 243_346),
        (("corn_stover", "conventional", 7, 2), 54_605),
        (("switchgrass", "no_till", 8, 5), 57_032),
        (("poplar", "conventional", 5, 5), 51_804),
    ],
)
def test_worked_farm_gates(farm, g_per_dry_ton):
    parts = farm_gate_kgco2e_per_t(STUDY, farm[0], budget_farm(*farm, STUDY))
    assert parts["farm_gate"] * G_PER_DRY_TON == pytest.approx(g_per_dry_ton, rel=1e-3)


def test_worked_miscanthus_components():
    parts = evaluate("miscanthus", **budget_farm("miscanthus", "conventional", 7, 12.2, STUDY))
    worked = {
        "fuel": 2532,
        "fertilizer": 19691,
        "pesticide": 362,
        "field_n2o": 27545,
        "lime_co2": 1192,
    }
    assert {name: parts[name] * G_PER_DRY_TON for name in worked} == pytest.approx(worked, abs=1)


def test_corn_with_a_tenth_of_its_residue_nitrogen():
    study = study_of({"factors": {"residue_n_share_grain": 0.1}})
    parts = evaluate("corn", study=study, **budget_farm("corn", "conventional", 7, 4.284, STUDY))
    assert parts["farm_gate"] * G_PER_DRY_TON == pytest.approx(216_258, rel=1e-4)


@pytest.mark.parametrize(("gwp", "n2o"), [("ar4", 298), ("ar5", 265), ("ar6", 273)])
def test_field_n2o_follows_the_warming_potential(gwp, n2o):
    parts = evaluate(
        "corn_stover", study=study_of({"gwp": gwp}), nitrogen_per_ha=0.0, nitrogen_per_t=10.0
    )
    n2o_n_kg = 10 * 0.01525 - 7.0 / DRY_TON * 0.01225
    assert parts["field_n2o"] == pytest.approx(n2o_n_kg * 44 / 28 * n2o)


def test_conventional_logistics_of_stover():
    parts = evaluate("corn_stover", haul_km=50 * MILE)
    gallons = 50 * (1 / 5.6 + 1 / 7.7) / 17
    assert parts["transport"] * G_PER_DRY_TON == pytest.approx(gallons * 12_355)
    expected = 26_300 / 128_450 * 10_080 + 123_000 / 3412.14 * 500
    assert parts["preprocessing"] * G_PER_DRY_TON == pytest.approx(expected, rel=1e-5)


def test_advanced_logistics_has_two_legs():
    parts = evaluate("poplar", "advanced", haul_km=20 * MILE, pellet_haul_km=100 * MILE)
    gallons = 20 * (1 / 4.8 + 1 / 7.7) / 17 + 100 * (1 / 5.5 + 1 / 7.7) / 21
    assert parts["transport"] * G_PER_DRY_TON == pytest.approx(gallons * 12_355)
    assert parts["preprocessing"] * G_PER_DRY_TON == pytest.approx(
        653_000 / 3412.14 * 500, rel=1e-5
    )


def test_grain_logistics_are_fixed():
    parts = evaluate("soybeans", "advanced")
    assert parts["transport"] * G_PER_DRY_TON == pytest.approx(18_000, rel=1e-6)
    assert parts["preprocessing"] * G_PER_DRY_TON == pytest.approx(8 * 500)


def test_soil_is_spread_over_the_mean_harvest_and_kept_out_of_the_total():
    # Miscanthus yields 13.5 full harvests in 15 years.
    parts = evaluate("miscanthus", soc_loss_tc_per_ha_yr=-0.9)
    assert parts["soil_carbon"] == pytest.approx(-900 * 44 / 12 / 9)
    assert parts["total"] == evaluate("miscanthus")["total"]


@given(st.floats(0, 1), st.floats(0, 400))
def test_undelivered_tonnage_keeps_its_farm_emissions_and_has_no_logistics(share, haul_km):
    farm = {"diesel_per_ha": 30.0, "diesel_per_t": 0.0, "haul_km": haul_km}
    whole = evaluate("switchgrass", **farm)
    part = evaluate("switchgrass", delivered_share=share, **farm)
    logistics = whole["total"] - whole["farm_gate"]
    assert part["total"] == pytest.approx(whole["farm_gate"] + share * logistics)


@given(st.floats(0.5, 40), st.floats(1.01, 5))
def test_a_higher_yield_never_emits_more_per_tonne(low, times):
    farm = {"nitrogen_per_ha": 100.0, "nitrogen_per_t": 2.0}
    both = evaluate("corn", yield_t_per_ha=np.array([low, low * times]), **farm)["total"]
    assert both[1] < both[0]


def test_a_leading_axis_of_draws_gives_what_each_value_gives_alone():
    farm = {"nitrogen_per_ha": 100.0, "nitrogen_per_t": 0.0, "yield_t_per_ha": np.array([5.0, 9.0])}
    drawn = evaluate("corn", drawn={"nitrogen_ghg": np.array([[1000.0], [2000.0]])}, **farm)
    # 100 kg N over the yield, at 1,000 and 2,000 g/lb.
    expected = np.outer([1, 2], [20, 100 / 9]) / 0.45359237
    np.testing.assert_allclose(drawn["fertilizer"], expected)
