"""What a user's table must hold."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from countyghg.core.catalog import Catalog
from countyghg.core.discovery import declared, in_subjects
from countyghg.core.embedded import rows

Kind = Literal["county", "state", "number", "integer", "percent", "fraction", "choice", "text"]
Choices = Sequence[str] | Mapping[str, Sequence[str]]
NUMERIC = ("number", "integer", "percent", "fraction")


@dataclass(frozen=True)
class Field:
    """One column. Headers and choices match whatever their case, spacing or punctuation.

    A `county` is found under any usual header, as a FIPS code, state and county codes, or a name
    and state. A `percent` is read as 15.5 from `15.5` or `15.5%`; a `fraction` as 0.155 from
    `0.155` or `15.5%`.
    """

    name: str
    kind: Kind = "number"
    meaning: str = ""
    aliases: tuple[str, ...] = ()
    required: bool = True
    # What an empty or withheld cell does: by default an error if required, else a null.
    # "everywhere" is a null too, for a county whose absence makes the row hold in all of them.
    blank: Literal["refuse", "skip", "keep", "everywhere"] | None = None
    low: float | None = None
    high: float | None = None
    # The values, or a mapping from each value to its other spellings; or what gives these.
    choices: Choices | Callable[[Catalog], Choices] = ()
    # The choice field holding this one's unit. A header such as `yield (t/ha)` fills it in.
    unit: str = ""
    # Headers that give the same quantity in another unit, and how many of ours make one of theirs.
    other_units: Mapping[str, float] = field(default_factory=dict)
    # An amount, which adds when counties merge, rather than a rate.
    total: bool = False
    # For a county: the field that places a row without it. Such a row is kept whatever its county.
    unless: str = ""

    def choices_in(self, catalog: Catalog) -> Choices:
        return self.choices(catalog) if callable(self.choices) else self.choices

    @property
    def when_blank(self) -> str:
        return self.blank or ("refuse" if self.required else "keep")


@dataclass(frozen=True)
class TableSpec:
    """A kind of table. `init` writes a template for each in a `read` module's `TABLES`."""

    name: str  # its key under `inputs`
    meaning: str
    fields: tuple[Field, ...]
    key: tuple[str, ...] = ()  # fields that tell rows apart; rows may repeat if there are none
    weight: str = ""  # the field that weights rates when counties merge
    # The publisher's name for a layout that is not ours. Its other columns are never taken for
    # misspellings, and its 1,234 is taken as American unless the file shows otherwise.
    layout: str = ""

    @property
    def examples(self) -> list[list[str]]:
        """Made-up rows for the template, in the fields' order."""
        return [
            r["cells"].split(";") for r in rows("definitions/examples") if r["table"] == self.name
        ]

    def units_of(self, item: Field) -> Choices:
        units = self.field(item.unit).choices if item.unit else ()
        assert not callable(units)
        return units

    def field(self, name: str) -> Field:
        return next(field for field in self.fields if field.name == name)


def all_specs() -> list[TableSpec]:
    """Every table that some key takes, with our own layout before the publishers'."""
    found = declared(["tables.feedstocks", "tables.factors", *in_subjects("read")], "TABLES")
    return sorted((s for tables in found.values() for s in tables), key=lambda s: bool(s.layout))
