import json
import re
import shutil
from functools import cache, partial
from itertools import product

import pandas as pd
import pytest

import countyghg
from countyghg.core.errors import InputError
from countyghg.land.model.luc import soil_n2o_t
from countyghg.land.stages.emissions import emissions, luc_factors, summary
from countyghg.land.stages.luc import feedstock_luc
from countyghg.land.stages.management import management_change
from countyghg.land.stages.published import cclub_result
from helpers import read_layer, study_of

CO2 = 44 / 12
N2O_PER_TC = 1 / 15 * 0.01225 * 44 / 28 * 265
AREAS = "region,aez,land_type,area_ha\n"
SHARES = "region,aez,land_type,share\n"
WINROCK = (
    "region,country,land_type,year_1_tco2e_per_ha,to_year_20_tco2e_per_ha_yr,"
    "after_year_20_tco2e_per_ha_yr,soil_loss_tc_per_ha,burning_n2o_kg_per_ha\n"
)
WOODS_HOLE = "region,land_type,vegetation_tc_per_ha,soil_loss_tc_per_ha,growth_tc_per_ha_yr\n"


@pytest.fixture(scope="module")
def read(outputs):
    whole = cache(partial(read_layer, outputs))
    return lambda layer, columns=None: whole(layer)[columns] if columns else whole(layer)


@pytest.fixture
def settings(tmp_path):
    def make(areas=None, factors=None, **luc):
        overrides = {f"luc.{key}": value for key, value in luc.items()}
        for key, text in (("land_change", areas), ("international_factors", factors)):
            if text:
                (tmp_path / f"{key}.csv").write_text(text)
                overrides[f"inputs.{key}"] = str(tmp_path / f"{key}.csv")
        return study_of(overrides)

    return make


@pytest.fixture
def run(settings, read):
    """The result, with its rows indexed by scope and land type."""

    def compute(*tables, **luc):
        study = settings(*tables, **luc)
        result = summary(emissions(study, read), study)
        return result | {"rows": pd.DataFrame(result["rows"]).set_index(["scope", "land_type"])}

    return compute


def zone(read, aez, transition, depth_cm=100, trend="rising"):
    rows = read("aez_factors").set_index(["aez", "transition", "depth_cm", "yield_trend"])
    return rows.loc[aez, transition, depth_cm, trend]


@pytest.mark.parametrize(
    ("choices", "hectares"),
    [
        ({}, [265_793, 65_672, 639_484, 1_168_943]),
        ({"case": "H"}, [50_916, 13_857, 92_616, 1_788_463]),
        ({"forest_proration": False}, [331_465, 639_484, 1_168_943]),
    ],
)
def test_published_areas_survive_spreading(run, choices, hectares):
    result = run(**choices)
    assert list(result["rows"].loc["domestic", "area_ha"].drop("all")) == pytest.approx(hectares)
    assert sum(result["by_land_type"].values()) == pytest.approx(result["domestic_g_per_mj"])
    assert result["rows"].loc[[("international", "all"), ("total", "all")], "area_ha"].isna().all()
    bases = [result[f"{scope}_basis"] for scope in ("domestic", "international", "total")]
    assert bases == ["recomputed", "published", "partly_published"]
    parts = result["domestic_g_per_mj"] + result["international_g_per_mj"]
    assert result["total_g_per_mj"] == pytest.approx(parts)


@pytest.mark.parametrize(
    ("choices", "domestic", "abroad"),  # g/gal in GREET 2023, Inputs rows 395-403
    [
        ({"case": "F"}, -1793.5, 165.1),
        ({"case": "G", "yield_trend": "constant", "forest_proration": False}, -39.2, 546.8),
        ({"case": "E", "tillage": "no_till", "international_factors": "woods_hole"}, -13.7, -81.4),
        ({"case": "G", "domestic_factors": "winrock"}, 5898.3, 546.8),
        ({"case": "F", "amortization_years": 15}, 2 * -1793.5, 2 * 165.1),
    ],
)
def test_without_areas_the_figure_is_cclubs_for_those_settings(run, choices, domestic, abroad):
    rows = run(**choices)["rows"]
    assert list(rows["g_per_gal"]) == pytest.approx([domestic, abroad, domestic + abroad])
    assert set(rows["result_basis"]) == {"published"}


