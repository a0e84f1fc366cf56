"""The tornado chart of a sensitivity analysis."""

from pathlib import Path

import pandas as pd

from countyghg.columns.core import PER_T
from countyghg.core.catalog import Catalog

_BARS = 15


def draw_tornado(
    rows: pd.DataFrame, place: str, with_soil: bool, credit: str, catalog: Catalog, path: Path
) -> None:
    """A bar for each of the inputs with the widest swing; `rows` has them in that order."""
    from countyghg.report.charts import sheet

    inputs = rows.dropna(subset="swing" + PER_T)
    shown, first = inputs.head(_BARS), inputs.iloc[0]
    point, feedstock = first["at_value" + PER_T], catalog.feedstocks.get(first["feedstock"])
    title = f"{feedstock.label if feedstock else 'All feedstocks'}, {place}: what moves the result"
    subtitle = (
        f"{catalog.scenarios[first['scenario']].label}; {first['delivered_share']:.0%} delivered"
    )
    notes = [f"{len(shown)} of {len(inputs)} inputs, one at a time. * Assumed range."]
    with sheet.sheet(path, title, subtitle, notes, credit, 0.9 + 0.31 * len(shown)) as figure:
        axes = figure.subplots()
        axes.use_sticky_edges = False
        for end, colour in (("low", sheet.BLUE), ("high", sheet.ORANGE)):
            change = shown[f"at_{end}{PER_T}"] - point
            label = f"Input at its {end}"
            axes.barh(range(len(shown)), change, 0.65, point, color=colour, label=label)
        sheet.name_rows(axes, [_label(row) for _, row in shown.iterrows()], origin=point)
        sheet.side_column(axes, "Variance", [f"{share:.1%}" for share in shown["variance_share"]])
        axes.set_xlabel(
            f"kg CO₂e per dry tonne, with{'' if with_soil else 'out'} soil carbon; "
            f"the line is the point value, {sheet.tick_text(round(point, 1))}"
        )
        sheet.legend_above(axes, axes.get_legend_handles_labels()[0])


def _label(row: pd.Series) -> str:
    mark = "*" if row["range_source"].startswith("assumption") else ""
    if row["unit"] == "SD":
        return f"{row['input']}{mark}\n1.96 SD either way"
    low, high = (f"{float(f'{row[end]:.4g}'):,.10g}" for end in ("low", "high"))
    return f"{row['input']}{mark}\n{low} to {high} {row['unit']}"
