"""Read one stored Parquet file. Importing this costs no more than pyarrow."""

from bisect import bisect_left
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import reduce
from itertools import groupby
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from countyghg.core.errors import InputError
from countyghg.store.records import FORMAT_VERSION, too_new

VERSION_KEY = b"countyghg_format_version"

Where = Mapping[str, Collection[Any]]  # the values wanted in some columns


@contextmanager
def opened(path: Path) -> Iterator[pq.ParquetFile]:
    try:
        with pq.ParquetFile(path) as file:
            version = (file.schema_arrow.metadata or {}).get(VERSION_KEY, b"")
            if not version.isdigit():
                raise InputError(f"{path} is not a countyghg layer. Run `countyghg run` again.")
            if int(version) > FORMAT_VERSION:
                raise too_new(path, int(version))
            yield file
    except (pa.ArrowException, OSError):
        raise damaged(path) from None


def damaged(path: Path) -> InputError:
    return InputError(
        f"{path} is missing, truncated or damaged. Run `countyghg run` to write it again."
    )


def read_groups(file: pq.ParquetFile, columns: Sequence[str], where: Where) -> pa.Table:
    """Some columns of the row groups that can hold the wanted rows, which are not yet picked."""
    groups = range(file.num_row_groups)
    kept = [group for group in groups if all(_may_hold(file, group, *w) for w in where.items())]
    return file.read_row_groups(kept, list(columns))


def _may_hold(file: pq.ParquetFile, group: int, column: str, values: Collection[Any]) -> bool:
    position = file.schema.names.index(column)
    span = file.metadata.row_group(group).column(position).statistics
    if span is None or not span.has_min_max:
        return True
    ordered = sorted(values)
    first = bisect_left(ordered, span.min)
    return first < len(ordered) and ordered[first] <= span.max


def only_rows(table: pa.Table, where: Where) -> pa.Table:
    if not where:  # which spares a plain query the import
        return table
    import pyarrow.compute as pc

    def is_in(column: pa.Array, wanted: pa.Array) -> pa.Array:
        if pa.types.is_dictionary(column.type):  # by itself, PyArrow spells out every row's label
            return pc.is_in(column.dictionary, wanted).take(column.indices)
        return pc.is_in(column, wanted)

    masks = []
    for name, values in where.items():
        wanted = pa.array(list(values), None if len(values) else pa.string())
        masks.append(pa.chunked_array([is_in(c, wanted) for c in table[name].chunks], pa.bool_()))
    mask = reduce(pc.and_, masks)
    return table if pc.all(mask, skip_nulls=False).as_py() else table.filter(mask)


def only_counties(table: pa.Table, fips: Collection[str]) -> pa.Table:
    """As `only_rows`, for a plain look-up. PyArrow's filter would double its time, in imports."""
    wanted, start, runs = set(fips), 0, [table.slice(0, 0)]
    for is_wanted, run in groupby(table["fips"].to_pylist(), wanted.__contains__):
        length = len(list(run))
        if is_wanted:
            runs.append(table.slice(start, length))
        start += length
    return pa.concat_tables(runs)
