"""Find what modules declare, so that adding one needs no list."""

import importlib
import time
from collections.abc import Iterable
from pathlib import Path
from typing import Any

PACKAGE = Path(__file__).resolve().parents[1]
LOADED_AT = time.time()  # before any stage or table is loaded
# Each imports only those before it.
SUBJECTS = (
    "counties",
    "grid",
    "farm",
    "soil",
    "land",
    "logistics",
    "intensity",
    "uncertainty",
    "zones",
    "fields",
    "fuel",
)
# The packages that a stage may be in, or use. These too import only those before them.
PACKAGES = ("core", "columns", "params", "store", "engine", "tables", *SUBJECTS, "report")


def modules(name: str) -> list[str]:
    """A module of countyghg, or those in it if it is a folder, without importing them."""
    path = PACKAGE.joinpath(*name.split("."))
    if path.with_suffix(".py").is_file():
        return [name]
    return sorted(f"{name}.{file.stem}" for file in path.glob("[a-z]*.py"))


def in_subjects(role: str) -> list[str]:
    """The modules of every subject's `read`, `prepare` or `checks`."""
    return [name for subject in SUBJECTS for name in modules(f"{subject}.{role}")]


def declared(names: Iterable[str], attribute: str) -> dict[str, Any]:
    """The attribute of each module that has it, by module."""
    found = {name: importlib.import_module(f"countyghg.{name}") for name in names}
    return {name: getattr(m, attribute) for name, m in found.items() if hasattr(m, attribute)}
