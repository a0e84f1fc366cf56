"""Turn a frame into a layer, checking it against the column registry."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from countyghg.columns.registry import Column, Layer
from countyghg.store.older import TYPES
from countyghg.store.parquet import VERSION_KEY
from countyghg.store.records import FORMAT_VERSION

# Small row groups let `query` read one county without reading the nation.
_MIN_GROUP_ROWS = 4096
_MAX_GROUPS = 96
_MAX_GROUPS_OF_A_PART = 16


def to_table(layer: Layer, frame: pd.DataFrame) -> pa.Table:
    """The layer's columns, typed and sorted by its key. NaN becomes null."""
    columns = [c for c in layer.columns if c.type != "geometry" or c.name in frame]
    fields = [pa.field(c.name, TYPES[c.type], metadata={"unit": c.unit}) for c in columns]
    metadata = {VERSION_KEY: str(FORMAT_VERSION).encode()}
    if any(column.type == "geometry" for column in columns):
        metadata[b"geo"] = _geo_metadata(frame)
    arrays = [_to_array(layer, column, frame[column.name]) for column in columns]
    table = pa.table(arrays, schema=pa.schema(fields, metadata))
    return _sorted(layer, table) if layer.key and len(table) else table


def write_table(table: pa.Table, path: Path) -> None:
    rows = max(_MIN_GROUP_ROWS, len(table) // _MAX_GROUPS)
    pq.write_table(table, path, row_group_size=rows, **_options(table.schema))


class PartsWriter:
    """A file that is written one scenario at a time."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._file: pq.ParquetWriter | None = None

    def write(self, table: pa.Table) -> None:
        if self._file is None:
            self._file = pq.ParquetWriter(self._path, table.schema, **_options(table.schema))
        self._file.write_table(table, max(_MIN_GROUP_ROWS, len(table) // _MAX_GROUPS_OF_A_PART))

    def close(self) -> None:
        if self._file is not None:
            self._file.close()


def _options(schema: pa.Schema) -> dict[str, Any]:
    repeated = [field.name for field in schema if field.type != pa.float64()]
    return {
        "compression": "zstd",
        "compression_level": 1,
        "write_batch_size": 65_536,
        "use_dictionary": [name for name in repeated if name != "geometry"],
        "write_statistics": [n for n in ("scenario", "level", "fips") if n in schema.names],
    }


def _to_array(layer: Layer, column: Column, values: pd.Series) -> pa.Array:
    if column.type == "geometry":
        return pa.array(values.to_wkb().to_numpy(), pa.binary())
    if column.type == "float":
        numbers = values.to_numpy(dtype=float, na_value=np.nan)
        if np.isinf(numbers).any():
            raise ValueError(f"{layer.name}.{column.name} holds an infinite value")
        return pa.array(numbers, from_pandas=True)
    if column.type == "label":
        values = values.astype("category")
    elif values.isna().all():
        return pa.nulls(len(values), TYPES[column.type])
    array = pa.array(values, from_pandas=True).cast(TYPES[column.type])
    return array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array


def _sorted(layer: Layer, table: pa.Table) -> pa.Table:
    rank = np.zeros(len(table), dtype=np.int64)
    for name in layer.key:
        if table[name].null_count:
            raise ValueError(f"{layer.name}.{name} is part of the key and holds a null")
        distinct = pc.unique(table[name])
        distinct = distinct.take(pc.sort_indices(distinct))
        rank = rank * len(distinct) + pc.index_in(table[name], distinct).to_numpy()
    if (np.diff(rank) > 0).all():
        return table
    order = np.argsort(rank, kind="stable")
    if not np.diff(rank[order]).all():
        raise ValueError(f"{layer.name} repeats a key {layer.key}")
    return table.take(order)


def _geo_metadata(frame: pd.DataFrame) -> bytes:
    geometry = {
        "encoding": "WKB",
        "geometry_types": sorted(frame.geom_type.dropna().unique()),
        "crs": frame.crs.to_json_dict(),
    }
    if len(frame):
        geometry["bbox"] = list(frame.total_bounds)
    geo = {"version": "1.1.0", "primary_column": "geometry", "columns": {"geometry": geometry}}
    return json.dumps(geo).encode()
