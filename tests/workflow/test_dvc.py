"""The pipeline in a fresh clone, with no remote and no source files."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
COPIED = ("pipeline", "spatial", "inputs", "dvc.yaml", "params.yaml", ".dvcignore", ".gitignore")


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clone")
    for name in (*COPIED, ".dvc/config", ".dvc/.gitignore"):
        (folder / name).parent.mkdir(exist_ok=True)
        copy = shutil.copytree if (ROOT / name).is_dir() else shutil.copy
        copy(ROOT / name, folder / name)
    edit(folder / "params.yaml", r"^scenarios: .*", "scenarios: [bc1-2040]")
    edit(folder / "params.yaml", r"^feedstocks: .*", "feedstocks: [corn, corn_stover, miscanthus]")
    call(folder, "git", "init", "-q")
    return folder


def edit(path, pattern, text):
    changed, count = re.subn(pattern, text, path.read_text(), flags=re.MULTILINE)
    assert count == 1
    path.write_text(changed)


def call(folder, *command):
    env = {key: value for key, value in os.environ.items() if key != "COUNTYGHG_SOURCES"}
    env["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{env['PATH']}"
    code = folder if (folder / "pipeline").is_dir() else ROOT
    env["PYTHONPATH"] = f"{code}/pipeline{os.pathsep}{code}/spatial"
    env["DVC_SITE_CACHE_DIR"] = str(folder / ".dvc/tmp/site")
    done = subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def repro(folder):
    return set(re.findall(r"Running stage '(\w+)'", call(folder, "dvc", "repro")))


@pytest.mark.end_to_end
def test_only_what_changed_runs_again(clone):
    assert {"counties", "sites", "soil_factors", "intensity", "totals", "maps"} <= repro(clone)
    assert list(clone.glob("outputs/maps/*.png"))
    call(clone, "git", "add", "-A")
    call(
        clone, "git", "-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "-qm."
    )

    (clone / "pipeline/countyghg/soil/model/__pycache__").mkdir(exist_ok=True)
    (clone / "pipeline/countyghg/soil/model/__pycache__/stray.pyc").write_bytes(b"x")
    assert repro(clone) == set()

    with (clone / "pipeline/countyghg/logistics/model/lines.py").open("a") as module:
        module.write("# An edit.\n")
    ran = repro(clone)
    assert "intensity" in ran
    assert not ran & {"counties", "sites", "soil_factors", "soil_carbon", "luc"}

    edit(clone / "params.yaml", r"^gwp: .*", "gwp: ar4")
    ran = repro(clone)
    assert {"intensity", "totals", "maps", "manifest"} <= ran
    assert not ran & {"counties", "sites", "soil_factors", "soil_carbon"}
    diff = json.loads(call(clone, "dvc", "metrics", "diff", "--json"))["outputs/metrics.json"]
    assert diff["bc1-2040.corn.total_kgco2e_per_t"]["diff"] > 0
    assert "bc1-2040.all.production_t" not in diff
    assert repro(clone) == set()


@pytest.mark.end_to_end
def test_a_workspace_of_the_first_release_reproduces(tmp_path):
    folder = shutil.copytree(ROOT / "tests/project/format_1", tmp_path / "workspace")
    (folder / "stored").rename(folder / "outputs")
    call(folder, "git", "init", "-q")
    call(folder, "dvc", "init", "-q")
    assert {"counties", "intensity", "maps", "charts", "atlas", "manifest"} <= repro(folder)
    assert repro(folder) == set()
    asked = ("query", "19169", "--feedstock", "miscanthus", "--format", "json")
    (found,) = json.loads(call(folder, "countyghg", *asked))
    assert (found["yield_t_per_ha"], found["yield_basis"]) == (20, "user")
