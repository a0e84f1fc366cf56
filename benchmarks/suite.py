"""`make test`, beside that of the last release. Set COUNTYGHG_SOURCES, so that none is skipped."""

from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.earlier import LAST_RELEASE, ROOT, checked_out
from benchmarks.meters import process

PYTEST = ("-m", "pytest", "--numprocesses=2", "--dist=worksteal", "-m", "not end_to_end")
ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1"}


def measure() -> list[dict]:
    with chdir(ROOT):
        ours = process(*PYTEST, "--no-skips", env=ONE_THREAD)
    with TemporaryDirectory() as scratch:
        env = checked_out(LAST_RELEASE, folder := Path(scratch, "earlier"))
        with chdir(folder):
            theirs = process(*PYTEST, "--no-skips", env=env | ONE_THREAD)
    row = {"work": "`make test`", "ours_s": ours.seconds, "beside": LAST_RELEASE}
    return [row | {"its_s": theirs.seconds, "ratio": theirs.seconds / ours.seconds, "target": 3}]
