"""The hashes of files."""

import hashlib
from collections.abc import Iterable, Mapping
from pathlib import Path

from countyghg.core.paths import files_of

# A file over this size is not hashed again while its size and times stay as they were.
_LARGE_BYTES = 16 * 2**20
# Hashing more would hold up the reader's refusal of a file that is over its limit.
_MOST_BYTES = 4 * 2**30
_TABLES = ("", ".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods", ".parquet")  # have no sidecars


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


class FileHashes:
    """The user's files as one command first saw them, which is before it reads them."""

    def __init__(self) -> None:
        self._seen: dict[Path, tuple[str, str]] = {}  # the stamp and the hash
        self._by_stamp: dict[str, str] = {}

    def of(self, path: Path) -> str:
        """The hash of a file with its sidecars, or of a folder."""
        if path not in self._seen:
            stamp = _stamp(path)
            self._seen[path] = stamp, self._by_stamp.get(stamp) or _content(path)
        return self._seen[path][1]

    def has_changed(self, path: Path) -> bool:
        """Whether it was saved since it was hashed, so that what was read of it is not known."""
        return not path.exists() or _stamp(path) != self._seen[path][0]

    def stamps(self, paths: Iterable[Path]) -> dict[str, str]:
        """The hash of each large file, by its size and times, for a later command to `trust`."""
        large = (path for path in paths if sum(map(_size, _parts(path))) > _LARGE_BYTES)
        return dict(self._seen[path] for path in large)

    def trust(self, stamps: Mapping[str, str]) -> None:
        self._by_stamp |= stamps


def _parts(path: Path) -> list[Path]:
    """A spatial file's attributes, CRS or nodata may be in the files beside it."""
    if path.is_dir():
        return [part for inside in files_of(str(path)) for part in _parts(inside)]
    if path.suffix.lower() in _TABLES:
        return [path] if path.exists() else []
    from countygeo.sidecars import parts

    found = set(parts(path)) if path.exists() else set()
    if path.suffix.lower() in (".shp", ".bil"):  # as earlier records have them
        found |= {p for p in path.parent.iterdir() if p.stem == path.stem and p.is_file()}
    return sorted(found)


def _size(path: Path) -> int:
    return path.stat().st_size


def _stamp(path: Path) -> str:
    # A file that is moved into place keeps its mtime, but not its ctime.
    stats = ((part.name, part.stat()) for part in _parts(path))
    return "; ".join(f"{name} {s.st_size} {s.st_mtime_ns} {s.st_ctime_ns}" for name, s in stats)


def _content(path: Path) -> str:
    if path.is_dir():
        return " ".join(f"{part.name} {_content(part)}" for part in files_of(str(path)))
    if path.exists() and _size(path) > _MOST_BYTES:
        return f"not hashed: {_stamp(path)}"
    return " ".join(map(sha256, _parts(path)))
