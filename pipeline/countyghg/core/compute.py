"""Run a function over parts of the work: on this machine, or on a dask cluster."""

import logging
import os
import sys
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager
from functools import partial
from itertools import islice, pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

from countyghg.core.errors import InputError
from countyghg.core.notes import Notes
from countyghg.version import __version__

if TYPE_CHECKING:
    import pandas as pd

CONNECT_TIMEOUT_S = 5
# How long a run waits once a cluster has no worker left.
WORKER_TIMEOUT_S = 60
_MAX_LOCAL_THREADS = 4


class Compute(NamedTuple):
    scheduler: Any  # "sync", "threads", a pool of processes, or a dask.distributed client
    partitions: int
    threads: int = 1

    @property
    def is_local(self) -> bool:
        return isinstance(self.scheduler, str | Executor)

    def map(self, function: Callable[..., Any], parts: Sequence[Any], *shared: Any) -> list[Any]:
        """`function(part, *shared)` for each part, in order. It must be importable by workers."""
        if len(parts) == 1 and self.is_local:
            return [function(parts[0], *shared)]  # which spares the import of dask
        return list(self.stream(function, parts, *shared, at_once=len(parts), count=len(parts)))

    def stream(
        self,
        function: Callable[..., Any],
        parts: Iterable[Any],
        *shared: Any,
        at_once: int | None = None,
        count: int | None = None,
    ) -> Iterator[Any]:
        """As `map`, but only a few parts and their results are held at any time."""
        run = _locally if self.is_local else _on_cluster
        with _progress(function.__name__.strip("_").replace("_", " "), count) as advance:
            window = at_once or 2 * self.threads
            yield from run(self, function, iter(parts), shared, window, advance)


IN_TURN = Compute("sync", 1)


@contextmanager
def connect(
    scheduler: str = "threads", partitions: int | None = None, notes: Notes | None = None
) -> Iterator[Compute]:
    if partitions is not None and partitions < 1:
        raise InputError(f"--partitions is {partitions}. Give 1 or more.")
    # Much of the work holds Python's lock, so more threads only add memory.
    threads = 1 if scheduler == "sync" else min(os.cpu_count() or 1, _MAX_LOCAL_THREADS)
    if scheduler in ("sync", "threads"):
        yield Compute(scheduler, partitions or threads, threads)
    elif scheduler == "processes":
        from countyghg.core import processes

        with processes.pool(threads) as pool:
            yield Compute(pool, partitions or threads, threads)
    else:
        with _client(scheduler, notes or Notes()) as client:
            threads = sum(client.nthreads().values())
            yield Compute(client, partitions or 2 * threads, threads)


def _locally(
    compute: Compute,
    function: Callable[..., Any],
    parts: Iterator[Any],
    shared: tuple[Any, ...],
    window: int,
    advance: Callable[[], None],
) -> Iterator[Any]:
    import dask

    after_each = (None, None, None, lambda *_: advance(), None)  # dask's five callbacks
    options: dict[str, Any] = {"callbacks": [after_each]}
    if compute.scheduler == "threads":
        options["num_workers"] = compute.threads
    while batch := list(islice(parts, window)):
        calls = (partial(_call, function, _Held(part), _Held(shared)) for part in batch)
        tasks = [dask.delayed(call, pure=False)() for call in calls]
        yield from dask.compute(*tasks, scheduler=compute.scheduler, **options)


def _on_cluster(
    compute: Compute,
    function: Callable[..., Any],
    parts: Iterator[Any],
    shared: tuple[Any, ...],
    window: int,
    advance: Callable[[], None],
) -> Iterator[Any]:
    client = compute.scheduler

    def submit(*task: Any) -> Any:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            return client.submit(*task, pure=False)

    # Inputs travel inside tasks, not by `scatter`, so the scheduler can redo a lost worker's part.
    common = submit(_Held(shared).apply, _Held)
    running: deque[Any] = deque()
    while True:
        for part in islice(parts, window - len(running)):
            running.append(submit(_call, function, _Held(part), common))
        if not running:
            return
        yield _result(client, running.popleft())
        advance()


class _Held:
    """A value that dask passes on as it is, without searching or hashing it."""

    def __init__(self, value: Any) -> None:
        self.value = value

    def apply(self, function: Callable[[Any], Any]) -> Any:
        return function(self.value)


def _call(function: Callable[..., Any], part: _Held, shared: _Held) -> Any:
    return function(part.value, *shared.value)


