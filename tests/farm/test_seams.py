"""What a user gives reaches the result, or the output says that it does not."""

import pytest

import countyghg
from countyghg.farm.read.hauls import read_hauls
from countyghg.farm.read.production import read_production
from countyghg.farm.read.yields import read_yields
from countyghg.grid.stages import grid_layer
from helpers import baseline, study_of


@pytest.mark.parametrize(
    ("read", "columns", "cells"),
    [
        (lambda path, study: read_yields([path], study), "yield,unit", "12,t/ha"),
        (lambda path, study: read_production([path], study), "production,unit", "900,t"),
        (read_hauls, "haul_km", "40"),
    ],
)
@pytest.mark.parametrize(
    ("named", "is_noted"),
    [(["bc1-2040"], True), (["bc1-2040", "outlook-2040"], False), ([""], False)],
)
def test_rows_that_miss_the_lead_scenario_say_so(write, read, columns, cells, named, is_noted):
    rows = "".join(f"19169,switchgrass,{name},{cells}\n" for name in named)
    read(write(f"fips,feedstock,scenario,{columns}\n{rows}"), study := study_of())
    assert ("do not change outlook-2040" in str(study.notes.reports[0])) == is_noted


@pytest.mark.parametrize("scenario", ["recent", "bc1-2040"])
def test_a_nerc_factor_says_where_it_does_not_hold(scenario):
    study = study_of({"factors": {"grid_mro": 100}, "scenarios": [scenario]})
    grid_layer(baseline("counties"), study)
    # The grid layer holds every scenario, whichever are run, so the warning is the same.
    (note,) = study.notes.texts
    assert "factors.grid_mro" in note
    assert "Not used in recent and outlook-2040," in note


@pytest.mark.parametrize("crop_yield", [None, "120bu/ac"])
def test_a_dry_field_is_warned_off_an_irrigated_countys_yield(caplog, tmp_path, crop_yield):
    few = {"uncertainty.draws": 200}
    countyghg.farm(at=31079, irrigation="0in", crop_yield=crop_yield, overrides=few, out=tmp_path)
    assert ("given with no yield" in caplog.text) == (crop_yield is None)


def test_a_residue_shares_its_grains_erosion_under_that_name(county_run):
    overrides = {"scenarios": ["recent"], "feedstocks": ["corn", "corn_stover"]}
    overrides |= {"supply_chain.allocation": "mass", "soil.prior_land_use": "grassland"}
    lines = county_run(overrides, "19169").read("inventory")
    eroded = lines[lines["item"].astype(str).str.contains("eroded")]
    assert set(eroded["feedstock"]) == {"corn", "corn_stover"}
