"""A real scheduler and two worker processes, on loopback."""

import json
import os
import pty
import socket
import subprocess
import sys
from contextlib import contextmanager
from unittest import mock

import dask
import geopandas as gpd
import pytest
from distributed import Client
from shapely import box

import countyghg
from countyghg.columns.registry import schemas
from countyghg.engine.graph import stage_of

SMALL = {"scenarios": "outlook-2040", "feedstocks": "corn,miscanthus"}
# With fewer draws each state is one block, and the order of its sums cannot go wrong.
SMALL |= {"plant.scenario": "outlook-2040", "uncertainty.draws": 500}
STAGES = sorted({stage_of(layer) for layer in schemas()})
# Loaded by a worker, which then dies in the middle of its first part of the work.
DIES = """
import os, signal
import countyghg.core.compute
def die(*args):
    os.kill(os.getpid(), signal.SIGKILL)
countyghg.core.compute._call = die
"""
# Loaded by a worker, which then says that it has another dask.
OLDER = """
from distributed import versions
def older(packages, real=versions.get_package_info):
    return real(packages) | {"dask": "2020.12.0"}
versions.get_package_info = older
"""


def free_address():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return f"tcp://127.0.0.1:{probe.getsockname()[1]}"


@contextmanager
def cluster(folder, workers):
    """`workers` lists each one's extra arguments. Gives the address and the worker processes."""
    folder.mkdir()
    address = free_address()
    quiet = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]

    def start(*args):
        command = [sys.executable, "-m", "dask", *args, *quiet]
        return subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL)

    processes = [start("scheduler", "--port", address.rpartition(":")[2])]
    try:
        processes += [start("worker", address, "--no-nanny", "--nthreads=1", *w) for w in workers]
        with Client(address, timeout=90, set_as_default=False) as client:
            if workers:
                client.wait_for_workers(len(workers), timeout=90)
        yield address, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def hashes(out, stages=STAGES, **options):
    # 300 squares of a third of a degree from Iowa to the Atlantic, in three parts.
    squares = [
        box(x / 3, y, (x + 1) / 3, y + 1 / 3) for x in range(-285, -210) for y in range(39, 43)
    ]
    zones = gpd.GeoDataFrame({"id": range(300), "feedstock": "corn"}, geometry=squares, crs=4326)
    out.mkdir(exist_ok=True)
    zones.assign(yield_t_ha=5 + zones["id"] / 50).to_parquet(out / "squares.parquet")
    overrides = SMALL | {"inputs.zones": out / "squares.parquet"}
    with mock.patch("countyghg.zones.stages.stream.PART_ZONES", 100):
        countyghg.run(only=stages, overrides=overrides, out=out, **options)
    return json.loads((out / "manifest.json").read_text())["files"]


@pytest.fixture(scope="module")
def in_one_part(tmp_path_factory):
    return hashes(tmp_path_factory.mktemp("whole"), scheduler="sync", partitions=1)


@pytest.mark.end_to_end
def test_every_layer_has_the_same_bytes_in_7_partitions_and_on_a_cluster(in_one_part, tmp_path):
    for layer in schemas():
        assert {f"layers/{layer}.parquet", f"zones/{layer}/part-00002.parquet"} & set(in_one_part)
    assert hashes(tmp_path / "threads", partitions=7) == in_one_part
    with cluster(tmp_path / "cluster", [[], []]) as (address, _):
        assert hashes(tmp_path / "out", scheduler=address) == in_one_part


@pytest.mark.end_to_end
def test_also_when_a_worker_is_killed_in_the_middle(in_one_part, tmp_path):
    (tmp_path / "dies.py").write_text(DIES)
    with cluster(tmp_path / "cluster", [[], ["--preload", tmp_path / "dies.py"]]) as (
        address,
        workers,
    ):
        found = hashes(tmp_path / "out", ["uncertainty", "zones"], scheduler=address)
        assert found == {file: in_one_part[file] for file in found}
        assert [worker.poll() for worker in workers] == [None, -9]


@pytest.mark.end_to_end
def test_a_scheduler_without_workers_says_how_to_start_one(tmp_path, cli):
    with cluster(tmp_path / "cluster", []) as (address, _):
        status, _, stderr = cli("run", "--scheduler", address, "--out", tmp_path / "out")
    assert status == 2
    assert "dask worker" in stderr


@pytest.mark.parametrize(
    ("scheduler", "said"), [(None, "no dask scheduler answered"), ("proceses", "threads")]
)
def test_an_unreachable_scheduler_is_a_clear_error(tmp_path, cli, monkeypatch, scheduler, said):
    monkeypatch.setattr("countyghg.core.compute.CONNECT_TIMEOUT_S", 0.2)
    status, _, stderr = cli(
        "run", "--scheduler", scheduler or free_address(), "--out", tmp_path / "out"
    )
    assert status == 2
    assert said in stderr
    assert not (tmp_path / "out").exists()


@pytest.mark.end_to_end
def test_progress_shows_on_a_terminal_and_not_in_a_pipe(tmp_path):
    command = [
        sys.executable,
        "-m",
        "countyghg",
        "run",
        "--only",
        "soil_factors",
        "--out",
        tmp_path,
    ]
    assert subprocess.run(command, capture_output=True, check=True).stderr == b""
    screen, terminal = pty.openpty()
    command.append("--force")  # the stage is now current
    subprocess.run(command, stderr=terminal, check=True, env=os.environ | {"TERM": "xterm"})
    os.set_blocking(screen, False)
    shown = os.read(screen, 100_000)
    os.close(screen)
    os.close(terminal)
    assert b"Stage soil_factors" in shown
    assert b"%" in shown


@pytest.mark.end_to_end
def test_a_worker_with_another_dask_is_refused_with_both_versions(tmp_path, cli):
    (tmp_path / "older.py").write_text(OLDER)
    with cluster(tmp_path / "cluster", [["--preload", tmp_path / "older.py"]]) as (address, _):
        status, _, stderr = cli("run", "--only=counties", "--scheduler", address, "--out", tmp_path)
    assert (status, stderr.count("\n")) == (2, 1)
    assert f"has dask 2020.12.0, and this machine has {dask.__version__}" in stderr
