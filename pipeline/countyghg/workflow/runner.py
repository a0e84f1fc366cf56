"""Store what the evaluator computes in an output folder."""

from collections.abc import Collection, Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from countyghg.core.compute import IN_TURN, Compute
from countyghg.core.paths import seen_from
from countyghg.core.study import Study
from countyghg.engine.evaluator import Evaluator, Result
from countyghg.engine.fingerprint import changes, user_files
from countyghg.engine.graph import STAGES
from countyghg.engine.job import Staging
from countyghg.store import records, transaction
from countyghg.store.records import HEADER, MANIFEST, Record
from countyghg.version import __version__
from countyghg.workflow.earlier import ParameterFiles


def run_stages(
    names: Collection[str],
    study: Study,
    files: ParameterFiles,
    out: Path,
    compute: Compute = IN_TURN,
    force: bool = False,
    alone: bool = False,
) -> None:
    """Bring some stages, and all that they need, up to date in `out`.

    With `force`, those named run even if they are current. If they run `alone`, the layers that
    they need are taken as they are.
    """
    with transaction.staging(out) as folder, ThreadPoolExecutor(2) as writer:
        evaluator = Evaluator(out, compute, Staging(folder, writer))
        old, results = evaluator.stored, evaluator.results(study, names, force=force, alone=alone)
        # Others are left as they are, or DVC would take them for changed outputs.
        new = {
            name: _completed(result, study, files, out)
            for name, result in results.items()
            if name in names or result.is_new or _differs(old[name], result.record)
        }
        kept = _going_together(old | new, evaluator, study, "intensity" in results and not alone)
        texts = {records.record_file(name): record for name, record in new.items()}
        texts[MANIFEST] = _manifest(kept, study)
        for file, content in texts.items():
            (folder / file).parent.mkdir(exist_ok=True)
            (folder / file).write_text(records.to_json(content), encoding="utf-8", newline="\n")
        built = {name: result for name, result in results.items() if result.is_new}
        staged = [*(file for result in built.values() for file in result.files), *texts]
        dropped = [record for name, record in old.items() if name in built or name not in kept]
        transaction.commit(out, staged, old, dropped)
    for name, result in results.items():
        study.notes.add(*result.record["warnings"] if name in names or result.is_new else ())
    _note_changes(old, {n: new[n] for n in built if n not in names}, kept, study, out)


def _differs(old: Record, new: Record) -> bool:
    return any(old[part] != new[part] for part in ("parameters", "needs"))


def _completed(result: Result, study: Study, files: ParameterFiles, out: Path) -> Record:
    record = result.record
    usual, *others = (file.state(record, out) for file in files)
    hashes = dict(record["input_sha256"])
    for path in user_files(study.params.pick(tuple(record["parameters"]))) if result.is_new else ():
        if study.hashes.has_changed(path):
            hashes[seen_from(out, path)] = "changed during the run"
            study.notes.add(f"{path} changed during the run, so it is out of date. Run it again.")
    return record | {"params_file": usual, "other_params_files": others, "input_sha256": hashes}


def _going_together(
    every: dict[str, Record], evaluator: Evaluator, study: Study, has_main_layers: bool
) -> dict[str, Record]:
    """Without the outputs that came from other layers, which would pass for current ones.

    A change may leave the intensities as they were, and yet alter their intervals or the zones.
    """
    stale = [
        name
        for name, record in every.items()
        if has_main_layers and name in STAGES and not STAGES[name].default
        if record is evaluator.stored.get(name) and evaluator.changes_since(record, study)
    ]
    rest = {name: record for name, record in every.items() if name not in stale}
    return {name: record for name, record in rest.items() if records.is_in_step(record, rest)}


def _note_changes(
    old: Mapping[str, Record],
    unasked: Mapping[str, Record],
    kept: Collection[str],
    study: Study,
    out: Path,
) -> None:
    """Say why layers were computed that were not asked for, and what went with the old ones."""
    causes = {
        cause
        for name in old.keys() & unasked.keys()
        for cause in changes(
            STAGES[name], old[name], unasked[name] | {"needs": old[name]["needs"]}, study.tables
        )
    }
    if causes:
        study.notes.add(
            f"Computed the layers in {out} again, with another {', '.join(sorted(causes))}."
        )
    if removed := sorted(old.keys() - set(kept)):
        study.notes.add(
            f"Removed the outputs of {', '.join(removed)}: they came from the earlier layers."
        )


def _manifest(kept: dict[str, Record], study: Study) -> dict[str, Any]:
    manifest: dict[str, Any] = HEADER | {"version": __version__, "stages": sorted(kept)}
    for part in ("parameters", "input_sha256", "files"):
        manifest[part] = {k: v for r in records.layers_last(kept) for k, v in r[part].items()}
    # A stage that was run by itself may not agree with the rest.
    usual, differing = manifest["parameters"] | manifest["input_sha256"], {}
    for name, record in kept.items():
        used = record["parameters"] | record["input_sha256"]
        if own := {key: value for key, value in used.items() if value != usual[key]}:
            differing[name] = own
    manifest["stages_that_differ"] = differing
    reports = [report for name in sorted(kept) for report in kept[name]["input_rows"]]
    reports += [each.as_dict() for each in study.notes.reports]
    manifest["input_rows"] = list({records.to_json(report): report for report in reports}.values())
    return manifest
