"""What a stage is handed to do its work."""

import json
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor, Future, wait
from pathlib import Path
from typing import NamedTuple

import pandas as pd
import pyarrow as pa

from countyghg.columns.registry import schemas
from countyghg.core.compute import Compute
from countyghg.core.study import Study
from countyghg.engine.scope import Scope
from countyghg.store import encode
from countyghg.store.layers import FEEDSTOCKS_KEY, Held, Layers, layer_file


class Staging(NamedTuple):
    """Where a run builds its files."""

    folder: Path
    writer: Executor  # writes files while the stage computes the next


class Job:
    """One stage's study, the layers that it needs, and somewhere to put its own.

    With no `staging`, its layers stay in memory and its other files are not made. It need compute
    only the rows in `scope`, and reads no others.
    """

    def __init__(
        self, study: Study, layers: Layers, scope: Scope, compute: Compute, staging: Staging | None
    ) -> None:
        self.study, self.params = study, study.params
        self.layers, self.scope, self.compute = layers, scope, compute
        self.read, self.table, self.map = layers.read, layers.table, compute.map
        self._staging = staging
        self._files: dict[str, Held] = {}
        self._pending: list[Future[None]] = []

    def batches(self, scenarios: Iterable[str]) -> list[list[str]]:
        """Scenarios in the order of the layers, grouped so that a group fits in little memory."""
        ordered = sorted(set(scenarios))
        return [ordered] if "fips" in self.scope else [[name] for name in ordered]

    def write(self, layer: str, frame: pd.DataFrame) -> None:
        """Write a layer of the column registry. Columns it does not list are left out."""
        if self.layers.has_own_sites:  # several may share a county, so they fit no stored layer
            names = [column.name for column in schemas()[layer].columns]
            self._files[layer_file(layer)] = frame.filter(["site", *names])
        else:
            self.write_table(layer_file(layer), self._encoded(layer, frame))

    def write_batches(self, names: Sequence[str], parts: Iterable[Sequence[pd.DataFrame]]) -> None:
        """As `write`, for layers too large to hold. Each of `batches` gives a frame for each."""
        if self._staging is None:
            encoded = [list(map(self._encoded, names, frames)) for frames in parts]
            for layer, pieces in zip(names, zip(*encoded, strict=True), strict=True):
                self.write_table(layer_file(layer), pa.concat_tables(pieces))
            return
        files = {layer: encode.PartsWriter(self.path(layer_file(layer))) for layer in names}

        def append(layer: str, frame: pd.DataFrame) -> None:
            files[layer].write(self._encoded(layer, frame))

        try:
            for frames in parts:
                self._wait()  # so that one batch is written while one is computed, and no more
                for layer, frame in zip(names, frames, strict=True):
                    self._pending.append(self._staging.writer.submit(append, layer, frame))
                del frames, frame
        finally:
            wait(self._pending)
            for file in files.values():
                file.close()

    def write_table(self, name: str, table: pa.Table) -> None:
        if self._staging is None:
            self._files[name] = table
            return
        if len(self._pending) > 1:  # so that tables do not pile up in memory
            self._pending.pop(0).result()
        path = self.path(name)
        self._pending.append(self._staging.writer.submit(encode.write_table, table, path))

    def write_text(self, name: str, text: str) -> None:
        if self._staging is not None:
            self.path(name).write_text(text, encoding="utf-8", newline="\n")

    def path(self, name: str) -> Path:
        """Where to write the file that will be `name` under the output folder."""
        assert self._staging is not None, f"{name} can only be made by a run"
        self._files[name] = path = self._staging.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        return path

    def finished(self) -> dict[str, Held]:
        """All that the stage made, by the name of its file."""
        self._wait()
        return self._files

    def _wait(self) -> None:
        while self._pending:
            self._pending.pop().result()

    def _encoded(self, layer: str, frame: pd.DataFrame) -> pa.Table:
        table = encode.to_table(schemas()[layer], frame)
        if "feedstock" in table.column_names and (added := self.study.feedstocks.added):
            rows = [{k: v for k, v in each._asdict().items() if k != "lender"} for each in added]
            described = {**table.schema.metadata, FEEDSTOCKS_KEY: json.dumps(rows)}
            table = table.replace_schema_metadata(described)
        return table
