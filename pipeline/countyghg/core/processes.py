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
from multiprocessing.connection import Connection, wait


@contextmanager
def pool(count: int) -> Iterator[Executor]:
    """No process starts until there is work for it, and none outlives the block or its parent."""
    context = multiprocessing.get_context("spawn")  # a fork would copy locks that threads hold
    watched, held = context.Pipe(duplex=False)
    workers = ProcessPoolExecutor(count, context, _end_when_closed, (watched,))
    try:
        yield workers
        workers.shutdown()
    except BrokenExecutor:
        raise ChildProcessError(
            "a worker process ended, perhaps for lack of memory. Use --scheduler threads"
        ) from None
    finally:
        held.close()
        workers.shutdown(cancel_futures=True)
        watched.close()


def _end_when_closed(pipe: Connection) -> None:
    def watch() -> None:
        wait([pipe])
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_DFL)  # on Ctrl-C, the parent alone says so
    threading.Thread(target=watch, daemon=True).start()
