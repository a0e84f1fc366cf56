"""The supply-chain choices, through whole runs."""

from types import SimpleNamespace

import pandas as pd
import pytest
from pytest import approx

import countyghg
from countyghg.store.layers import Layers
from helpers import study_of

STORY = "19169"
CROPS = ["corn", "corn_stover", "switchgrass", "poplar", "willow", "mill_residues"]
SOME = {"scenarios": "bc1-2040", "feedstocks": CROPS}


def layer(out, name):
    layers = out if isinstance(out, Layers) else Layers.stored(out)
    rows = layers.read(name, where={"scenario": ["bc1-2040"], "feedstock": CROPS})
    return rows.set_index(["fips", "feedstock", "tillage"])


def run(folders, **choices):
    out = folders.mktemp("chain") / "out"
    overrides = SOME | {f"supply_chain.{key}": value for key, value in choices.items()}
    countyghg.run(only="intensity", out=out, overrides=overrides)
    return out


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    return run(tmp_path_factory, allocation="mass", storage="before_transport", demand_t=1e6)


@pytest.fixture(scope="module")
def woody(tmp_path_factory):
    return run(tmp_path_factory, woody_budget="netl", woody_yield="netl")


@pytest.mark.parametrize("column", ["farm_gate_kgco2e_per_t", "soil_carbon_kgco2e_per_t"])
def test_allocation_and_losses_leave_each_countys_field_emissions_alone(outputs, shared, column):
    def by_county(out):
        rows = layer(out, "intensity")
        corn_t = rows["production_t"].xs(("corn", "no_till"), level=(1, 2))
        sums = (rows[column] * rows["production_t"]).groupby("fips").sum()
        return sums[corn_t.notna()].to_numpy()

    assert by_county(outputs).any()
    assert by_county(shared) == approx(by_county(outputs), rel=1e-9, abs=1e-3)


def test_allocation_leaves_no_site_without_a_value(shared):
    rows = layer(shared, "intensity")
    assert rows["farm_gate_kgco2e_per_t"].isna().equals(rows["missing_reason"].notna())


def test_stover_by_mass_is_the_mean_of_its_field(outputs, shared):
    before = layer(outputs, "intensity").loc[STORY].xs("no_till", level="tillage").iloc[:2]
    field = before["farm_gate_kgco2e_per_t"] @ before["yield_t_per_ha"]
    after = layer(shared, "intensity").loc[STORY, "corn_stover", "no_till"]
    mean = field / before["yield_t_per_ha"].sum()
    assert after["farm_gate_kgco2e_per_t"] == approx(mean / (0.88 * 0.98))


def test_radius_follows_the_countys_yield_after_losses(outputs, shared):
    mature = layer(outputs, "sites").loc[STORY, "switchgrass", "no_till"]["yield_t_per_ha"]
    site = layer(shared, "supply_chain").loc[STORY, "switchgrass", "no_till"]
    land_ha = 3.14159265 * site["collection_radius_km"] ** 2 * 100
    assert land_ha * 0.1 * mature * 0.925 * 0.92 * 0.98 == approx(1e6)
    assert (site["external_share"], site["haul_basis"]) == (0, "collection_radius")


def test_mill_residue_keeps_its_haul_and_has_no_farm(shared):
    rows = layer(shared, "intensity").xs("mill_residues", level="feedstock")
    rows = rows[rows["missing_reason"].isna()]
    assert len(rows) > 10
    assert (rows["farm_gate_kgco2e_per_t"] == 0).all()
    assert rows["production_t"].isna().all()
    assert set(rows["yield_basis"]) == {"proxy"}
    # 50 miles at 4.8 and 7.7 mile/gal, 17 dry tons a load, 12.355 kg/gal, 2% lost at the plant.
    assert rows["transport_kgco2e_per_t"].to_numpy() == approx(13.548 / 0.98, rel=1e-3)


@pytest.mark.end_to_end
def test_mill_residue_has_a_value_in_a_third_of_the_nation(shared):
    rows = layer(shared, "intensity").xs("mill_residues", level="feedstock")
    assert rows["missing_reason"].isna().sum() > 1000


def test_prairie_is_a_marked_proxy_of_switchgrass(outputs):
    rows = countyghg.query(STORY, scenario="bc1-2017", out=outputs).set_index("feedstock")
    prairie, switchgrass = rows.loc["prairie_mix"], rows.loc["switchgrass"]
    assert prairie["yield_t_per_ha"] == approx(switchgrass["yield_t_per_ha"] * 7.3 / 9.3, rel=1e-3)
    assert {prairie[f"{name}_basis"] for name in ("yield", "budget", "haul")} == {"proxy"}
    assert pd.isna(prairie["production_t"])


