import importlib
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from countyghg.api.common import Overrides, PathLike, called
from countyghg.columns.core import PER_T
from countyghg.columns.registry import schemas
from countyghg.core.catalog import TILLAGES
from countyghg.core.errors import InputError
from countyghg.engine.graph import stage_of
from countyghg.report.exports.rows import Request, select
from countyghg.report.measures import get_unit
from countyghg.report.places import find_places
from countyghg.report.query import Names, chosen
from countyghg.store.transaction import replacing

# Each kind's file ending, and the module of `report.exports` that has its `write_KIND`.
_KINDS = {
    "csv": (".csv", "tables"),
    "xlsx": (".xlsx", "tables"),
    "gpkg": (".gpkg", "features"),
    "geojson": (".geojson", "features"),
    "olca": (".zip", "openlca"),
}


def export(
    *places: str | int,
    file: PathLike | None = None,
    kind: str | None = None,
    layer: str = "intensity",
    feedstock: Names = None,
    scenario: Names = None,
    tillage: Names = None,
    unit: str = "kg/t",
    excel: bool = False,
    params: PathLike | None = None,
    overrides: Overrides | None = None,
    out: PathLike = "outputs",
) -> pd.DataFrame:
    """Write a layer's rows at some places, or all, as `csv`, `xlsx`, `gpkg`, `geojson` or `olca`.

    The kind follows the ending of `file`. Returns the rows, with the path in `.attrs["file"]`.
    With `excel`, a CSV file starts with the mark by which Excel on Windows knows UTF-8.
    """
    with called(params, overrides, out) as call:
        kind, (layer,) = _kind(kind, file), chosen("layer", layer, schemas())
        named = {
            "feedstock": chosen("feedstock", feedstock, ["all", *call.catalog.feedstocks]),
            "scenario": chosen("scenario", scenario, call.catalog.scenarios),
            "tillage": chosen("tillage", tillage, TILLAGES),
        }
        wanted, measure = {key: names for key, names in named.items() if names}, get_unit(unit)
        if "all" in named["feedstock"] and layer == "intensity":
            raise InputError("the feedstock `all` is a sum. Give --layer totals, or leave it out.")
        if kind == "olca" and (layer != "intensity" or measure.suffix != PER_T):
            raise InputError(
                "an openLCA package holds county inventories. Give no --layer or --unit."
            )
        if excel and kind != "csv":
            raise InputError(f"--excel is for CSV files, and this is {kind}. Leave it out.")
        ending, module = _KINDS[kind]
        path = Path(file or Path(out, "exports", _stem(layer, places, wanted) + ending))
        if Path(out).resolve() / "layers" in path.resolve().parents:
            raise InputError(f"{path} is among the layers. Give another --file.")
        write = getattr(
            importlib.import_module(f"countyghg.report.exports.{module}"), f"write_{kind}"
        )
        layers = call.layers("intensity", stage_of(layer))
        found = find_places(layers, places, call.notes) if places else []
        selected = select(
            layers, Request(schemas()[layer], found, wanted, measure, call.notes, excel)
        )
        with replacing(path) as partial:
            write(selected, partial)
    selected.rows.attrs["file"] = str(path)
    return selected.rows


def _kind(kind: str | None, file: PathLike | None) -> str:
    by_ending = {ending: name for name, (ending, _) in _KINDS.items()}
    implied = by_ending.get(Path(file).suffix.lower()) if file is not None else None
    if kind is None:
        if file is not None and implied is None:
            raise InputError(f"{file}: end the name in {', '.join(by_ending)}, or give --kind.")
        return implied or "csv"
    (kind,) = chosen("kind", kind, _KINDS)
    # GDAL and Excel go by the ending of these two.
    if file is not None and implied != kind and (implied or kind in ("gpkg", "xlsx")):
        raise InputError(f"{file} is no name for --kind {kind}. End it in {_KINDS[kind][0]}.")
    return kind


def _stem(layer: str, places: Sequence[str | int], wanted: dict[str, list[str]]) -> str:
    parts = [*map(str, places), *(name for own in wanted.values() for name in own)]
    plain = ("".join(c for c in part if c.isalnum() or c in "_-") for part in parts)
    return "_".join([layer, *plain])[:120]