def _result(client: Any, future: Any) -> Any:
    from concurrent.futures import CancelledError

    from distributed import KilledWorker

    try:
        while True:
            try:
                return future.result(timeout=CONNECT_TIMEOUT_S)
            except TimeoutError:
                if future.status == "error":
                    raise
                client.wait_for_workers(1, timeout=WORKER_TIMEOUT_S)
    except (KilledWorker, CancelledError, TimeoutError) as error:
        raise ConnectionError(f"the cluster lost its workers or its scheduler ({error})") from None


@contextmanager
def _client(address: str, notes: Notes) -> Iterator[Any]:
    if not address.rpartition(":")[2].isdigit():
        raise InputError(
            f"unknown scheduler {address!r}. "
            "Use sync, threads, processes, or an address like tcp://HOST:8786."
        )
    from distributed import Client
    from distributed.versions import VersionMismatchWarning

    logging.getLogger("distributed").setLevel(logging.ERROR)
    try:
        with warnings.catch_warnings(action="ignore", category=VersionMismatchWarning):
            client = Client(address, timeout=CONNECT_TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(
            f"no dask scheduler answered at {address} within {CONNECT_TIMEOUT_S} s. "
            "Check the address, start one with `dask scheduler`, or use --scheduler threads."
        ) from None
    except Exception:
        _check_versions(address, notes)  # another dask may not even let a client connect
        raise
    with client:
        _check_workers(client, address, notes)
        yield client


async def _versions(address: str) -> dict[str, Any]:
    """The packages of each machine, by a request that needs no client."""
    from distributed import Security, rpc

    options = Security().get_connection_args("client")
    async with rpc(address, connection_args=options, timeout=CONNECT_TIMEOUT_S) as scheduler:
        machines = {f"the scheduler at {address}": await scheduler.versions()}
        workers = await scheduler.broadcast(msg={"op": "versions"}, on_error="ignore")
    return machines | {f"worker {name}": versions for name, versions in workers.items()}


def _check_versions(address: str, notes: Notes) -> None:
    """Tasks are pickled, so they load only under the same dask and the same Python."""
    import asyncio
    from concurrent.futures import ThreadPoolExecutor

    from distributed.versions import get_versions

    with ThreadPoolExecutor(1) as thread:  # a notebook's own thread already runs an event loop
        machines = thread.submit(asyncio.run, _versions(address)).result()
    ours, differing = get_versions()["packages"], set()
    for machine, versions in machines.items():
        for package in ("dask", "distributed", "python", "numpy", "pandas"):
            here, there = ours[package], versions["packages"].get(package)
            if package == "python":
                here, there = (".".join(version.split(".")[:2]) for version in (here, there))
            if here != there and package not in ("numpy", "pandas"):
                raise InputError(
                    f"{machine} has {package} {there}, and this machine has {here}. "
                    "Install one version on all, or use --scheduler threads."
                )
            if here != there and machine.startswith("worker"):
                differing.add(f"{package} {there} (here {here})")
    if differing:
        listed = ", ".join(sorted(differing))
        notes.add(f"workers have {listed}, so results may differ in their last digits.")


def _check_workers(client: Any, address: str, notes: Notes) -> None:
    def installed() -> str | None:
        # Nested, so that it travels by value to a worker that lacks the package.
        try:
            from countyghg.version import __version__ as version
        except ImportError:
            return None
        return version

    try:
        client.wait_for_workers(1, timeout=CONNECT_TIMEOUT_S)
    except TimeoutError:
        raise InputError(
            f"the scheduler at {address} has no workers. Start one with `dask worker {address}`."
        ) from None
    _check_versions(address, notes)
    for worker, version in client.run(installed, on_error="ignore").items():
        if version != __version__:
            has = f"countyghg {version}" if version else "no countyghg"
            raise InputError(f"worker {worker} has {has}. Install countyghg {__version__} on it.")


@contextmanager
def _progress(label: str, count: int | None) -> Iterator[Callable[[], None]]:
    """A bar on a terminal, and nothing in a pipe."""
    if not sys.stderr.isatty():
        yield lambda: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(label, total=count)
        yield lambda: bar.advance(task)


def split(rows: "pd.DataFrame", partitions: int) -> list["pd.DataFrame"]:
    """Consecutive runs of rows, as equal as they can be."""
    count = max(1, min(partitions, len(rows)))
    edges = [len(rows) * part // count for part in range(count + 1)]
    return [rows.iloc[start:end] for start, end in pairwise(edges)]
