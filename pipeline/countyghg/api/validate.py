import pandas as pd

from countyghg.api.common import Overrides, PathLike, called
from countyghg.core.check import Context
from countyghg.core.discovery import declared, in_subjects
from countyghg.engine.graph import STAGES


def validate(
    *,
    params: PathLike | None = None,
    overrides: Overrides | None = None,
    out: PathLike = "outputs",
) -> pd.DataFrame:
    """Published results beside ours, with the differences. Nothing is written."""
    drawn = ("maps", "gis")
    needed = [name for name, stage in STAGES.items() if stage.default and name not in drawn]
    with called(params, overrides, out, inherits=False) as call:
        layers = call.computed(call.study, *needed)
        context = Context(call.study.with_notes_apart(), layers, call.evaluator)
        groups = declared(in_subjects("checks"), "checks").values()
        found = [check for checks in groups for check in checks(context)]
    table = pd.DataFrame(found).astype({"ours": float, "reference": float, "met": "boolean"})
    difference = table["ours"] - table["reference"]
    table.insert(5, "difference", difference)
    # A percentage misleads across a change of sign, and where the reference is only a threshold.
    is_threshold = (table["unit"] == "r") | table["unit"].str.startswith("% of counties")
    is_comparable = (table["ours"] * table["reference"] >= 0) & (table["reference"] != 0)
    scale = table["reference"].abs().where(is_comparable & ~is_threshold)
    table.insert(6, "difference_pct", difference / scale * 100)
    return table
