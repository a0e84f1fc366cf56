"""The last step of a run: renaming its files into place, by a list that outlives a crash."""

import json
from pathlib import Path
from typing import Any

STAGING = ".staging"
JOURNAL = ".commit.json"
LOCK = ".lock"


class HalfReplacedError(OSError):
    """Some of a run's files are in place, and the rest wait for the next command."""


def own_json(path: Path) -> dict[str, Any] | None:
    """A record, manifest or journal, or None if the file is something else."""
    try:
        content = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return None
    return content if isinstance(content, dict) and content.get("product") == "countyghg" else None


def finish_commit(out: Path) -> None:
    """Complete a commit that a run left half done."""
    if (out / JOURNAL).exists():
        from filelock import FileLock

        with FileLock(out / LOCK):
            apply_journal(out)


def apply_journal(out: Path) -> None:
    """Make the renames that the journal lists. Safe to repeat. The caller holds the lock."""
    journal = own_json(out / JOURNAL)
    if journal is None:
        return
    try:
        for name in filter(_is_inside, journal["remove"]):
            (out / name).unlink(missing_ok=True)
        for name in filter(_is_inside, journal["move"]):
            if (out / STAGING / name).exists():
                (out / STAGING / name).replace(out / name)
        (out / (name := JOURNAL)).unlink()
    except OSError as error:
        raise HalfReplacedError(
            f"{cannot_replace(out / name, error)}. Only some of the last run's files are in place, "
            "and the next command will put the rest there"
        ) from None


def cannot_replace(path: Path, error: OSError) -> str:
    """Windows does not let go of a file that another program has open."""
    if isinstance(error, PermissionError):
        return f"{path} is open in another program, or is read-only. Close it and try again"
    return f"{path} could not be replaced ({error.strerror})"


def _is_inside(relative: str) -> bool:
    """False for a path that would lead out of the folder it counts from."""
    path = Path(relative)
    return bool(path.parts) and not path.anchor and ".." not in path.parts
