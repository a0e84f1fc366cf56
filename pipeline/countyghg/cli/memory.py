"""How a command's process manages its memory. A program that imports countyghg keeps its own."""

import atexit
import ctypes
import gc
import os
import sys

# Options of glibc's `mallopt`, from malloc.h.
_TRIM_THRESHOLD, _MMAP_THRESHOLD, _ARENA_MAX = -1, -3, -8
_MB = 2**20


def tune() -> None:
    """Call it before NumPy and PyArrow are imported."""
    # Importing libraries makes many objects and little garbage; collecting less often is faster.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)  # and the collections at exit would take half a second
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        # By default each array goes back to the system when it is freed, and the next one is
        # faulted in page by page. One heap, for all threads and for Arrow, is reused instead.
        mallopt(_TRIM_THRESHOLD, 200 * _MB)
        mallopt(_MMAP_THRESHOLD, 31 * _MB)
        mallopt(_ARENA_MAX, 1)
        os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
