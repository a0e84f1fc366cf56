"""The tables that ship with the package.

A command takes one copy of them, `shipped()`, and computes from that copy alone. Only the names
that parameters, columns and help are built from are read earlier, by `rows`, as code is.
"""

from __future__ import annotations

import csv
import hashlib
import io
import os
from functools import lru_cache
from typing import TYPE_CHECKING

from countyghg.core.discovery import PACKAGE
from countyghg.core.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

# A wheel carries `inputs` inside the package; a checkout has it at the top.
INPUTS = PACKAGE / "inputs" if (PACKAGE / "inputs").is_dir() else PACKAGE.parents[1] / "inputs"
_FOLDERS = {"baseline": ".parquet", "definitions": ".csv", "factors": ".csv"}

Rows = list[dict[str, str]]
_READ_AS_CODE: dict[tuple[str, tuple[str, ...]], Rows] = {}


class Tables:
    """The content of each shipped table, by its path under `inputs`."""

    def __init__(self, files: tuple[tuple[str, bytes], ...]) -> None:
        self._files = dict(files)
        self.sha256 = {name: hashlib.sha256(content).hexdigest() for name, content in files}

    def rows(self, name: str) -> Rows:
        """The rows of a CSV file, such as `definitions/feedstocks`."""
        return _parsed(self._files[f"{name}.csv"])

    def content(self, file: str) -> bytes:
        return self._files[file]

    def baseline(self, name: str) -> pd.DataFrame:
        """A table that `prepare` computed."""
        return _frame(self._files[f"baseline/{name}.parquet"]).copy(deep=False)


def shipped() -> Tables:
    """The tables as they are now. Until one is edited this is one object, so it can key a cache."""
    tables = _tables(
        tuple(
            (f"{folder}/{name}", _content(f"{INPUTS}/{folder}/{name}"))
            for folder, ending in _FOLDERS.items()
            for name in sorted(os.listdir(INPUTS / folder))  # noqa: PTH208
            if name.endswith(ending) and name[0].isalnum()
        )
    )
    for (name, columns), seen in list(_READ_AS_CODE.items()):
        if _columns(tables.content(f"{name}.csv"), columns) != seen:
            raise InputError(
                f"{INPUTS / name}.csv has changed in a way that Python takes up only as it starts, "
                "such as a new name. Restart Python."
            )
    return tables


def _content(path: str) -> bytes:
    with open(path, "rb", buffering=0) as file:  # noqa: PTH123 (every call reads every table)
        return file.read()


def rows(name: str, *columns: str) -> Rows:
    """Some columns, or all, of a CSV file as this process first saw them.

    Once they differ from the file, `shipped` refuses, so nothing is computed from the old ones.
    """
    if (name, columns) not in _READ_AS_CODE:
        content = (INPUTS / f"{name}.csv").read_bytes()
        _READ_AS_CODE[name, columns] = _columns(content, columns)
    return [dict(row) for row in _READ_AS_CODE[name, columns]]


@lru_cache(maxsize=64)
def _columns(content: bytes, columns: tuple[str, ...]) -> Rows:
    return [{name: row[name] for name in columns or row} for row in _parsed(content)]


def _parsed(content: bytes) -> Rows:
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline="")))


_tables = lru_cache(maxsize=1)(Tables)


@lru_cache(maxsize=32)
def _frame(content: bytes) -> pd.DataFrame:
    import pyarrow.parquet as pq

    return pq.ParquetFile(io.BytesIO(content)).read().to_pandas()