def test_netl_budget_is_per_dry_tonne_in_oxides_with_harvest_added(woody):
    lines = layer(woody, "inventory").reset_index()
    poplar = lines[(lines["fips"] == STORY) & (lines["feedstock"] == "poplar")]
    amounts = poplar[poplar["component"] != "preprocessing"].set_index("item")["amount_per_t"]
    # Table 2 is per wet kg, so a dry tonne is 2,000 of them. BT16 harvests with 7.05 L/t.
    assert amounts["nitrogen"] == approx(1.13e-2 * 2000, rel=0.01)
    assert amounts["p2o5"] == approx(1.53e-3 * 2000 * 2.291, rel=0.01)
    assert amounts["k2o"] == approx(7.60e-3 * 2000 * 1.205, rel=0.01)
    assert amounts["diesel"] == approx(4.69e-4 * 2000 / 0.844 + 7.05, rel=0.01)
    gases = set(poplar.loc[poplar["flow"].isin(["co2", "n2o"]), "item"])
    soil = {"CO2 from soil carbon", "CO2 from eroded soil"}
    assert gases == {"N2O from fertilizer N", "N2O from residue N", *soil}


def test_netl_inventory_covers_the_tree_crops(woody):
    flows, sites = layer(woody, "netl_inventory"), layer(woody, "sites")
    assert flows.index.equals(sites.index[sites.index.isin(["poplar", "willow"], "feedstock")])
    assert flows["biogenic_co2_kg_per_t"].to_numpy() == approx(-1920, rel=1e-3)
    assert flows["runoff_l_per_t"].to_numpy() == approx(11.3 * 2000, rel=0.01)


def test_netl_table_2_reproduces():
    from countyghg.farm.checks.netl import checks

    judged = [check for check in checks(SimpleNamespace(study=study_of())) if check.met is not None]
    assert len(judged) == 11
    assert [check.name for check in judged if not check.met] == []


@pytest.mark.parametrize(
    ("choices", "reason"),
    [
        ({"land_share": 0.3}, "demand_t"),
        ({"external_mode": "barge"}, "demand_t"),
        ({"waste_heat": False}, "supply_chain.processing"),
        ({"woody_yield": "netl"}, "woody_budget=netl"),
        ({"processing": "grinding", "process_before_transport": True}, "payloads"),
        (
            {
                "processing": "pellets",
                "process_before_transport": True,
                "storage": "after_transport",
            },
            "loss rates are for raw",
        ),
        ({"demand_t": 1e6, "land_share": 10}, "less than or equal to 1"),
    ],
)
def test_invalid_combinations_are_refused(choices, reason):
    with pytest.raises(countyghg.InputError, match=reason):
        study_of({"supply_chain": choices})


@pytest.mark.parametrize(
    ("overrides", "reason"),
    [
        ({"feedstocks": "corn", "supply_chain.allocation": "mass"}, "List both"),
        ({"factors.netl_yield": 8000}, "woody_yield=netl"),
        ({"factors.storage_loss_stover": 1}, "nothing is left"),
        ({"factors.dryer_efficiency": 0}, "cannot be 0"),
    ],
)
def test_choices_that_clash_with_other_parameters_are_refused(tmp_path, overrides, reason):
    with pytest.raises(countyghg.InputError, match=reason):
        countyghg.run(only="supply_chain", out=tmp_path / "out", overrides=SOME | overrides)


def test_a_users_zero_yield_is_not_replaced_to_keep_tonnage(outputs, county_run, tmp_path):
    tonnage = layer(outputs, "intensity")["production_t"].xs("switchgrass", level="feedstock")
    fips, tillage = tonnage.idxmax()
    table = tmp_path / "yields.csv"
    table.write_text(f"fips,feedstock,yield,unit\n{fips},switchgrass,0,t/ha\n")
    gap = layer(county_run(SOME | {"inputs.yields": table}, fips), "gaps").loc[
        fips, "switchgrass", tillage
    ]
    assert (gap["missing_reason"], gap["production_t"]) == ("zero_yield", 0)


def test_a_demand_lifts_the_cost_limit_from_a_users_haul_too(outputs, county_run, tmp_path):
    (tmp_path / "hauls.csv").write_text("fips,haul_miles,pellet_haul_miles\n19169,34,0\n")
    given = {"supply_chain.demand_t": 1e5, "inputs.hauls": str(tmp_path / "hauls.csv")}
    out = county_run(SOME | given, STORY)
    key = (STORY, "corn_stover", "no_till")
    assert layer(outputs, "intensity").loc[key, "delivered_share"] == 0
    assert layer(out, "intensity").loc[key, "transport_kgco2e_per_t"] == approx(
        34 * (1 / 5.6 + 1 / 7.7) / 17 * 12.355 / 0.90718474
    )
