"""The BESS life cycle. Expected values are the guide's, or arithmetic on its tables."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import countyghg
from countyghg.core.embedded import rows
from countyghg.core.factors import all_factors
from countyghg.fuel import checks as validation
from countyghg.fuel.stages.presets import bess_factors, bess_values
from helpers import CATALOG, study_of

IOWA_L_PER_HA = 10_700 * 0.393


def run(preset="iowa", **settings):
    overrides = {key.replace("__", "."): value for key, value in settings.items()}
    return countyghg.plant(preset=preset, overrides=overrides, maps=False, out="nowhere")


def net(result):
    return result.summary["net_g_per_mj"].item()


def line(result, component, item):
    return result.inventory.set_index(["component", "item"]).loc[component, item]


def test_the_published_tables_are_met():
    judged = [check for check in validation.preset_checks(study_of()) if check.met is not None]
    assert [check.name for check in judged if not check.met] == []
    assert sum(check.kind == "arithmetic" for check in judged) == 17
    assert sum(check.kind == "independent" for check in judged) == 10


@pytest.mark.parametrize(
    ("component", "item", "tonnes"),
    [
        ("crop_production", "Field N2O", 112_550),
        ("crop_production", "Lime", 22_577),
        ("crop_production", "Natural gas", 0),
        ("biorefinery", "Thermal energy", 157_356),
        ("biorefinery", "Drying distillers grains", 0),
        ("biorefinery", "Electricity", 52_201),
        ("distribution", "Ethanol transport", 11_196),
    ],
)
def test_lines_that_follow_exactly_from_the_guide(component, item, tonnes):
    assert line(run(), component, item)["tco2e_per_yr"] == approx(tonnes, abs=1)


def test_needs_and_offset_of_iowa():
    summary = run().summary.iloc[0]
    assert summary["grain_wet_t_per_yr"] == approx(379_000 / 0.393)
    assert summary["land_ha"] == approx(379e6 / IOWA_L_PER_HA)
    assert summary["irrigation_million_l_per_yr"] == approx(summary["land_ha"] * 1e4 / 1e6)
    assert summary["plant_water_million_l_per_yr"] == approx(379 * 4.7)
    assert summary["avoided_tco2e_per_yr"] == approx(399_819, rel=0.005)
    assert summary["offset_credit_usd_per_yr"] == approx(4 * 399_819, rel=0.005)
    assert summary["reduction_pct"] == approx(54.3, abs=0.3)


def test_a_line_by_gas():
    heat = line(run(), "biorefinery", "Thermal energy")
    tj_per_tj = 6.95 / 0.94 / 21.1
    assert heat["co2_g_per_mj"] == approx(56.1 * tj_per_tj, rel=1e-5)
    assert heat["ch4_g_per_mj"] == approx(0.001 * 25 * tj_per_tj, rel=1e-5)
    assert heat["n2o_g_per_mj"] == approx(0.0001 * 298 * tj_per_tj, rel=1e-5)
    assert (heat["amount_per_yr"], heat["unit"]) == (approx(379e6 * 6.95), "MJ")


def test_factors_agree_with_their_gases():
    factors = bess_values(bess_factors(study_of()))
    for row in rows("definitions/bess_gases"):
        kg = float(row["co2"]) + 25 * float(row["ch4"]) + 298 * float(row["n2o"])
        per = {"kg/kg": 1, "kg/MWh": 1e-3, "kg/TJ": factors[f"{row['flow']}_fossil"] / 1e6}
        assert factors[f"{row['flow']}_ghg"] == approx(kg * per[row["unit"]], rel=1e-5), row


def test_an_override_has_one_unit_in_every_factor_set():
    usual = {factor.key: factor.unit for _, name, factor in all_factors(CATALOG.tables) if not name}
    for _, name, factor in all_factors(CATALOG.tables):
        assert name != "bess" or usual.get(factor.key, factor.unit) == factor.unit, factor.key


def test_the_aggregate_credit_replaces_the_feedlot():
    result = run(plant__feedlot__credit="aggregate")
    credit = result.inventory.query("component == 'coproduct_credit'")
    assert credit["g_per_mj"].tolist() == [approx(-525 / 21.1)]
    # 13.30 MJ/L go in: 3.46 on the farm and 9.84 at the plant.
    assert result.summary["net_energy_ratio"].item() == approx((21.1 + 4.13) / 13.30, abs=0.002)


def test_soil_gain_is_subtracted():
    gain_g_per_mj = 0.5e6 * 44 / 12 / (IOWA_L_PER_HA * 21.1)
    assert net(run(plant__crop__soil_gain_tc_per_ha_yr=0.5)) == approx(net(run()) - gain_g_per_mj)


def test_itemized_fuels_replace_the_surveyed_ones():
    result = run("nebraska", plant__crop__tillage="chisel", plant__crop__irrigation_energy="diesel")
    land_ha = result.summary["land_ha"].item()
    pumping_l = 73.3 / 0.399 * 22 / (1.2 * 30.48)
    diesel_l = 5.1 + 3.1 + pumping_l + 5.6 * 0.04435
    farm = result.inventory.query("component == 'crop_production'").set_index("item")
    assert farm.loc["Diesel", "amount_per_yr"] == approx(diesel_l * land_ha, rel=0.001)
    assert farm.loc[["Electricity", "Natural gas"], "g_per_mj"].tolist() == [0, 0]


def test_drying_more_grains_takes_more_heat():
    shares = {"dry_share": 1, "modified_share": 0, "wet_share": 0}
    changed = run("nebraska-wet", plant__biorefinery=shares).changed.set_index("parameter")
    drying = changed.loc["plant.biorefinery.drying_mj_per_l"]
    assert (drying["value"], drying["basis"]) == (approx(10 - 5.4), "implied")


def test_biogas_turns_the_wet_plant_into_the_closed_loop():
    converted = run("nebraska-wet", plant__biorefinery__energy_source="biogas")
    assert net(converted) == approx(net(run("nebraska-closed-loop")))


def test_biogas_replaces_no_more_gas_than_the_plant_burns():
    result = run("nebraska-closed-loop", plant__feedlot__inclusion_share=0.05)
    biogas = line(result, "digester", "Natural gas replaced by biogas")
    assert biogas["amount_per_yr"] == approx(-379e6 * 5.44)


def test_every_change_is_listed_and_nothing_else():
    assert run().changed.empty
    changed = run(
        plant__crop__nitrogen_kg_per_ha=120,
        plant__crop__lime_kg_per_ha=334,
        plant__capacity_million_l=200,
        factors__offset_price=50,
    ).changed
    assert changed[["parameter", "preset", "value"]].to_numpy().tolist() == [
        ["plant.capacity_million_l", 379, 200],
        ["plant.crop.nitrogen_kg_per_ha", 144, 120],
        ["factors.offset_price", 4, 50],
    ]


def test_every_setting_has_a_preset():
    groups = study_of().params.plant.model_dump(include={"crop", "biorefinery", "feedlot"})
    keys = {f"{group}.{key}" for group in groups for key in groups[group]}
    assert keys == {row["key"] for row in rows("definitions/plant_presets")}


@given(st.floats(1, 5000), st.floats(0, 1), st.floats(0, 400))
def test_the_inventory_sums_to_the_net_at_any_size(capacity, dry, nitrogen):
    settings = {
        "plant__biorefinery": {"dry_share": dry, "modified_share": 0, "wet_share": 1 - dry},
        "plant__crop__nitrogen_kg_per_ha": nitrogen,
    }
    result = run(plant__capacity_million_l=capacity, **settings)
    by_gas = result.inventory.filter(like="_g_per_mj").sum(axis="columns")
    assert by_gas.tolist() == approx(result.inventory["g_per_mj"].tolist())
    assert by_gas.sum() == approx(net(result))
    assert result.inventory["tco2e_per_yr"].sum() == approx(net(result) * capacity * 21.1)


def test_json_and_chart(cli, tmp_path):
    status, out, _ = cli("plant", "--preset", "iowa", "--format", "json", "--out", tmp_path)
    iowa = json.loads(out)
    assert (status, iowa["net_g_per_mj"]) == (0, approx(42.0, abs=0.5))
    assert iowa["net_energy_ratio"] == approx(1.76, abs=0.01)
    assert sum(row["g_per_mj"] for row in iowa["inventory"]) == approx(iowa["net_g_per_mj"])

    _, out, _ = cli("plant", "--preset", "iowa", "--preset", "nebraska-coal", "--out", tmp_path)
    assert out.splitlines()[0].split() == ["iowa", "nebraska-coal"]
    assert "not official 45Z, RFS or LCFS scores" in out
    assert (tmp_path / "figures" / "plant_comparison.png").read_bytes()[:4] == b"\x89PNG"


@pytest.mark.parametrize(
    ("args", "message"),
    [
        ("--set plant.biorefinery.dry_share=0.1", "= 0.88, which is 0.12 short"),
        ("--set plant.biorefinery.wet_share=0.75", "= 1.2, which is 0.2 too much"),
        ("--set plant.biorefinery.dry_share=35", "dry_share"),
        ("--set plant.biorefinery.ethanol_l_per_wet_kg=2.8", "ethanol_l_per_wet_kg"),
        ("--set plant.crop.yield_wet_t_per_ha=0", "greater than 0"),
        ("--set plant.crop.irrigation_energy=gas", "Set plant.crop.tillage as well"),
        ("--set plant.crop.tillage=disk --set plant.crop.diesel_l_per_ha=9", "Give one"),
        ("--preset nebraska-closed-loop --set plant.feedlot.credit=aggregate", "own balance"),
        ("--preset iowwa", "iowa"),
        ("--feedstock switchgrass", "--at"),
        ("--capacity 100gallons", "100Mgal"),
        ("--capacity 0", "greater than 0"),
    ],
)
def test_bad_input(cli, tmp_path, args, message):
    status, out, err = cli("plant", "--preset", "iowa", "--out", tmp_path, *args.split())
    assert (status, out) == (2, "")
    assert message in err


def test_a_figure_that_no_line_takes_is_reported(caplog):
    result = run(factors__ethanol_yield_corn=2.7, factors__ethanol_distribution_ghg=2.4)
    assert net(result) == approx(net(run()) + 1)
    assert caplog.messages == [
        "Not used, since they do not change these presets: factors.ethanol_yield_corn"
    ]
