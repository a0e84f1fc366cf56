"""Whatever happens to a run, the output folder holds one whole run."""

import errno
import hashlib
import json
import resource
import shutil
import signal
import subprocess
import sys

import pyarrow.parquet as pq
import pytest

import countyghg
from countyghg.store import encode, transaction

SMALL = {"scenarios": "bc1-2040", "feedstocks": "miscanthus"}
ARGS = ["run", "--only", "totals", *(f"--set={key}={value}" for key, value in SMALL.items())]
# Runs the command line, and sends itself a signal at the nth call of a function.
STOPPED = """
import importlib, os, signal, sys
from countyghg.cli import main
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts by ignoring it
module, name, nth, number, *args = sys.argv[1:]
owner = importlib.import_module(module)
original, calls = getattr(owner, name), []
def stop(*a, **k):
    is_a_try = name == "replace" and a[0] == a[1]  # which moves nothing
    calls.extend([] if is_a_try else [1])
    if len(calls) == int(nth):
        os.kill(os.getpid(), int(number))
    return original(*a, **k)
setattr(owner, name, stop)
main(args)
"""


@pytest.fixture
def out(shared_run, tmp_path):
    return shutil.copytree(shared_run(only="totals", overrides=SMALL), tmp_path / "out")


def whole_run(out):
    """The GWP of the run in the folder, after checking each file against the manifest."""
    manifest = json.loads((out / "manifest.json").read_text())
    assert "layers/totals.parquet" in manifest["files"]
    for name, digest in manifest["files"].items():
        assert hashlib.sha256((out / name).read_bytes()).hexdigest() == digest, name
    return manifest["parameters"]["gwp"]


def stopped_run(out, module, name, nth, number):
    command = [sys.executable, "-c", STOPPED, module, name, str(nth), str(int(number))]
    done = subprocess.run([*command, *ARGS, "--set=gwp=ar4", "--out", out], capture_output=True)
    assert done.returncode in (-number, 130), done.stderr
    assert b"Traceback" not in done.stderr


@pytest.mark.parametrize(
    "stop",
    [
        ("countyghg.store.encode", "write_table", 1, signal.SIGKILL),
        ("countyghg.store.encode", "to_table", 3, signal.SIGTERM),
        ("os", "fsync", 2, signal.SIGINT),
        ("os", "replace", 1, signal.SIGKILL),
    ],
)
@pytest.mark.end_to_end
def test_a_run_stopped_before_its_commit_changes_nothing(out, stop):
    stopped_run(out, *stop)
    assert whole_run(out) == "ar5"
    countyghg.run(only="totals", overrides=SMALL | {"gwp": "ar6"}, out=out)
    assert whole_run(out) == "ar6"
    assert not (out / ".staging").exists()


@pytest.mark.end_to_end
def test_a_run_killed_among_its_renames_is_completed_by_the_next_reader(out):
    stopped_run(out, "os", "replace", 3, signal.SIGKILL)
    countyghg.query("19169", out=out)
    assert whole_run(out) == "ar4"


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.end_to_end
def test_a_run_interrupted_among_its_renames_finishes_them(out, number):
    stopped_run(out, "os", "replace", 3, number)
    assert whole_run(out) == "ar4"


def test_a_write_that_the_system_refuses_changes_nothing(out):
    def limit():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (5_000, 5_000))

    command = [sys.executable, "-m", "countyghg", *ARGS, "--set=gwp=ar4", "--out", out]
    done = subprocess.run(command, capture_output=True, text=True, preexec_fn=limit)
    assert done.returncode == 1
    assert "Earlier outputs are unchanged" in done.stderr
    assert whole_run(out) == "ar5"


def test_a_full_disk_changes_nothing_and_leaves_no_litter(out, cli, monkeypatch):
    def full(table, path):
        path.write_bytes(b"PAR1")
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(encode, "write_table", full)
    status, _, stderr = cli(*ARGS, "--set=gwp=ar4", "--out", out)
    assert status == 1
    assert "No space left" in stderr
    assert whole_run(out) == "ar5"
    assert not (out / ".staging").exists()


@pytest.mark.parametrize(
    "row",
    ["19169,miscanthus,-3,t/ha", "19169,kelp,3,t/ha", "19997,corn,3,t/ha", "19169,corn,3,cups"],
)
def test_bad_yields_exit_2_and_change_nothing(out, cli, tmp_path, row):
    (tmp_path / "y.csv").write_text(f"fips,feedstock,yield,unit\n{row}\n")
    status, _, stderr = cli(
        *ARGS, "--set=gwp=ar4", f"--set=inputs.yields={tmp_path}/y.csv", "--out", out
    )
    assert status == 2
    assert "y.csv" in stderr and "line 2" in stderr
    assert whole_run(out) == "ar5"


def test_a_second_run_into_a_busy_folder_is_refused(out, cli):
    with transaction.staging(out):
        status, _, stderr = cli(*ARGS, "--out", out)
    assert status == 2
    assert "another run" in stderr


@pytest.mark.parametrize(
    "name", ["metrics.json", "manifest.json", "layers/totals.parquet", ".staging/x"]
)
def test_a_file_we_did_not_write_is_never_replaced(tmp_path, cli, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("{}")
    status, _, stderr = cli(*ARGS, "--out", tmp_path)
    assert status == 2
    assert "no record of writing it" in stderr
    assert (tmp_path / name).read_text() == "{}"
    assert not (tmp_path / "layers/intensity.parquet").exists()


def test_outputs_of_the_earlier_layers_go_and_the_users_files_stay(out):
    (out / "layers/notes.txt").write_text("mine")
    (out / "metrics.json").write_text("edited")
    countyghg.run(only="intensity", overrides=SMALL | {"gwp": "ar4"}, out=out)
    assert not (out / "layers/totals.parquet").exists()
    assert "totals" not in json.loads((out / "manifest.json").read_text())["stages"]
    assert (out / "layers/notes.txt").read_text() == "mine"
    assert (out / "metrics.json").read_text() == "edited"


def test_a_stage_reuses_only_what_its_parameters_leave_unchanged(out):
    before = (out / "layers/sites.parquet").stat().st_mtime_ns
    countyghg.run(only="totals", overrides=SMALL | {"gwp": "ar4"}, out=out)
    assert whole_run(out) == "ar4"
    assert (out / "layers/sites.parquet").stat().st_mtime_ns == before


def test_a_truncated_layer_is_refused_and_a_run_mends_it(out, cli):
    layer = out / "layers/intensity.parquet"
    layer.write_bytes(layer.read_bytes()[:5000])
    status, _, stderr = cli("query", "19169", "--out", out)
    assert status == 2
    assert "truncated" in stderr
    countyghg.run(only="intensity", overrides=SMALL, out=out)
    assert whole_run(out) == "ar5"


def test_a_newer_format_is_refused(out, cli):
    layer = out / "layers/intensity.parquet"
    table = pq.read_table(layer)
    pq.write_table(table.replace_schema_metadata({"countyghg_format_version": "2"}), layer)
    status, _, stderr = cli("query", "19169", "--out", out)
    assert status == 2
    assert "format version 2" in stderr
