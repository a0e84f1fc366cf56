import pytest

import countyghg
from countyghg.core.errors import InputError
from countyghg.soil.stages.soil_carbon import setting
from helpers import baseline, read_layer, study_of

FACTORS = "fips,transition,soc_loss_tc_per_ha_yr"
MATRIX = "County,Land area,Initial (2015) allocation,Final allocation,Probability"


@pytest.fixture
def table(tmp_path):
    def write(name, *lines):
        path = tmp_path / f"{name}.csv"
        path.write_text("\n".join(lines) + "\n")
        return {name: str(path)}

    return write


def months(temperature, rain, count=12):
    return [f"19169,{month},{temperature},{rain}" for month in range(1, count + 1)]


@pytest.mark.end_to_end
def test_users_factors_replace_ours_and_nothing_else(table, outputs, tmp_path):
    out = tmp_path / "out"
    inputs = table("soil_factors", f"{FACTORS},depth_cm", "19169,7,-0.5,", "19169,7,-0.9,100")
    countyghg.run(only="soil_factors", overrides={"inputs": inputs}, out=out)
    before, after = read_layer(outputs, "soil_factors"), read_layer(out, "soil_factors")
    mine = after["soc_basis"] == "user"
    assert list(after.loc[mine, "soc_loss_tc_per_ha_yr"]) == [-0.5, -0.5, -0.9, -0.9]
    assert after[~mine].equals(before[~mine])


def test_factors_for_another_depth_are_reported(table, term):
    inputs = table("soil_factors", f"{FACTORS},depth_cm", "19169,7,-0.9,100")
    assert term("switchgrass", inputs=inputs)["soc_basis"] == "modelled"
    setting(study := study_of({"inputs": inputs}))
    assert "no row for soil.depth_cm=30" in " ".join(study.notes.texts)


def test_users_factors_reach_the_feedstocks(table, term):
    rows = ("19169,1,0.2", "19169,3,0.1", "19169,5,-0.1", "19169,7,-0.5")
    inputs = table("soil_factors", FACTORS, *rows)
    grass = term("switchgrass", inputs=inputs, soil={"prior_land_use": "cropland"})
    assert (grass["rate"], grass["soc_basis"]) == (pytest.approx(-0.7), "user")
    mix = 0.34 * 0.2 + 0.38 * 0.1 - 0.28 * 0.1
    assert term("corn", "no_till", inputs=inputs)["rate"] == pytest.approx(-0.1 - mix)
    assert term("corn_stover", inputs=inputs).equals(term("corn_stover"))  # needs transition 2


def test_users_stover_effect_is_per_tonne_removed(table, term):
    corn_t = baseline("soil_land").set_index("fips").loc["19169", "corn_2010_t_per_ha"]
    inputs = table("soil_factors", FACTORS, "19169,1,0.2", "19169,2,0.3")
    site = term("corn_stover", yield_t=corn_t * 0.89 * 0.6, inputs=inputs)
    assert site["rate"] == pytest.approx(0.2)


def test_a_matrix_weights_by_area_times_probability(table, term):
    inputs = table(
        "transitions",
        MATRIX,
        "19169,1000,Corn,Switchgrass,0.1",
        "19169,1000,Corn,Corn,0.9",
        "19169,200,Hay,Switchgrass,1",
        "19169,100,Idle,Switchgrass,1",
    )
    on = {
        use: term("switchgrass", soil={"prior_land_use": use})["rate"]
        for use in ("cropland", "pasture")
    }
    expected = 0.25 * on["cropland"] + 0.5 * on["pasture"]
    assert term("switchgrass", inputs=inputs)["rate"] == pytest.approx(expected, abs=1e-6)
    assert term("miscanthus", inputs=inputs).equals(term("miscanthus"))
    assert term("switchgrass", fips="19015", inputs=inputs).equals(
        term("switchgrass", fips="19015")
    )


def test_shares_of_a_crops_land_need_no_area(table, term):
    inputs = table("transitions", "fips,initial,final,share", "19169,pasture,willow,1")
    assert term("willow", inputs=inputs).equals(term("willow", soil={"prior_land_use": "pasture"}))


def test_climate_in_either_units_tells_even_in_argonnes_counties(table, term):
    metric = table("climate", "fips,month,temperature_c,precipitation_mm", *months(20, 127))
    warm = term("corn_stover", inputs=metric)["rate"]
    assert warm < 0.8 * term("corn_stover")["rate"]
    us = table("climate", "fips,month,temperature_f,precipitation_in", *months(68, 5))
    assert term("corn_stover", inputs=us)["rate"] == pytest.approx(warm)


def test_sand_holds_less_carbon(table, term):
    sandy = term("corn_stover", inputs=table("soil", "fips,sand_pct", "19169,90"))
    assert sandy["rate"] < term("corn_stover")["rate"]


@pytest.mark.parametrize(
    ("name", "header"),
    [
        ("soil", "fips,sand_pct"),
        ("climate", "fips,month,temperature_c,precipitation_mm"),
        ("soil_factors", FACTORS),
        ("transitions", MATRIX),
    ],
)
def test_a_header_alone_changes_nothing(table, term, name, header):
    assert term("switchgrass", inputs=table(name, header)).equals(term("switchgrass"))


@pytest.mark.parametrize(
    ("name", "lines", "message"),
    [
        ("soil", ["fips,sand_pct", "19169,0.3"], "line 2.*not fractions"),
        ("climate", ["fips,month,temperature_c,rain_mm", *months(9, 80, 11)], "11 of the 12"),
        ("climate", ["fips,month,temperature_c,rain_mm", *months(9, 3)], "inches"),
        ("climate", ["fips,month,temperature_c,rain_mm", *months(68, 80)], "line 2.*over 42"),
        ("climate", ["fips,month,temperature_c,rain_mm", *months("", 80)], "temperature_f"),
        ("soil_factors", [FACTORS, "19169,41,0.1"], "line 2.*over 40"),
        ("soil_factors", [FACTORS, "19169,1,173"], "line 2.*unit"),
        ("soil_factors", [f"{FACTORS},depth_cm", "19169,1,0.1,50"], "line 2.*30 or 100"),
        ("transitions", [MATRIX, "19169,10,swamp,poplar,1"], "line 2.*swamp"),
        ("transitions", [MATRIX, "19169,10,corn,poplar,0.7"], "line 2.*from corn.*0.7"),
        ("transitions", [MATRIX, "19169,,corn,poplar,1", "19169,,hay,poplar,1"], "to poplar.*to 2"),
        ("transitions", [MATRIX, "19169,5,corn,poplar,1", "19169,,hay,poplar,1"], "line 3.*empty"),
    ],
)
def test_bad_tables_are_refused_by_row(table, term, name, lines, message):
    with pytest.raises(InputError, match=message):
        term("poplar", inputs=table(name, *lines))
