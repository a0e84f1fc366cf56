"""Worker processes on this machine, for work made of many short steps, such as Monte Carlo.

Threads pass Python's lock to and fro at every step, and on some machines gain nothing.
"""

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor
from contextlib import contextmanager


@contextmanager
def pool(count: int) -> Iterator[Executor]:
    """No process starts until there is work for it."""
    context = multiprocessing.get_context("spawn")  # a fork would copy locks that threads hold
    workers = ProcessPoolExecutor(count, context, initializer=_end_with_parent)
    try:
        yield workers
    except BrokenExecutor:
        raise ChildProcessError(
            "a worker process ended, perhaps for lack of memory. Use --scheduler threads"
        ) from None
    finally:
        workers.shutdown(wait=False, cancel_futures=True)


def _end_with_parent() -> None:
    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_DFL)  # on Ctrl-C, the parent alone says so
    threading.Thread(target=watch, daemon=True).start()