@pytest.mark.parametrize("case", "EFG")
def test_every_choice_has_a_published_figure(case):
    choices = {
        "luc.tillage": ("conventional", "reduced", "no_till"),
        "luc.depth_cm": (30, 100),
        "luc.yield_trend": ("rising", "constant"),
        "luc.forest_proration": (True, False),
        "forest.wood_products": (True, False),
    }
    for chosen in product(*choices.values()):
        study = study_of({"luc.case": case, **dict(zip(choices, chosen, strict=True))})
        assert cclub_result(study, "domestic")


def test_a_setting_that_the_published_figure_ignores_is_named(run):
    assert "A published figure does not follow luc.soil_n2o." in run(soil_n2o=False)["notes"]
    assert run(AREAS + "US,10,forest,1", fuel_gal_per_yr=1e6)["total_g_per_mj"] is None


def test_units_give_cclubs_winrock_result(run):
    # The factors were back-calculated from these figures: this checks the units and no more.
    expected = {"forest": 4.84, "grassland": 0.76, "cropland_pasture": 4.96}
    result = run(domestic_factors="winrock")
    assert result["by_land_type"] == pytest.approx(expected, abs=0.02)
    assert result["rows"]["n2o_g_per_mj"].isna().all()
    with_n2o = run(domestic_factors="winrock", n2o_soil_loss="county")["rows"]
    assert with_n2o.loc[("domestic", "grassland"), "soil_n2o_tco2e"] == pytest.approx(
        run()["rows"].loc[("domestic", "grassland"), "soil_n2o_tco2e"]
    )


def test_woods_hole_leaves_cropland_pasture_unknown(run):
    result = run(domestic_factors="woods_hole")
    assert result["by_land_type"]["cropland_pasture"] is None
    assert result["domestic_g_per_mj"] == pytest.approx(6.94 + 2.51, abs=0.02)
    assert any("Left out" in note and "cropland_pasture" in note for note in result["notes"])


def test_the_manuals_example_of_proration(run, read):
    rows = run(AREAS + "USA,AEZ14,Forest,10000")["rows"].loc["domestic"]
    assert list(rows["area_ha"]) == pytest.approx([3800, 6200, 10_000])
    factor = zone(read, 14, 21)["conversion_tco2e_per_ha"]
    assert rows.loc["all", "carbon_tco2e"] == pytest.approx((3800 + 6200 * 0.49) * factor)


def test_a_factor_above_one_takes_shrub_away_and_is_no_reversion(run, read):
    shrub = run(AREAS + "US,7,forest,100")["rows"].loc["domestic", "young_forest_shrub"]
    assert shrub["carbon_tco2e"] == pytest.approx(-28 * zone(read, 7, 21)["shrub_tco2e_per_ha"])


def test_forest_that_comes_back_regains_only_soil_and_growth(run, read):
    row = run(AREAS + "US,11,forest,-100")["rows"].loc["domestic", "all"]
    factors = zone(read, 11, 21)
    yearly = factors["soc_loss_tc_per_ha_yr"] + factors["foregone_tc_per_ha_yr"]
    assert row["carbon_tc"] == pytest.approx(-100 * 30 * yearly)


@pytest.mark.parametrize(
    ("choices", "scenario"),
    [
        ({}, (11, 100, "rising")),
        ({"tillage": "no_till", "depth_cm": 30}, (15, 30, "rising")),
        ({"case": "E", "tillage": "reduced", "yield_trend": "constant"}, (14, 100, "constant")),
        ({"case": "F"}, (18, 100, "rising")),
        ({"case": "G"}, (17, 100, "rising")),
        ({"feedstock": "willow", "fuel_gal_per_yr": 1e9}, (20, 100, "rising")),
    ],
)
def test_choices_pick_the_scenario_of_appendix_b(run, read, choices, scenario):
    row = run(AREAS + "US,10,grassland,1000", **choices)["rows"].loc["domestic", "all"]
    lost = 1000 * 30 * zone(read, 10, *scenario)["soc_loss_tc_per_ha_yr"]
    assert row["carbon_tc"] == pytest.approx(lost)
    assert row["soil_n2o_tco2e"] == pytest.approx(max(lost, 0) * N2O_PER_TC)


def test_a_whole_gtap_grid_with_its_zeros(run):
    grid = [
        f"{r},{z},forest,{100 * (r == 'US' and z == 11)}"
        for r in ("US", "Japan")
        for z in range(1, 19)
    ]
    assert run(AREAS + "\n".join(grid))["rows"].loc[("domestic", "all"), "area_ha"] == 100


@pytest.mark.parametrize("name", ["US", "nation", "United States", "domestic"])
def test_any_name_of_the_nation(run, name):
    assert run(AREAS + f"{name},11,forest,100")["rows"].loc[("domestic", "all"), "area_ha"] == 100


