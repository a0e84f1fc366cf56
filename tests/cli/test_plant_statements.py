"""What `plant` says of its parameters is true."""

import pytest

import countyghg
from countyghg.api.plant_notes import _given
from helpers import study_of


def test_a_parameter_of_the_counties_is_listed_as_changed(sample_run):
    given = {"n2o_rates": "wet_dry", "factors.soil_carbon_per_nitrogen": 20}
    given |= {"factors.fertilizer_use_scale": 0.8, "uncertainty.draws": 20}
    changed = countyghg.plant(at="19169", maps=False, overrides=given, out=sample_run).changed
    assert dict(zip(changed["parameter"], changed["value"], strict=True)) == given
    assert len(changed) == len(given)
    assert changed.set_index("parameter")["preset"]["factors.soil_carbon_per_nitrogen"] == 15


def test_a_table_is_a_change_only_once_it_is_filled(tmp_path):
    countyghg.init(tmp_path)
    assert _given(study_of(file=tmp_path / "params.yaml"), "recent") == []
    with (tmp_path / "inputs/budgets.csv").open("a") as file:
        file.write("a row\n")
    (row,) = _given(study_of(file=tmp_path / "params.yaml"), "recent")
    assert row["parameter"] == "inputs.budgets"


@pytest.mark.parametrize(("scenario", "warns"), [("bc1-2040", True), ("recent", False)])
def test_bt16s_nitrogen_is_warned_of(scenario, warns, cli, sample_run):
    asked = "--at", "Cass, ND", "--capacity", 20, "--scenario", scenario, "--no-maps"
    status, text, errors = cli("plant", *asked, "--out", sample_run)
    assert status == 0
    assert ("BT16's nitrogen for corn" in errors) == warns
    assert "No parameter in use is changed from its default." in text


def test_an_empty_table_asks_for_our_own_header(cli, write, tmp_path):
    status, _, errors = cli("plant", "--plants", write(""), "--out", tmp_path / "none")
    assert status == 2
    assert "needs a header: plant, capacity_million_l" in errors
