from typing import Any

from countyghg.cli import options
from countyghg.cli.options import Format
from countyghg.cli.output import Figure, Row, exact, say, show, table, terminal_width, to_rows

HEADINGS = {name: name for name in ("topic", "name", "unit", "ours", "reference")} | {
    "difference_pct": "diff. %",
    "kind": "kind",
    "target": "target",
    "met": "met",
}
_BRIEF = {name: text for name, text in HEADINGS.items() if name not in ("topic", "unit", "target")}


@options.shared
def command(
    format: options.FormatOption = Format.table,
    **common: Any,
) -> None:
    """Recompute published results and show the differences."""
    from countyghg.api.validate import validate

    checks = validate(**common)
    if format != Format.table:
        show(checks, format)
        return
    rows = [
        row | {key: exact(row[key]) for key in ("ours", "reference")} for row in to_rows(checks)
    ]
    say(_report(rows) if terminal_width() else table(rows, HEADINGS))


def _report(rows: list[Row]) -> str:
    topics: dict[str, list[Row]] = {}
    for row in rows:
        topics.setdefault(row["topic"], []).append(row)
    counts = [{"topic": topic, **_counts(own)} for topic, own in topics.items()]
    headline = "Of {checks} checks, {met} meet their target, {missed} miss it and {none} have none."
    blocks = [
        headline.format(**_counts(rows)),
        table(counts, {name: name for name in counts[0]} | {"none": "no target"}),
        *(f"{topic}\n{table(list(map(_brief, own)), _BRIEF)}" for topic, own in topics.items()),
        "Only `independent` checks test the model: `arithmetic` ones check the sums, `fitted` ones "
        "were tuned to, and a `comparison` claims no agreement. --format csv has the sources.",
    ]
    return "\n\n".join(blocks)


def _counts(rows: list[Row]) -> dict[str, int]:
    met = [row["met"] for row in rows]
    found = {"met": met.count(True), "missed": met.count(False), "none": met.count(None)}
    return {"checks": len(met), **found}


def _brief(row: Row) -> Row:
    percent = row["difference_pct"]
    about = "; ".join(filter(None, (row["unit"], row["target"] and f"target {row['target']}")))
    return row | {
        "name": row["name"] + (f" ({about})" if about else ""),
        "difference_pct": None if percent is None else Figure(f"{round(percent, 1) + 0:+,}"),
        "met": {None: "", True: "yes", False: "NO"}[row["met"]],
    }
