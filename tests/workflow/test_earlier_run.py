"""What builds on a run agrees with it, or says that it does not."""

import json
import shutil
from pathlib import Path

import pytest

import countyghg
from countyghg.api.common import called

FILE = "scenarios: [bc1-2017]\nfeedstocks: [corn]\nfactors:\n  offset_price: 9\n"
YIELDS = "fips,feedstock,yield,unit\n19169,corn,{},t/ha\n"


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """A run from params.yaml, with two settings besides."""
    folder = tmp_path_factory.mktemp("workspace")
    (folder / "params.yaml").write_text(FILE)
    (folder / "y.csv").write_text(YIELDS.format(5))
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        countyghg.run(only="totals", overrides={"gwp": "ar4", "inputs.yields": "y.csv"})
    return folder


@pytest.fixture(autouse=True)
def workspace(made, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(made, tmp_path / "workspace"))


def resolve(file, overrides, out):
    with called(file, overrides, out) as call:
        return call.study.params


def manifest():
    return json.loads(Path("outputs/manifest.json").read_text())


def test_the_settings_of_the_run_are_kept_and_named(caplog):
    params = resolve(None, None, "outputs")
    assert (params.gwp, params.inputs.yields) == ("ar4", "y.csv")
    assert "Using gwp, inputs.yields as in the run in outputs, not as in params.yaml" in caplog.text
    assert resolve("params.yaml", None, "outputs").gwp == "ar5"


def test_an_edit_of_the_file_beats_the_run():
    Path("params.yaml").write_text(FILE.replace(": 9", ": 20") + "factor_set: greet2021\n")
    params = resolve(None, None, "outputs")
    assert (params.factor_set, params.factors["offset_price"].value) == ("greet2021", 20)
    assert params.gwp == "ar4"
    Path("params.yaml").write_text("gwp: ar6\n")
    params = resolve(None, None, "outputs")
    assert (params.gwp, params.factors) == ("ar6", {})


def test_the_file_of_another_folder_is_no_edit(monkeypatch):
    Path("other").mkdir()
    monkeypatch.chdir("other")
    Path("params.yaml").write_text("gwp: ar6\nfactors:\n  nitrogen_ghg: 1500\n")
    params = resolve(None, None, "../outputs")
    assert (params.gwp, list(params.factors)) == ("ar4", ["offset_price"])


def test_a_later_stage_by_itself_keeps_the_layers(cli):
    before = manifest()["files"]
    assert cli("run", "--only", "luc")[0] == 0
    assert before.items() <= manifest()["files"].items()
    assert (manifest()["parameters"]["gwp"], manifest()["stages_that_differ"]) == ("ar4", {})
    cli("run", "--only", "luc", "--set", "gwp=ar6")
    assert manifest()["parameters"]["gwp"] == "ar4"
    assert manifest()["stages_that_differ"] == {"luc": {"gwp": "ar6"}}


def test_layers_that_are_computed_again_say_why(cli):
    error = cli("uncertainty", "--draws", "2", "--set", "gwp=ar6")[2]
    assert "Computed the layers in outputs again, with another gwp." in error


def test_a_report_warns_once_its_inputs_have_changed(cli):
    Path("y.csv").write_text(YIELDS.format(5))
    Path("params.yaml").write_text(FILE + "plant:\n  county_share: 0.3\n")
    assert cli("query", "19169")[2] == ""
    Path("y.csv").write_text(YIELDS.format(9))
    Path("params.yaml").write_text(FILE + "factor_set: greet2021\n")
    status, _, error = cli("query", "19169")
    assert (status, "out of date: factor_set, y.csv changed" in error) == (0, True)
    for name in ("y.csv", "params.yaml"):
        Path(name).unlink()
    assert cli("query", "19169")[2] == ""
