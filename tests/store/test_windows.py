"""What Windows does otherwise, from mocks: drives, files held open, and default encodings."""

import errno
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import countyghg
from countyghg.api.common import called
from countyghg.core.hashing import sha256
from countyghg.params.load import load_params

FILE = "scenarios: [recent]\nfeedstocks: [corn]\ninputs: {yields: yields.csv}\n"
YIELDS = "county,feedstock,yield,unit\n19169,corn,{},t/ha\n"
HELD = "gis/recent.parquet"


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = tmp_path_factory.mktemp("workspace")
    (folder / "params.yaml").write_text(FILE)
    (folder / "yields.csv").write_text(YIELDS.format(5))
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        countyghg.run(only="gis")
    return folder


@pytest.fixture(autouse=True)
def workspace(made, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(made, tmp_path / "Z/workspace"))


@pytest.fixture
def drives(tmp_path, monkeypatch):
    """Each folder of `tmp_path` is a drive, and no relative path leads from one to another."""

    def relpath(path, start=".", real=os.path.relpath):
        ends = [Path(os.path.abspath(each)) for each in (path, start)]  # noqa: PTH100
        on = {end.relative_to(tmp_path).parts[0] for end in ends if tmp_path in end.parents}
        if len(on) > 1:
            raise ValueError("path is on mount 'Z:', start on mount 'D:'")
        return real(path, start)

    monkeypatch.setattr(os.path, "relpath", relpath)


def assert_follows_its_input(cli, out):
    assert cli("run", "--only=totals", "--out", out)[0] == 0
    assert cli("query", "19169", "--out", out)[::2] == (0, "")
    Path("yields.csv").write_text(YIELDS.format(9))
    assert "out of date: yields.csv changed" in cli("query", "19169", "--out", out)[2]
    with called(None, None, out) as call:
        assert Path(call.study.params.inputs.yields).samefile("yields.csv")


def test_a_mapped_drive_that_resolves_to_its_share(drives, cli, tmp_path, monkeypatch):
    def resolve(path, strict=False, real=Path.resolve):
        found = real(path, strict)
        drive = tmp_path / "Z"
        return tmp_path / "share" / found.relative_to(drive) if drive in found.parents else found

    (tmp_path / "share").symlink_to(tmp_path / "Z")
    monkeypatch.setattr(Path, "resolve", resolve)
    assert_follows_its_input(cli, "outputs")


def test_outputs_on_another_drive(drives, cli, tmp_path):
    assert_follows_its_input(cli, shutil.copytree("outputs", tmp_path / "D/outputs"))


def test_a_workspace_on_another_drive_than_its_input(drives, cli, tmp_path, monkeypatch):
    assert cli("init", tmp_path / "D/study", "--params", "params.yaml")[0] == 0
    monkeypatch.chdir(tmp_path / "D/study")
    assert Path(load_params("params.yaml").inputs.yields).samefile(
        tmp_path / "Z/workspace/yields.csv"
    )


def hold(patch, name, when=lambda: True):
    """Another program has a file open, so it can be neither renamed, replaced nor removed."""

    def refusing(real):
        def call(*paths, **options):
            if any(Path(path).as_posix().endswith(name) for path in paths) and when():
                raise PermissionError(errno.EACCES, "Access is denied", str(paths[0]))
            return real(*paths, **options)

        return call

    for function in ("replace", "unlink"):
        patch.setattr(os, function, refusing(getattr(os, function)))


def contents():
    return {p: p.read_bytes() for p in Path("outputs").rglob("*") if p.is_file()}


def gwp_of_the_whole_run():
    manifest = json.loads(Path("outputs/manifest.json").read_text())
    assert {name: sha256(Path("outputs", name)) for name in manifest["files"]} == manifest["files"]
    return manifest["parameters"]["gwp"]


# The first replaces the file, and the second removes it with the layers that it came from.
@pytest.mark.parametrize("stage", ["gis", "totals"])
def test_a_file_held_open_is_named_and_nothing_changes(cli, monkeypatch, stage):
    before = contents()
    hold(monkeypatch, f"outputs/{HELD}")
    status, _, error = cli("run", "--only", stage, "--set=gwp=ar4")
    assert (status, contents()) == (1, before)
    assert f"{HELD} is open in another program" in error
    assert "Earlier outputs are unchanged" in error


@pytest.mark.parametrize("stage", ["gis", "totals"])
def test_a_file_opened_half_way_is_named_and_the_next_command_finishes(cli, monkeypatch, stage):
    with monkeypatch.context() as patch:
        hold(patch, f"outputs/{HELD}", Path("outputs/.commit.json").exists)
        for command in (["run", "--only", stage, "--set=gwp=ar4"], ["query", "19169"]):
            status, printed, error = cli(*command)
            assert (status, printed) == (1, "")
            assert f"{HELD} is open in another program" in error
            assert "Only some" in error and "unchanged" not in error
    assert cli("query", "19169")[0] == 0
    assert gwp_of_the_whole_run() == "ar4"


@pytest.mark.parametrize(("name", "wanted"), [(".staging/.countyghg", 0), (".commit.json", 1)])
def test_a_working_file_held_by_a_virus_scanner(cli, monkeypatch, name, wanted):
    with monkeypatch.context() as patch:
        hold(patch, f"outputs/{name}", Path("outputs", name).exists)
        status, _, error = cli("run", "--only=gis", "--set=gwp=ar4")
    assert (status, "unchanged" in error, gwp_of_the_whole_run()) == (wanted, False, "ar4")
    assert cli("run", "--only=counties")[0] == 0
    assert {path.name for path in Path("outputs").glob(".*")} <= {".lock"}


COMMANDS = """
import json, sys, warnings
warnings.filterwarnings("error", category=EncodingWarning, module="county(ghg|geo)")
from countyghg.cli import main
for command in json.loads(sys.argv[1]):
    try:
        main(command)
    except SystemExit as stop:
        assert not stop.code, command
"""


def printed_in_an_ascii_locale(encoding, *commands):
    env = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    done = subprocess.run(
        [sys.executable, "-X", "warn_default_encoding", "-c", COMMANDS, json.dumps(commands)],
        env=os.environ | env | {"PYTHONIOENCODING": encoding},
        capture_output=True,
    )
    assert done.returncode == 0, done.stderr.decode(errors="replace")
    return done.stdout


@pytest.mark.end_to_end
def test_no_file_is_read_or_written_in_the_default_encoding():
    Path("params.yaml").write_text(f"# Doña Ana\n{FILE}gwp: ar6\n", encoding="utf-8")
    Path("fields.csv").write_text('field,county,yield_bu_ac\nPeña,"Doña Ana, NM",150\n', "utf-8")
    printed = printed_in_an_ascii_locale(
        "cp1252",
        ["init", "study"],
        ["run", "--only=gis"],
        ["query", "Doña Ana, NM", "--explain"],
        ["farm", "--fields=fields.csv"],
        *(["export", "35013", f"--file=a.{ending}"] for ending in ("csv", "geojson")),
        ["export", "19169", "--file=a.zip"],
        ["map", "--feedstock=corn", "--file=a.svg"],
        ["atlas"],
    )
    assert "Doña Ana".encode("cp1252") in printed and "Peña".encode("cp1252") in printed
    for name in ("a.csv", "a.geojson"):
        assert "Doña Ana" in Path(name).read_text(encoding="utf-8")


def test_a_name_is_printed_whole_where_the_output_is_said_to_be_ascii():
    printed = printed_in_an_ascii_locale("ascii", ["query", "35013"], ["init", "study"])
    assert "Doña Ana".encode() in printed
