"""A column of text as the values its field asks for."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from countygeo import states
from countyghg.core.errors import InputError, unknown
from countyghg.core.study import Study
from countyghg.tables import numbers
from countyghg.tables.cells import TYPED
from countyghg.tables.header import Header
from countyghg.tables.report import Report
from countyghg.tables.spec import NUMERIC, Field
from countyghg.tables.spelling import MISSING, lookup, plain


def converted(
    cells: pd.DataFrame, item: Field, header: Header, decimal: str, report: Report, study: Study
) -> pd.Series:
    texts = cells.get(item.name, pd.Series("", cells.index, "str"))
    convert = _converter(item, header.scales.get(item.name, 1.0), decimal, study)
    stated = header.units.get(item.name)
    values = {}
    for line, text in texts.drop_duplicates().items():
        try:
            values[text] = stated if text.lower() in MISSING else convert(text)
            if values[text] is None and item.when_blank == "refuse" and header.has(item):
                raise InputError(f"{item.name} has no value. Give one, or remove the row.")
            if stated and values[text] != stated:
                raise InputError(f"the unit is {text} here but {stated} in the header. Keep one.")
        except InputError as failure:
            raise report.error(line, failure) from None
    column = texts.map(values).astype("float64" if item.kind in NUMERIC else "str")
    whole = item.kind == "integer" and item.when_blank != "keep" and header.has(item)
    return column.astype("int64") if whole else column


def _converter(item: Field, scale: float, decimal: str, study: Study) -> Callable[[str], Any]:
    choices = lookup(item.choices_in(study))

    def choice(text: str) -> str:
        if plain(text) not in choices:
            raise unknown(item.name.replace("_", " "), text[:80], item.choices_in(study))
        return choices[plain(text)]

    def number(text: str) -> float:
        value, shown = numbers.parse(text, decimal), text.removeprefix(TYPED)[:80]
        if value is None or (text.endswith("%") and item.kind not in ("percent", "fraction")):
            raise InputError(
                f"{item.name} {shown!r} is not a number with a decimal {decimal}. "
                "Give the number alone."
            )
        value *= 0.01 if item.kind == "fraction" and text.endswith("%") else scale
        if item.kind == "integer" and (value != int(value) or abs(value) > 1e15):
            raise InputError(f"{item.name} {shown} is not a whole number. Give one.")
        _check_bounds(item, value, shown, scale)
        return value + 0.0  # not -0.0

    others: dict[str, Callable[[str], Any]] = {
        "choice": choice,
        "state": lambda text: states.get(text).postal,
        "text": str,
    }
    return others.get(item.kind, number)


def _check_bounds(item: Field, value: float, shown: str, scale: float) -> None:
    whole = {"percent": 100.0, "fraction": 1.0}.get(item.kind)
    low = 0.0 if item.low is None and whole else item.low
    high = whole if item.high is None else item.high
    if low is not None and value < low:
        cause = "negative" if low == 0 else f"under {low / scale:g}"
        raise InputError(f"{item.name} {shown} is {cause}. Correct it; leave unknown values empty.")
    if high is not None and value > high:
        fix = "Write a percentage with its % sign" if item.kind == "fraction" else "Check its unit"
        raise InputError(f"{item.name} {shown} is over {high / scale:g}. {fix}.")
