"""The code and libraries that a stage's result depends on."""

import hashlib
import os
import platform
import time
from collections.abc import Iterator
from functools import cache, lru_cache
from pathlib import Path

import countygeo
from countyghg.core.discovery import LOADED_AT, PACKAGE, PACKAGES
from countyghg.engine.graph import Stage

COUNTYGEO = Path(countygeo.__file__).resolve().parent
# Those that can change what a stage writes.
LIBRARIES = (
    *("exactextract", "geopandas", "matplotlib", "numpy", "openpyxl", "pandas", "pillow"),
    *("plotly-geo", "pyarrow", "pydantic", "pyogrio", "pyproj", "python-calamine", "pyyaml"),
    *("rasterio", "rdata", "scipy", "shapely"),
)

_File = tuple[str, float, int, int]  # path, mtime, ctime and size


def folders(stage: Stage) -> list[Path]:
    """The stage's own package, and all that it may import."""
    own = PACKAGES.index(stage.module.partition(".")[0])
    return [*(PACKAGE / name for name in PACKAGES[: own + 1]), COUNTYGEO]


class Code:
    """The code as it is on disk. Each folder is looked at once."""

    def __init__(self) -> None:
        self._hashes: dict[Path, bytes] = {}

    def sha256(self, stage: Stage) -> str:
        for folder in set(folders(stage)) - self._hashes.keys():
            self._hashes[folder] = _hash(str(folder), tuple(sorted(_files(str(folder)))))
        return hashlib.sha256(b"".join(self._hashes[each] for each in folders(stage))).hexdigest()


@cache
def libraries() -> dict[str, str]:
    from importlib import metadata

    found = {"python": platform.python_version()}
    for name in LIBRARIES:
        found[name] = next((d.version for d in metadata.distributions(name=name)), "")
    return found


def _files(folder: str) -> Iterator[_File]:
    with os.scandir(folder) as entries:
        for entry in entries:
            if entry.name.startswith(".") or entry.name == "__pycache__":
                continue
            if entry.is_dir():
                yield from _files(entry.path)
            else:
                stat = entry.stat()
                yield entry.path, stat.st_mtime, stat.st_ctime_ns, stat.st_size


@lru_cache(maxsize=64)
def _hash(folder: str, files: tuple[_File, ...]) -> bytes:
    digest = hashlib.sha256()
    for path, mtime, *_ in files:
        digest.update(path.removeprefix(folder).replace(os.sep, "/").encode())
        digest.update(Path(path).read_bytes())
        if LOADED_AT < mtime <= time.time():
            # This process may run the file's earlier text, so no other may trust its results.
            digest.update(repr(LOADED_AT).encode())
    return digest.digest()