def test_a_table_with_only_a_header_changes_nothing(run):
    assert run(AREAS, WINROCK)["by_land_type"] == run()["by_land_type"]


def test_shares_place_the_published_total(settings, read):
    rows = emissions(settings(SHARES + "US,10,forest,25%\nUS,11,forest,0.75"), read)
    areas = rows.groupby("land_type")["area_ha"].sum()
    assert areas["forest"] == pytest.approx(331_465 * (0.25 * 0.74 + 0.75))
    assert areas.sum() == pytest.approx(331_465 + 639_484 + 1_168_943)


def test_winrock_abroad_by_hand(run):
    factors = WINROCK + "S_o_Amer,Peru,forest,300,6,2,15,20\nS_o_Amer,Chile,forest,500,4,2,15,40"
    choices = {"fuel_gal_per_yr": 1e6, "amortization_years": 20, "burning_n2o": "international"}
    result = run(AREAS + "s o amer,5,forest,1000\nUS,10,forest,0", factors, **choices)
    row = result["rows"].loc["international", "forest"]
    assert row["carbon_tco2e"] == pytest.approx(1000 * (400 + 19 * 5 + 10 * 2))
    assert row["soil_n2o_tco2e"] == pytest.approx(1000 * 15 * N2O_PER_TC)
    assert row["burning_n2o_tco2e"] == pytest.approx(30 * 265)
    tco2e = 515_000 + 15_000 * N2O_PER_TC + 7950
    assert row["g_per_gal"] == pytest.approx(tco2e / 20)
    assert result["total_g_per_mj"] == pytest.approx(tco2e / 20 / 80.532, rel=1e-5)
    assert result["published"] is None


def test_soil_n2o_follows_the_scale_of_the_indirect_rate():
    factors = luc_factors(study_of({"factors.n2o_indirect_scale": 2}))
    assert soil_n2o_t(15.0, factors) == pytest.approx((0.01 + 2 * 0.00225) * 44 / 28)


def test_winrock_reversion_and_switching_n2o_off(run):
    factors = WINROCK + "EU27,,forest,400,5,2,15,\nEU27,,grassland,10,1,0,-3,"
    areas = AREAS + "EU27,all,forest,-1\nEU27,all,grassland,-1"
    result = run(areas, factors)
    rows = result["rows"].loc["international"]
    assert list(rows["carbon_tco2e"]) == pytest.approx([-(30 * 2 + 20 * 3), -29, -149])
    assert list(rows["soil_n2o_tco2e"]) == pytest.approx([0, 3 * N2O_PER_TC, 3 * N2O_PER_TC])
    assert result["domestic_g_per_mj"] == pytest.approx(run()["domestic_g_per_mj"])
    assert run(areas, factors, soil_n2o=False)["rows"].loc[("total", "all"), "n2o_g_per_mj"] == 0


def test_woods_hole_abroad_by_hand(run):
    areas = AREAS + "Brazil,5,forest,1\nBrazil,12,forest,1\nBrazil,5,grassland,1"
    factors = WOODS_HOLE + "Brazil,forest,200,25,0.5\nBrazil,grassland,9.4,10,"
    result = run(areas, factors, international_factors="woods_hole", burning_n2o="international")
    rows = result["rows"].loc["international"].drop("all")
    assert list(rows["carbon_tc"]) == pytest.approx([2 * (150 + 25 + 15), 7.05 + 10])
    burned_kg = [300 * (0.2 + 0.26), 15 * 0.21]
    assert list(rows["burning_n2o_tco2e"]) == pytest.approx([kg * 0.265 for kg in burned_kg])
    assert result["rows"].loc[("domestic", "all"), "burning_n2o_tco2e"] == 0


