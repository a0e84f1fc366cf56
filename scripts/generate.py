"""Write the files that follow from the code: params.yaml, dvc.yaml and the reference pages.

With --check, change nothing and fail if any is out of date.
"""

import json
import sys
from itertools import groupby
from pathlib import Path

import typer

import countyghg
from countyghg.cli import build_app
from countyghg.cli.output import cell, to_rows
from countyghg.columns.registry import schemas
from countyghg.core.embedded import shipped
from countyghg.core.factors import all_factors
from countyghg.engine.graph import STAGES
from countyghg.params.template import entries, params_yaml
from countyghg.workflow.dvc import dvc_yaml

ROOT = Path(__file__).resolve().parents[1]


def table(headings, rows):
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(
        "| " + " | ".join(str(text).replace("|", "\\|") for text in line) + " |" for line in lines
    )


def page(title, *parts):
    notice = "<!-- Written by scripts/generate.py. -->"
    return "\n\n".join([notice, f"# {title}", *parts]) + "\n"


def parameter_file():
    inputs = [entry.key for entry in entries() if entry.key.startswith("inputs.")]
    return params_yaml(dict.fromkeys(inputs, "inputs/none"))


def data_dictionary():
    parts = [
        "Each layer is `layers/NAME.parquet` in the output folder. See "
        "[Conventions](conventions.md) for units, signs and the `*_basis` values."
    ]
    for layer in sorted(schemas().values()):
        key = f" Key: {', '.join(f'`{name}`' for name in layer.key)}." if layer.key else ""
        rows = [(f"`{c.name}`", c.type, c.unit, c.meaning) for c in layer.columns]
        parts += [f"## {layer.name}", layer.meaning.rstrip(".") + "." + key]
        parts.append(table(["Column", "Type", "Unit", "Meaning"], rows))
    return page("Data dictionary", *parts)


def parameters():
    rows = [
        (f"**`{e.key}`**", "", f"**{e.meaning}**")
        if e.is_group
        else (f"`{e.key}`", f"`{json.dumps(e.default)}`", e.meaning)
        for e in entries()
    ]
    intro = (
        "Set these in a parameter file or with `--set key=value`. Published numbers are not "
        "here but under [Factors](factors.md): set those with `factors.KEY`."
    )
    return page("Parameters", intro, table(["Key", "Default", "Meaning"], rows))


def factors():
    parts = [
        "Every number the model uses, in its published unit. Replace one with "
        "`--set factors.KEY=VALUE`, and its range with `factors.KEY.low` and `factors.KEY.high`. "
        "A row with a set applies in place of the general row when `factor_set`, the scenario "
        "or `gwp` names that set. Topics that end in `_prepare` are built into the baseline."
    ]
    for topic, listed in groupby(all_factors(shipped()), key=lambda row: row[0]):
        rows = [
            (
                f"`{f.key}`" + f" ({name})" * bool(name),
                f"{f.value:g}",
                f.unit,
                f.source,
                ""
                if f.low is None
                else f"{f.low:g} to {f.high:g}, {f.distribution}; {f.range_source}",
            )
            for _, name, f in listed
        ]
        parts += [f"## {topic}", table(["Key", "Value", "Unit", "Source", "Range"], rows)]
    return page("Factors", *parts)


def commands():
    shared = ("--params", "--set", "--out", "--format")
    parts = [
        "Every command takes `--params FILE` (by default `params.yaml`, if the current folder has "
        "one), repeatable `--set key=value` and `--out DIR` (by default `outputs`). Those that "
        "print results take `--format table|csv|json`. Each has a [Python twin](python.md). "
        "Those that build on a run also [take its parameters](conventions.md#parameters)."
    ]
    for name, command in typer.main.get_command(build_app()).commands.items():
        rows = [
            (f"`{p.opts[0] if p.opts[0].startswith('-') else p.name.upper()}`", p.help or "")
            for p in command.params
            if p.opts[0] not in shared
        ]
        parts += [f"## {name}", " ".join(command.help.split())]
        parts += [table(["Argument", "Meaning"], rows)] if rows else []
    rows = [
        (f"`{s.name}`", "yes" if s.default else "no", ", ".join(s.needs), ", ".join(s.writes))
        for s in STAGES.values()
    ]
    parts += ["## Stages", "`run --only STAGE` runs one of these, and those it needs."]
    parts.append(table(["Stage", "In a default run", "Needs", "Writes"], rows))
    return page("Commands", *parts)


def validation():
    checks = to_rows(countyghg.validate(params=ROOT / "params.yaml"))
    judged = [check["met"] for check in checks if check["met"] is not None]
    parts = [
        f"`countyghg validate` recomputes these. Of {len(judged)} rows with a target, "
        f"{sum(judged)} meet it. Read each row by its kind:",
        "- `independent`: nothing of ours was fitted to the reference or derived from it.\n"
        "- `arithmetic`: the source's own inputs through our code. It checks the sums only.\n"
        "- `fitted`: we tuned to the reference, so agreement proves nothing.\n"
        "- `comparison`: the two differ in scope or method, and no agreement is claimed.",
    ]
    for topic in dict.fromkeys(check["topic"] for check in checks):
        listed = [check for check in checks if check["topic"] == topic]
        notes = list(dict.fromkeys(check["note"] for check in listed if check["note"]))
        rows = [
            (
                c["name"] + (f" [{notes.index(c['note']) + 1}]" if c["note"] else ""),
                c["unit"],
                cell(c["ours"]),
                cell(c["reference"]),
                "" if c["difference_pct"] is None else f"{round(c['difference_pct'], 1) + 0:+}%",
                c["source"],
                c["kind"],
                c["target"] + {None: "", True: ": met", False: ": **missed**"}[c["met"]],
            )
            for c in listed
        ]
        headings = ["Result", "Unit", "Ours", "Reference", "Difference", "Source", "Kind", "Target"]
        parts += [f"## {topic}", table(headings, rows)]
        parts += ["\n".join(f"{n}. {note}" for n, note in enumerate(notes, 1))] if notes else []
    return page("Validation", *parts)


FILES = {
    "params.yaml": parameter_file,
    "dvc.yaml": lambda: dvc_yaml(checkout=True),
    "docs/data-dictionary.md": data_dictionary,
    "docs/parameters.md": parameters,
    "docs/factors.md": factors,
    "docs/commands.md": commands,
    "docs/validation.md": validation,
}

if __name__ == "__main__":
    named = [name for name in sys.argv[1:] if name in FILES]
    stale = []
    for name in named or FILES:
        path, text = ROOT / name, FILES[name]()
        if "--check" not in sys.argv:
            path.write_text(text, encoding="utf-8", newline="\n")
        elif not path.exists() or path.read_text(encoding="utf-8") != text:
            stale.append(name)
    if stale:
        sys.exit(f"Out of date: {', '.join(stale)}. Run `make generate`.")
