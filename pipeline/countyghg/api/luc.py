import pandas as pd

from countyghg.api.common import Overrides, PathLike, called
from countyghg.core.catalog import NOTICE
from countyghg.core.errors import InputError
from countyghg.engine.graph import LUC
from countyghg.land.stages.emissions import emissions, summary
from countyghg.land.stages.management import MANAGED, NOTES, management_change


def luc(
    *,
    case: str | None = None,
    management: bool = False,
    params: PathLike | None = None,
    overrides: Overrides | None = None,
    out: PathLike = "outputs",
) -> pd.DataFrame:
    """Land-use change of an ethanol case, by scope and land type. Nothing is written.

    `attrs` holds the totals, CCLUB's published results and the notes. With `management`, the
    rows are instead the farm practices of case E and their change in soil carbon.
    """
    if management and case and case.upper() != "E":
        raise InputError(f"Land-management change is for {MANAGED} only. Leave out the case.")
    chosen = {**(overrides or {}), **({} if case is None else {"luc.case": case})}
    with called(params, chosen, out) as call:
        study = call.study
        if management:
            table = management_change(
                call.computed(study, "soil_factors").read("soil_management"), study
            )
            table.attrs["notes"] = [*(n.format(study.params.luc.tillage) for n in NOTES), NOTICE]
            return table
        result = summary(emissions(study, call.computed(study, *LUC.needs).read), study)
    table = pd.DataFrame(result.pop("rows"))
    table = table.astype(
        {name: float for name in table if not name.endswith(("scope", "type", "basis"))}
    )
    table.attrs = result
    return table
