"""What was released keeps working: its public names, and the files that users stored.

Run this file to add the names of a new release to `released.txt`.
"""

import inspect
import shutil
from pathlib import Path

import pandas as pd
import pyarrow.parquet as pq
import pytest
import typer
import yaml
from countyghg.workflow.plan import stages

import countyghg
from countyghg.cli import build_app
from countyghg.columns.registry import schemas
from countyghg.core.factors import all_factors
from countyghg.params.load import load_params
from countyghg.params.template import entries
from helpers import CATALOG, read_layer

RELEASED = Path(__file__).with_name("released.txt")


def public_names():
    names = {f"python {name}" for name in countyghg.__all__}
    for name in countyghg.__all__:
        if inspect.isfunction(function := getattr(countyghg, name)):
            names |= {f"python {name} {key}" for key in inspect.signature(function).parameters}
    for name, command in typer.main.get_command(build_app()).commands.items():
        names |= {f"command {name} {flag}" for option in command.params for flag in option.opts}
    names |= {f"parameter {entry.key}" for entry in entries()}
    names |= {f"figure {factor.key} {factor.unit}" for _, _, factor in all_factors()}
    names |= {
        f"column {n} {c.name} {c.type}" for n, layer in schemas().items() for c in layer.columns
    }
    for kind, known in (
        ("stage", stages()),
        ("feedstock", CATALOG.feedstocks),
        ("scenario", CATALOG.scenarios),
    ):
        names |= {f"{kind} {name}" for name in known}
    return names


def released():
    return set(RELEASED.read_text().splitlines())


def test_no_released_name_is_gone_and_no_new_one_is_unlisted():
    assert released() - public_names() == set()
    assert public_names() - released() == set()


@pytest.fixture(params=["format_1", "release_0_2"])
def workspace(request, tmp_path, monkeypatch):
    """A workspace of each release, with its layers cut down to Story County, Iowa."""
    stored = Path(__file__).with_name(request.param)
    monkeypatch.chdir(shutil.copytree(stored, tmp_path / "workspace"))
    Path("stored").rename("outputs")


def test_layers_of_format_1_open_whole(workspace):
    files = sorted(Path("outputs/layers").glob("*.parquet"))
    assert len(files) > 10
    for file in files:
        stored = pq.read_table(file)
        assert read_layer(Path("outputs"), file.stem).shape == stored.shape
    stored = pd.read_parquet("outputs/layers/intensity.parquet").set_index("feedstock")
    found = countyghg.query("Story, IA", feedstock="miscanthus").iloc[0]
    stored = stored[stored["scenario"] == found["scenario"]]
    assert found["total_kgco2e_per_t"] == stored.loc["miscanthus", "total_kgco2e_per_t"]
    assert found["p05_kgco2e_per_t"] < found["p95_kgco2e_per_t"]
    assert len(countyghg.query("19169", feedstock="miscanthus", explain=True)) > 5


def test_a_workspace_of_format_1_runs_again(workspace, cli):
    assert load_params("params.yaml").gwp == "ar6"
    command = yaml.safe_load(Path("dvc.yaml").read_text())["stages"]["intensity"]["cmd"]
    for layer in ("counties", "forest_carbon"):
        Path(f"outputs/layers/{layer}.parquet").unlink()
    assert cli(*command.split()[1:])[0] == 0
    found = countyghg.query("19169", feedstock="miscanthus").iloc[0]
    assert (found["yield_t_per_ha"], found["yield_basis"]) == (20, "user")


@pytest.mark.parametrize("workspace", ["release_0_2"], indirect=True)
def test_a_stored_feedstock_of_the_users_opens_without_its_table(workspace):
    shutil.rmtree("inputs")
    Path("params.yaml").unlink()
    stored = pd.read_parquet("outputs/layers/intensity.parquet").query("feedstock == 'giant_reed'")
    found = countyghg.query("19169", feedstock="giant_reed")
    assert sorted(found["total_kgco2e_per_t"]) == sorted(stored["total_kgco2e_per_t"])
    assert len(found) == 2


if __name__ == "__main__":
    RELEASED.write_text("".join(f"{name}\n" for name in sorted(released() | public_names())))
