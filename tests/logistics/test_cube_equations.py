"""CUBE 2.0's equations, each worked by hand with round figures."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from countyghg.core.factors import load_factors, values
from countyghg.core.group import Group
from countyghg.engine.graph import MODEL_TOPICS
from countyghg.farm.model.allocation import partner_shares
from countyghg.intensity.model import intensities, inventory
from countyghg.logistics.model.processing import water_removed_t
from countyghg.logistics.model.sourcing import sourcing
from countyghg.logistics.model.vehicles import load_limits_t
from countyghg.params.supply_chain import SupplyChain
from helpers import CATALOG, study_of

# A truck that burns 1 L for each km of haul, out and back: 2 x 3.785411784 / 1.609344 mile/gal.
MPG = 4.704291667
ROUND = {
    **dict.fromkeys(("bale_truck_loaded_mpg", "bale_truck_empty_mpg"), MPG),
    **dict.fromkeys(("pellet_truck_loaded_mpg", "pellet_truck_empty_mpg"), MPG),
    "bale_truck_payload": 20 / 0.90718474,  # 20 t
    "pellet_truck_payload": 25 / 0.90718474,
    "diesel_ghg": 3.0,
    "road_diesel_ghg": 3.0,
    "nitrogen_ghg": 4.0,
    "lime_ghg": 0.01,
    "natural_gas_ghg": 0.07,
    "n2o_indirect_fertilizer": 0.004,
    "lime_acidified": 0.5,
    "residue_n_biomass_sorghum": 0.0,
    "storage_loss_sorghum": 0.2,
    "plant_handling_loss": 0.0,
    "moisture_raw_sorghum": 0.5,
    "moisture_at_hopper": 0.2,
    "moisture_for_pellets": 0.1,
    "dryer_efficiency": 0.5,
    "dryer_electricity": 20.0,
    "grinding_electricity": 40.0,
    "pelleting_electricity": 60.0,
    "torrefaction_electricity": 30.0,
    "torrefaction_loss": 0.25,
    "torrefied_grinding_share": 0.25,
    "conventional_sorghum_electricity": 30 * 3095.4426,  # 30 kWh/t
    "conventional_sorghum_diesel": 0.0,
    "advanced_sorghum_electricity": 200 * 3095.4426,
    "large_trailer_capacity": 20.0,
    "large_trailer_volume": 100.0,
    "density_raw_sorghum": 80.0,
    "density_pellets": 600.0,
    "rail_efficiency": 500.0,
    "barge_efficiency": 625.0,
    "chemical_product_mass": 2.0,
}
FACTORS = values(load_factors(study_of(), *MODEL_TOPICS)) | ROUND
# An annual crop of 10 t/ha on 50 L of diesel, 100 kg of N and 200 kg of lime, 60 km from a plant.
CROP = CATALOG.feedstocks["biomass_sorghum"]._replace(truck="bale")
SITE = {
    "yield_t_per_ha": 10.0,
    "diesel_per_ha": 50.0,
    "nitrogen_per_ha": 100.0,
    "lime_per_ha": 200.0,
    **dict.fromkeys(("diesel_per_t", "nitrogen_per_t", "lime_per_t"), 0.0),
    "haul_km": 60.0,
    "delivered_share": 1.0,
    "soc_loss_tc_per_ha_yr": 0.3,
    "grid_kgco2e_per_kwh": 0.5,
    "grid_fossil_mj_per_kwh": 6.0,
}


def group(site=None, logistics="conventional", **choices):
    return Group(CROP, logistics, SITE | (site or {}), SupplyChain(**choices))


def result(*args, **choices):
    return intensities(group(*args, **choices), FACTORS)


def amounts(*args, **choices):
    return {line.item: line.amount for line in inventory(group(*args, **choices), FACTORS)}


def test_total_is_production_transport_and_processing():
    """4.1, 4.2, B.1, B.2, C.1 and D.1."""
    # Fuel 5 L x 3; N 10 kg x 4; lime 20 kg x 0.01; N2O 0.22 kg x 265; lime CO2 20 x 0.5 x 0.44.
    parts = result()
    assert parts["farm_gate"] == approx(15 + 40.2 + 58.3 + 4.4)
    assert parts["total"] == approx(117.9 + 60 / 20 * 3 + 30 * 0.5, rel=1e-4)


def test_farm_energy_is_divided_by_what_storage_leaves():
    """4.3, 4.4, B.6 and B.7: 50 L/ha over 10 t/ha x 0.8, at 3 kg/L."""
    assert result(storage="before_transport")["fuel"] == approx(18.75)


def test_chemicals_and_lime_are_divided_by_what_storage_leaves():
    """4.9 to 4.14, B.11 and B.13 to B.16: 12.5 kg of N and 25 kg of lime a tonne."""
    parts = result(storage="after_transport")
    assert parts["fertilizer"] == approx(12.5 * 4 + 25 * 0.01)
    assert parts["lime_co2"] == approx(25 * 0.22)


def test_loss_at_the_plant_compounds_with_the_loss_in_store():
    factors = FACTORS | {"plant_handling_loss": 0.02}
    parts = intensities(group(storage="before_transport"), factors)
    assert parts["fuel"] == approx(15 / 0.784)
    assert parts["transport"] == approx(9 / 0.98)


@pytest.mark.parametrize(
    ("gwp", "potential"), [("ar4_20yr", 289), ("ar4", 298), ("ar4_500yr", 153)]
)
def test_time_horizon_moves_field_n2o_alone(gwp, potential):
    """4.15, 4.16, B.12, B.17 and B.18: 10 kg N x 1.4% x 44/28 is 0.22 kg of N2O."""
    parts = intensities(group(), FACTORS | values(load_factors(study_of(), "gases", sets=[gwp])))
    assert parts["field_n2o"] == approx(0.22 * potential)
    assert parts["fertilizer"] == approx(40.2)


def test_chemical_haul_carries_the_product():
    """4.17, 4.18 and B.19: 20 kg of N product and 20 kg of lime, 500 km, 25 t a load."""
    extra = result(chemical_haul_km=500)["fertilizer"] - result()["fertilizer"]
    assert extra == approx(0.040 / 25 * 500 * 3)


def test_land_use_change_adds_soil_roots_and_vegetation_over_the_land_needed():
    """4.5 to 4.8 and B.8 to B.12: a tonne needs 1 / (10 x 0.8) ha."""
    cleared = {"aboveground_loss_tc_per_ha_yr": 2.4, "root_loss_tc_per_ha_yr": 0.6}
    assert result()["soil_carbon"] == approx(110)
    parts = result(cleared, storage="before_transport")
    assert parts["soil_carbon"] == approx(3300 / 8 * 44 / 12)
    assert parts["total"] == result(storage="before_transport")["total"]


def test_mass_allocation_gives_grain_its_published_share():
    """B.3 and B.4: grain keeps 1 / (1 + 0.25 x 0.89), and stover takes the rest."""
    ratio = np.array([0.25 * 0.89])
    of_grain, of_stover = partner_shares(ratio, np.array([1000.0]), np.array([222.5]))
    assert 1 - of_grain == approx(0.818, abs=5e-4)
    assert of_stover * 222.5 == approx(182, abs=0.01)


@given(st.floats(0.01, 2), st.floats(1, 1e6), st.floats(0, 1e6))
def test_allocation_moves_as_many_tonnes_each_way(ratio, grain_t, stover_t):
    of_grain, of_stover = partner_shares(*np.array([[ratio], [grain_t], [stover_t]]))
    assert of_grain * grain_t == approx(of_stover * stover_t)
    assert 0 <= of_grain[0] <= 1


def test_trucks_needed_times_distance_over_economy():
    """C.2 to C.4: a twentieth of a load, 60 km, 1 L/km."""
    assert amounts()["truck diesel"] == approx(3)


def test_only_what_is_stored_after_the_haul_is_hauled_and_then_lost():
    """4.20 and C.5."""
    assert amounts(storage="before_transport")["truck diesel"] == approx(3)
    assert amounts(storage="after_transport")["truck diesel"] == approx(3.75)


def test_a_truck_takes_the_lesser_of_its_weight_and_its_volume():
    """C.4 and C.5: 20 wet t hold 10 dry t raw and 18 as pellets; 100 m3 hold 8 and 60."""
    assert load_limits_t("large_trailer", "raw", CROP, FACTORS) == approx((10, 8))
    assert amounts(truck="large_trailer")["truck diesel"] == approx(60 / 8)
    pellets = amounts(truck="large_trailer", processing="pellets", process_before_transport=True)
    assert pellets["truck diesel"] == approx(60 / 18)


def test_a_depot_takes_raw_biomass_and_ships_what_it_makes():
    site = {"pellet_haul_km": 100.0}
    there = amounts(site, "advanced", processing="pellets", process_before_transport=True)
    assert (there["truck diesel"], there["pellet truck diesel"]) == approx((3, 4))
    assert amounts(site, "advanced", processing="pellets")["truck diesel from the depot"] == approx(
        5
    )


def test_collection_radius():
    """C.6 to C.8: 314,159 t at 10 t/ha on 4% of the land take 7,854 km2, a disc of 50 km."""
    choices = SupplyChain(demand_t=314_159.27, land_share=0.04)
    assert sourcing(314_159.27, 10.0, choices, winding=1.2) == approx((50, 40, 0, 0))


def test_demand_beyond_the_longest_haul_is_external():
    """48 km by road reach 40 km, which holds 64% of the disc; the rest needs a disc of 30 km."""
    choices = SupplyChain(demand_t=314_159.27, land_share=0.04, max_haul_km=48)
    assert sourcing(314_159.27, 10.0, choices, winding=1.2) == approx((40, 32, 0.36, 24))


def test_a_cap_on_local_supply():
    choices = SupplyChain(demand_t=314_159.27, land_share=0.04, max_local_t=0)
    assert sourcing(314_159.27, 10.0, choices, winding=1.2) == approx((0, 0, 1, 40))


@pytest.mark.parametrize(
    # 800 km are 497.097 miles, and a dry tonne of pellets is 1.22479 wet tons.
    ("mode", "litres"),
    [("rail", 608.840 / 500 * 3.78541), ("barge", 608.840 / 625 * 3.78541), ("truck", 32)],
)
def test_external_supply_is_gathered_pelleted_and_hauled(mode, litres):
    """4.19 and C.2, for a quarter of the demand."""
    site = {"external_share": 0.25, "external_collection_km": 20.0}
    parts = result(site, demand_t=1e6, external_mode=mode)
    assert parts["transport"] == approx((0.75 * 3 + 0.25 * (1 + litres)) * 3, rel=1e-4)
    assert parts["preprocessing"] == approx((0.75 * 30 + 0.25 * 200) * 0.5, rel=1e-4)


def test_water_to_remove_is_a_mass_balance():
    """D.6 would give 2 wet t x (0.5 - 0.2) = 0.6 t, which leaves the wood at 29%."""
    assert water_removed_t(0.5, 0.2) == approx(0.75)


def test_drying_with_and_without_waste_heat():
    """D.2 to D.5: 750 kg of water at 970 Btu/lb (2.25622 MJ/kg), in a dryer of 50%."""
    assert result(processing="sizing")["preprocessing"] == approx((30 + 20) * 0.5, rel=1e-4)
    fired = result(processing="sizing", waste_heat=False)
    assert fired["preprocessing"] == approx(25 + 3384.33 * 0.07, rel=1e-4)


def test_dry_biomass_does_not_run_the_dryer():
    factors = FACTORS | {"moisture_raw_sorghum": 0.12}
    parts = intensities(group(processing="sizing", waste_heat=False), factors)
    assert parts["preprocessing"] == approx(15, rel=1e-4)


def test_a_depot_has_no_waste_heat_unless_told():
    """From 50% to 10% is 8/9 t of water."""
    at_depot = {"processing": "pellets", "process_before_transport": True}
    assert amounts(**at_depot)["natural gas for drying"] == approx(888.89 * 2.25622 * 2, rel=1e-4)
    assert amounts(**at_depot, waste_heat=True)["natural gas for drying"] == 0


@pytest.mark.parametrize(
    ("processing", "kwh"),
    [
        ("grinding", 30 + 20 + 40),
        ("pellets", 30 + 20 + 40 + 60),
        ("torrefaction", (30 + 20 + 30) / 0.75),
        ("torrefied_pellets", (30 + 20 + 30) / 0.75 + 10 + 60),
    ],
)
def test_processing_energy_is_the_sum_of_its_steps(processing, kwh):
    """4.21 to 4.23."""
    assert result(processing=processing)["preprocessing"] == approx(kwh * 0.5, rel=1e-4)


def test_torrefaction_needs_more_biomass_and_ships_less():
    at_plant = result(processing="torrefied_pellets")
    at_field = result(processing="torrefied_pellets", process_before_transport=True)
    assert at_plant["fuel"] == at_field["fuel"] == approx(20)
    assert at_plant["transport"] == approx(60 / 20 / 0.75 * 3)
    assert at_field["transport"] == approx(60 / 25 * 3)


def test_draws_give_what_each_would_give_alone():
    choices = {
        "storage": "before_transport",
        "truck": "large_trailer",
        "processing": "torrefied_pellets",
        "process_before_transport": True,
        "demand_t": 1e6,
    }
    sites = {
        "yield_t_per_ha": np.array([5.0, 10.0]),
        "pellet_haul_km": np.array([0.0, 90.0]),
        "external_share": np.array([0.5, 0.0]),
        "external_collection_km": np.array([30.0, 0.0]),
    }
    both = group(sites, "advanced", **choices)
    scales = (0.3, 1.0, 1.4)
    keys = load_factors(study_of(), "cube")
    drawn = {key: FACTORS[key] * np.array(scales)[:, None] for key in keys}
    alone = [
        intensities(both, FACTORS | {k: FACTORS[k] * s for k in keys})["total"] for s in scales
    ]
    assert intensities(both, FACTORS | drawn)["total"] == approx(np.array(alone))