@pytest.mark.parametrize(
    ("areas", "factors", "message"),
    [
        (AREAS + "US,10,forest,1\nUS,10,swamp,1", None, "line 3: unknown land type 'swamp'"),
        (AREAS + "US,19,forest,1", None, "line 2: unknown aez '19'"),
        (AREAS + "US,2,forest,1", None, "line 2: the US has no land in zone 2"),
        (AREAS + "US,2,forest,0", None, "line 2: the US has no land in zone 2"),
        (AREAS + "US,10,forest,", None, "line 2: area_ha has no value"),
        (AREAS + "US,10,forest,1\nUSA,10,forest,1", None, "line 3.*also given on line 2"),
        (AREAS + "US,all,forest,1\nUS,10,forest,1", None, "line 2.*all zones and also by zone"),
        (AREAS + "US,10,cropland,-5", None, "line 2: negative cropland"),
        (AREAS + "US,10,yf shrub,5", None, "line 2.*forest_proration=false"),
        (AREAS + "Brazil,5,forest,1", None, "line 2.*inputs.international_factors"),
        (AREAS + "Brazl,5,forest,1", WINROCK + "Brazil,,forest,1,1,1,,", "factor for Brazl forest"),
        (AREAS + "Brazil,5,forest,1", WINROCK + "Brazil,,forest,1,,1,,", "line 2.*incomplete"),
        (AREAS + "Brazil,5,forest,1", WOODS_HOLE + "Brazil,forest,1,1,1", "no winrock factor"),
        (SHARES + "US,10,forest,0.5\nUS,11,forest,0.4", None, "line 2.*sum to 0.9, not 1"),
        (SHARES + "US,10,cropland,1", None, "line 2.*no published area of cropland"),
        ("region,aez,land_type\nUS,10,forest", None, "line 2: give area_ha"),
    ],
)
def test_bad_tables_are_refused(run, areas, factors, message):
    with pytest.raises(InputError, match=message):
        run(areas, factors)


def test_published_areas_do_not_go_with_another_fuel(run):
    with pytest.raises(InputError, match="areas of your own"):
        run(fuel_gal_per_yr=1e9)
    with pytest.raises(InputError, match="Choose another"):
        run(feedstock="poplar")


def test_a_feedstock_is_recomputed_only_where_there_are_areas(run, settings, read):
    corn = feedstock_luc("corn", settings(case="F"), read)
    assert corn[:2] == pytest.approx((run()["domestic_g_per_mj"], 388.0 / 80.532), rel=1e-5)
    assert corn.basis.startswith("domestic recomputed; international published, not recomputed")
    grass = feedstock_luc("miscanthus", settings(AREAS + "US,10,forest,1"), read)
    assert grass[:2] == pytest.approx((-22.27, 2.05), abs=0.01)
    assert feedstock_luc("willow", settings(), read)[:2] == (None, None)


def test_management_by_hand(settings):
    soil = pd.DataFrame(
        [("conventional", False, 0, 0), ("no_till", False, -0.1, 0), ("no_till", True, -0.04, 1)],
        columns=["tillage", "stover_removal", "soc_effect_tc_per_ha_yr", "stover_t_per_ha_yr"],
    ).assign(fips="19169", cover_crop=False, manure=False, soc_basis="scsoc")
    mj = 80 / 0.90718474 * 80.532
    for before, lost in (("conventional", -0.04), ("no_till", 0.06)):
        result = management_change(soil, settings(tillage=before))
        assert list(result["g_per_mj"]) == pytest.approx([lost * CO2 * 1e6 / mj], rel=1e-5)


@pytest.mark.end_to_end
def test_command_works_in_a_fresh_folder_and_agrees_with_the_stage(cli, outputs, tmp_path):
    status, text, _ = cli("luc", "--case", "a", "--format", "json", "--out", tmp_path / "none")
    assert (status, list(tmp_path.iterdir())) == (0, [])
    printed = json.loads(text)
    del printed["rows"]
    assert printed == json.loads((outputs / "luc_metrics.json").read_text())


def test_command_prints_the_notice_and_all_practices(cli, outputs):
    assert "not official 45Z" in cli("luc", "--out", outputs)[1]
    status, text, _ = cli("luc", "--management", "--format", "csv", "--out", outputs)
    assert (status, len(text.splitlines())) == (0, 1 + 3 * 2 * 2)


@pytest.mark.parametrize("format", ["table", "csv", "json"])
def test_a_case_without_areas_is_labelled_and_names_the_table(cli, outputs, format):
    status, text, error = cli("luc", "--case", "F", "--format", format, "--out", outputs)
    assert status == 0
    assert len(re.findall(r"\bpublished\b(?!, not)", text)) >= 3
    assert all(part in text + error for part in ("inputs.land_change", "-20.1", "not recomputed"))


def test_the_stage_saves_a_case_without_areas(outputs, tmp_path):
    out = shutil.copytree(outputs, tmp_path / "outputs")
    countyghg.run(only=["luc"], overrides={"luc.case": "G"}, out=out)
    assert read_layer(out, "luc").empty
    assert json.loads((out / "luc_metrics.json").read_text())["total_basis"] == "published"
