"""Look zones up by id."""

from collections.abc import Sequence

from countyghg.core.errors import InputError
from countyghg.report import measures
from countyghg.report.measures import Unit
from countyghg.report.query import Row, Wanted, in_unit, is_wanted
from countyghg.store.layers import Layers


def require_zones(layers: Layers) -> None:
    if "zone_id" not in layers.scope and not layers.count("zones"):
        raise InputError(f"{layers.out} has no zones. Set inputs.zones, and run `countyghg run`.")


def zone_rows(layers: Layers, ids: Sequence[str], wanted: Wanted, unit: Unit) -> list[Row]:
    """Rows of `zone_intensity`, in the order of `ids`, with the columns in `unit`."""
    wanted = wanted | {
        "feedstock": wanted["feedstock"] or measures.feedstocks_in(unit, layers.catalog)
    }
    require_zones(layers)
    rows = layers.table("zone_intensity", where={"zone_id": ids}).to_pylist()
    found = {row["zone_id"] for row in rows}
    for name in ids:
        if name not in found:
            raise InputError(
                f"{layers.out} has no zone {name!r}. Give its id exactly as in your file."
            )
    rows = [row for row in rows if is_wanted(row, wanted)]
    if not rows:
        raise InputError(
            "these zones have no such row. A zone has its own feedstock and tillage or those of "
            "zones.feedstocks, in zones.scenarios; g/bu is for grain only."
        )
    order = {name: position for position, name in enumerate(ids)}
    return in_unit(layers, sorted(rows, key=lambda row: order[row["zone_id"]]), unit)
