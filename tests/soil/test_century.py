import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from countyghg.core.factors import load_factors, values
from countyghg.soil.model import century
from countyghg.soil.model import climate as soil_climate
from countyghg.soil.model.century import Regime
from countyghg.soil.model.field import Soil, Use
from helpers import study_of

IPCC = values(load_factors(study_of(), "sites", "soil", sets=["ipcc2019"]))
LAND = {
    "sand_share": np.array([0.25]),
    "temperature_factor": np.array([0.4]),
    "water_factor": np.array([1.5]),
    "irrigated_water_factor": np.array([2.0]),
    "irrigated_share": np.array([0.0]),
    "forest_30cm_tc_per_ha": np.array([70.0]),
    "forest_100cm_tc_per_ha": np.array([100.0]),
    "native_growth_t_per_ha": np.array([10.0]),
}


def between(low, high):
    return st.floats(low, high)


def test_ipcc2019_reproduces_an_independent_run(source_dir):
    monthly = pd.read_csv(source_dir / "checks/Tier2TestData.csv")
    expected = pd.read_csv(source_dir / "checks/outputs.csv")
    sand, pools = np.array([0.25]), np.array([[0.34], [3.6], [58.80]])
    for _, row in expected.iterrows():
        year = monthly[monthly["Year"] == row["Year"]]
        warmth = soil_climate.temperature_factor(year["AvgTAvg"].to_numpy())
        water = soil_climate.water_factor(year["SumRain"].to_numpy(), year["SumEvap"].to_numpy())
        assert (warmth, water) == pytest.approx((row["tfac"], row["wfac"]), abs=0.002)
        regime = Regime(
            row["CI"] * century.pool_shares(0.111, 0.021, sand, IPCC),
            century.decay_per_yr(warmth * water, sand, IPCC["soil_tillage_conventional"], IPCC),
        )
        pools = century.advance(pools, regime, 1)
        assert pools[:, 0] == pytest.approx(list(row[["ACTIVEy", "SLOWy", "PASSIVEy"]]), abs=0.02)
        assert pools.sum() == pytest.approx(row["SOCy"], abs=0.02)
    assert len(expected) == 47


@given(
    carbon=between(0, 15),
    lignin=between(0.01, 0.35),
    nitrogen=between(0.002, 0.04),
    sand=between(0, 1),
    climate=between(0.05, 1.8),
    eroded=between(0, 0.01),
    start=st.tuples(between(0, 2), between(0, 60), between(0, 120)),
    years=st.integers(1, 60),
)
def test_carbon_is_conserved(carbon, lignin, nitrogen, sand, climate, eroded, start, years):
    """What goes in is stored, eroded or respired, each tallied from CENTURY's own fractions."""
    f = {n: IPCC[f"soil_f{n}"] for n in (1, 2, 3, 5, 6, 7, 8)}
    inflow = carbon * century.pool_shares(lignin, nitrogen, np.array([sand]), IPCC)
    decay = century.decay_per_yr(climate, np.array([sand]), 2.0, IPCC)
    metabolic = max(0.85 - 0.018 * lignin / nitrogen, 0)
    metabolic = min(metabolic, 1 - lignin)
    litter_co2 = carbon * (
        metabolic * (1 - f[1]) + (1 - lignin - metabolic) * (1 - f[2]) + lignin * (1 - f[3])
    )
    # The method passes on fixed shares of a pool's inflow, and respires the rest of its decay.
    passed_on = np.array([[1 - (0.17 + 0.68 * sand)], [f[6] + f[7]], [f[8]]]) * inflow

    pools, respired, washed = np.array(start)[:, None], 0.0, 0.0
    for _ in range(years):
        # A pool that turns over within the year is left at its steady state.
        fast = decay + eroded > 1
        left = np.where(fast, pools + inflow - inflow / (decay + eroded), pools * (decay + eroded))
        washed += (left * eroded / (decay + eroded)).sum()
        respired += litter_co2 + (left * decay / (decay + eroded) - passed_on).sum()
        pools = century.advance(pools, Regime(inflow, decay + eroded), 1)
        assert (pools >= 0).all()
    assert sum(start) + carbon * years == pytest.approx(pools.sum() + respired + washed, abs=1e-8)


@given(between(0, 5), between(0, 0.2), between(0.001, 8), between(0, 100), st.integers(0, 80))
def test_the_closed_form_equals_yearly_steps(inflow, growth, k, start, years):
    stock = start
    for year in range(1, years + 1):
        stock += ((inflow + growth * year) / k - stock) * min(1, k)
    regime = Regime(np.array(inflow), np.array(k), growth)
    assert century.advance(np.array(start), regime, years) == pytest.approx(stock, abs=1e-7)


def test_miami_model_takes_the_scarcer_of_warmth_and_rain():
    warm, cold, rain = np.full(12, 20.0), np.zeros(12), np.full(12, 1000 / 12)
    # 30 (1 - exp(-0.664)) and 30 / (1 + exp(1.315)).
    assert soil_climate.native_growth_t_per_ha(warm, rain) == pytest.approx(14.556, abs=0.001)
    assert soil_climate.native_growth_t_per_ha(cold, rain) == pytest.approx(6.350, abs=0.001)


def test_hamon_on_the_equator():
    # 12 hours of day and 2.339 kPa at 20 C: 1.2 x 29.8 x 12 x 2.339 / 293.2 = 3.423 mm a day.
    pet_mm = soil_climate.hamon_pet_mm(np.full(12, 20.0), np.array(0.0))
    assert pet_mm[0] == pytest.approx(31 * 3.423, rel=0.001)


def test_a_corn_field_by_hand():
    regime = Soil(LAND, IPCC, 100).regime(Use({"corn": np.array([10.0])}, removed_t=2.0))
    shares = century.pool_shares(0.11, 0.0063, LAND["sand_share"], IPCC)
    # 8.9 t of stover and 18.9 x 0.55 t of roots, 82.8% of them above 30 cm and 16.9% below.
    dry_t = np.array([8.9 - 2 + 10.395 * 0.8281, 10.395 * 0.1691])[:, None, None]
    assert regime.inflow_tc == pytest.approx(dry_t * 0.42 * shares, rel=0.001)
    slow = [0.209 * 0.6 * 3.036 + 14.2 / 3900, 0.209 * 0.6 / np.e]
    assert regime.loss_per_yr[:, 1, 0] == pytest.approx(slow)


def test_irrigation_speeds_decay_under_grain_only():
    soil = Soil(LAND | {"irrigated_share": np.array([0.5])}, IPCC)
    passive = {
        crop: soil.sheltered().regime(Use({crop: np.array([10.0])})).loss_per_yr[0, 2, 0]
        for crop in ("corn", "switchgrass")
    }
    assert passive == pytest.approx({"corn": 0.00689 * 0.4 * 1.75, "switchgrass": 0.00689 * 0.6})


def test_forest_left_standing_loses_nothing():
    soil = Soil(LAND, IPCC, 100)
    lost = soil.lost_tc(soil.start("forest"), soil.natural("forest"), np.array([1, 30]))
    assert lost == pytest.approx(0, abs=1e-9)
