import os
import re
import subprocess
import sys

import pandas as pd
import pytest

import countyghg
from countyghg.params.load import load_params


def test_init_never_overwrites(cli, tmp_path):
    assert cli("init", tmp_path)[0] == 0
    (tmp_path / "inputs/yields.csv").write_text("mine")
    (tmp_path / "inputs/hauls.csv").unlink()
    files = countyghg.init(tmp_path).set_index("file")["status"]
    assert list(files[files == "written"].index) == ["inputs/hauls.csv"]
    assert (tmp_path / "inputs/yields.csv").read_text() == "mine"
    assert cli("init", tmp_path / "params.yaml")[0] == 2


def test_settings_go_into_the_parameter_file(write, tmp_path):
    own = write("fips,feedstock,yield,unit\n")
    settings = {"gwp": "ar6", "inputs.yields": own, "factors.diesel_ghg": 12000}
    countyghg.init(tmp_path / "study", overrides=settings)
    params = load_params(tmp_path / "study/params.yaml")
    assert (params.gwp, params.factors["diesel_ghg"].value) == ("ar6", 12000)
    assert own.samefile(params.inputs.yields)
    with pytest.raises(countyghg.InputError, match="Give a folder"):
        countyghg.init(tmp_path / "other", overrides={"inputs.yields": [own]})


@pytest.mark.end_to_end
def test_blank_templates_give_the_default_result(sample, sample_run, tmp_path):
    countyghg.init(tmp_path, overrides=sample)
    countyghg.run(maps=False, params=tmp_path / "params.yaml", out=tmp_path / "outputs")
    for layer in (sample_run / "layers").glob("*.parquet"):
        assert (tmp_path / "outputs/layers" / layer.name).read_bytes() == layer.read_bytes()


@pytest.mark.end_to_end
def test_changed_table_reruns_only_the_stage_that_reads_it(tmp_path):
    script = tmp_path / "bin/countyghg"
    script.parent.mkdir()
    script.write_text(f'#!/bin/sh\nexec "{sys.executable}" -m countyghg "$@"\n')
    script.chmod(0o755)
    env = os.environ | {
        "PATH": f"{script.parent}{os.pathsep}{os.environ['PATH']}",
        "PYTHONPATH": os.pathsep.join(sys.path),
        "DVC_NO_ANALYTICS": "1",
        "DVC_SITE_CACHE_DIR": str(tmp_path / "dvc"),
        "CI": "1",  # stops DVC from checking for updates
    }
    countyghg.init(study := tmp_path / "study")

    def repro():
        command = [sys.executable, "-m", "dvc", "repro", "grid"]
        done = subprocess.run(command, cwd=study, env=env, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return set(re.findall(r"Running stage '(\w+)'", done.stdout))

    assert repro() == {"counties", "grid"}
    with (study / "inputs/grid_mix.csv").open("a") as file:
        file.write("IA,,,,,,,,250\n")
    assert repro() == {"grid"}
    grid = pd.read_parquet(study / "outputs/layers/grid.parquet").set_index("fips")
    assert grid.loc["19169", "grid_kgco2e_per_kwh"] == 0.25
