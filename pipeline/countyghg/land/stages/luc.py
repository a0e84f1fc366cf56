"""Land-use change of the chosen case, and of a feedstock for the stages that add it."""

from typing import NamedTuple

from countyghg.core.study import Study
from countyghg.engine.job import Job
from countyghg.land.read.land_change import read_land_change
from countyghg.land.stages.emissions import SCOPES, Read, emissions, summary
from countyghg.land.stages.published import CASES, chosen_case
from countyghg.store.records import to_json


class LandUseChange(NamedTuple):
    domestic_g_per_mj: float | None
    international_g_per_mj: float | None
    basis: str


def feedstock_luc(feedstock: str, study: Study, read: Read) -> LandUseChange:
    """Per MJ of a feedstock's ethanol: recomputed where there are areas, else as published."""
    if chosen_case(study.params.luc).feedstock != feedstock:
        name = next((case.name for case in CASES.values() if case.feedstock == feedstock), None)
        if name is None:
            return LandUseChange(None, None, f"no GTAP case covers {feedstock}")
        path = study.params.inputs.land_change
        if path and len(read_land_change(path, study).frame):
            study.notes.add(
                f"inputs.land_change is not used for {feedstock}: its areas are for "
                f"{chosen_case(study.params.luc).feedstock}, by luc.case and luc.feedstock."
            )
        own = study.params.luc.model_copy(
            update={"case": name, "feedstock": None, "fuel_gal_per_yr": None}
        )
        inputs = study.params.inputs.model_copy(update={"land_change": None})
        study = study.changed(luc=own, inputs=inputs)
    result = summary(emissions(study, read), study)
    bases = []
    for scope in SCOPES:
        source = result["sources"].get(scope)
        basis = f"published, not recomputed: {source}" if source else result[f"{scope}_basis"]
        bases.append(f"{scope} {basis or 'unknown'}")
    return LandUseChange(
        result["domestic_g_per_mj"], result["international_g_per_mj"], "; ".join(bases)
    )


def build(job: Job) -> None:
    rows = emissions(job.study, job.read)
    job.write("luc", rows)
    # The layer holds the rows; metrics are what `dvc metrics diff` should compare.
    metrics = {key: value for key, value in summary(rows, job.study).items() if key != "rows"}
    job.write_text("luc_metrics.json", to_json(metrics))
