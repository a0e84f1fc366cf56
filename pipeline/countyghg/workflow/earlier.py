"""The parameters of an earlier run, and what has changed since.

`query` comes here every time, so nothing slow is imported unless a parameter file was edited.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from countyghg.core.errors import InputError
from countyghg.core.hashing import FileHashes, sha256
from countyghg.core.paths import seen_from, with_paths
from countyghg.engine.fingerprint import changes, differing, fingerprint_again, leaves, recorded
from countyghg.engine.graph import STAGES
from countyghg.engine.software import Code
from countyghg.store.layers import Layers
from countyghg.store.records import Record, layers_last, read_records, with_needs

if TYPE_CHECKING:
    from countyghg.params.root import Params

PARAMS_FILE = Path("params.yaml")


def usual_file() -> Path | None:
    return PARAMS_FILE if PARAMS_FILE.is_file() else None


class ParameterFile(NamedTuple):
    """A parameter file at one moment. A run notes it before it starts."""

    path: Path
    sha256: str  # empty if there is no such file
    params: Params | None  # None if it is broken, which must not stop a run that does not use it

    @classmethod
    def now(cls, path: Path) -> ParameterFile:
        from countyghg.params.load import load_params

        digest = _hash(path)
        try:
            return cls(path, digest, load_params(path if digest else None))
        except InputError:
            return cls(path, digest, None)

    def state(self, record: Record, out: Path) -> dict[str, Any]:
        """Where it disagrees with a stage's parameters, so that a later edit can be told."""
        used = _settings(record["parameters"])
        said = used if self.params is None else _says(self.params, record, out)
        differs = {key: said.get(key) for key in differing(used, said)}
        return {"path": seen_from(out, self.path), "sha256": self.sha256, "differs": differs}


# `params.yaml` in the current folder, and then any other that a command was given.
ParameterFiles = tuple[ParameterFile, ...]


def inherited(out: Path) -> dict[str, Any]:
    """What the run in `out` used in place of `params.yaml`, unless that has been edited since."""
    from countyghg.params.load import DROP, load_params

    records = read_records(out).items()
    held = {name: r for name, r in records if name not in STAGES or not STAGES[name].settings}
    in_file = load_params(usual_file())
    found: dict[str, Any] = {}
    for record in layers_last(held):
        used, said = _settings(record["parameters"]), _says(in_file, record, out)
        state = record["params_file"]
        is_its_file = usual_file() and state["path"] == seen_from(out, PARAMS_FILE)
        edited = _edits(record, state, said) if is_its_file else {}
        # A record that holds all of `factors` also says which were not given.
        covered = {*used, *said, *record["parameters"]}
        found = {k: v for k, v in found.items() if covered.isdisjoint((k, k.partition(".")[0]))}
        found |= {key: used.get(key, DROP) for key in differing(used, said) - edited.keys()}
    from_here = partial(seen_from, Path(), start=out)
    return {k: with_paths(v, from_here) if k.startswith("inputs.") else v for k, v in found.items()}


def edited_elsewhere(out: Path) -> list[Path]:
    """The parameter files of the run in `out` that have been edited since, but for the one here."""
    states = (
        state
        for record in read_records(out).values()
        for state in (record["params_file"], *record["other_params_files"])
    )
    hashes = {Path(seen_from(Path(), Path(s["path"]), out)): s["sha256"] for s in states}
    return [
        path
        for path, then in hashes.items()
        if then and _hash(path) not in ("", then) and path.resolve() != PARAMS_FILE.resolve()
    ]


def changed_since(layers: Layers, stages: Iterable[str]) -> list[str]:
    """What has changed since some stored stages, and those that they rest on, were computed."""
    out, tables, code, hashes = layers.out, layers.catalog.tables, Code(), FileHashes()
    held, file_now, found = read_records(out), cache(ParameterFile.now), set()
    for name in with_needs(stages, held) & STAGES.keys():
        record, edits = held[name], dict[str, Any]()
        for state in (record["params_file"], *record["other_params_files"]):
            path = Path(seen_from(Path(), Path(state["path"]), out))
            if _hash(path) in ("", state["sha256"]):
                continue
            if (params := file_now(path).params) is None:
                found.add(path.name)
            else:
                edits |= _edits(record, state, _says(params, record, out))
        now = fingerprint_again(record, edits, out, tables, code, hashes)
        now["needs"] = {need: held.get(need, {}).get("fingerprint") for need in record["needs"]}
        found.update(changes(STAGES[name], record, now, tables))
    return sorted(found)


def _edits(record: Record, state: Mapping[str, Any], said: dict[str, Any]) -> dict[str, Any]:
    """The settings that a file has now, where it had others at the run."""
    then = _settings(record["parameters"]) | state["differs"]
    return {key: said.get(key) for key in differing(then, said)}


def _says(in_file: Params, record: Record, out: Path) -> dict[str, Any]:
    return _settings(recorded(in_file, record["parameters"], out))


def _settings(parameters: Mapping[str, Any]) -> dict[str, Any]:
    """Without the rows of `inputs.factors`, since that file is read afresh."""
    flat = leaves(parameters).items()
    return {k: v for k, v in flat if not (k.startswith("factors.") and v["from_table"])}


def _hash(path: Path) -> str:
    return sha256(path) if path.is_file() else ""
