"""Draw each chart from its numbers."""

from collections.abc import Callable, Sequence
from itertools import cycle
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from countygeo.drawing_lock import DRAWING
from countyghg.core.components import COMPONENTS
from countyghg.report.charts import captions, numbers
from countyghg.report.charts.numbers import Choices
from countyghg.report.charts.sheet import (
    BLUE,
    DIAMOND,
    GREEN,
    ORANGE,
    RED,
    SKY,
    YELLOW,
    legend_above,
    name_rows,
    sheet,
    side_column,
    stack,
    tick_text,
)
from countyghg.store.layers import Layers

_KINDS = {
    "grain": ("Grain", YELLOW),
    "residue": ("Crop residues", ORANGE),
    "grass": ("Herbaceous crops", GREEN),
    "tree": ("Woody crops", SKY),
    "forest": ("Forest biomass", BLUE),
}
_PARTS: dict[str, dict[str, Any]] = {
    **{each.name: {"label": each.label, "color": each.colour} for each in COMPONENTS},
    "to_deliver": {"label": "Delivering the rest", "color": "w", "hatch": "//////", "ec": BLUE},
    "soil_carbon": {"label": "Soil carbon", "color": GREEN},
}
# In the order of the scenarios: BT16's are thin and broken, so that the others lead.
_CURVES: list[dict[str, Any]] = [
    {"color": GREEN, "ls": "-.", "lw": 1},
    {"color": SKY, "ls": "--", "lw": 1},
    {"color": RED, "ls": ":", "lw": 1},
    {"color": ORANGE, "lw": 1.8},
    {"color": BLUE, "lw": 1.8},
]
Panels = Sequence[Axes]


def draw(
    chart: str,
    rows: pd.DataFrame,
    layers: Layers,
    choices: Choices,
    on: Path | Figure | Sequence[Axes],
) -> str:
    """Draw into a file, on a figure, or without the words on axes. Gives the notes and source."""
    _, words_of, plot, panels = CHARTS[chart]
    words = words_of(rows, layers, choices)
    if isinstance(on, Path | Figure):
        with sheet(on, *words) as figure:
            plot(figure.subplots(1, panels, sharey=True, squeeze=False)[0], rows, layers, choices)
    else:
        with DRAWING, rc_context({"text.parse_math": False}):
            plot(on, rows, layers, choices)
    return " ".join(filter(None, [*words.notes, f"Source: {words.credit}"]))


def _regions(pair: Panels, rows: pd.DataFrame, layers: Layers, choices: Choices) -> None:
    states = layers.read("counties", ["frr", "state"]).groupby("frr")["state"]
    labels = {
        frr: f"{frr} ({', '.join(own.value_counts().index[:3])})" for frr, own in sorted(states)
    }
    panels = {
        "production_t": ("A. Production", "dry tonnes"),
        choices.emissions: (f"B. Emissions, {captions.soil_words(choices)}", "tonnes CO₂e"),
    }
    for axes, (column, (heading, unit)) in zip(pair, panels.items(), strict=True):
        wide = rows.pivot(index="frr", columns="kind", values=column).reindex(list(labels))
        looks = {k: {"label": n, "color": c} for k, (n, c) in _KINDS.items() if k in wide}
        stack(axes, wide / 1e6, looks)
        name_rows(axes, list(labels.values()))
        axes.set(title=heading, xlabel=f"Million {unit} a year")
    pair[1].legend(loc="best")


def _intensity(on: Panels, rows: pd.DataFrame, layers: Layers, choices: Choices) -> None:
    (axes,) = on
    names = [name for name in layers.catalog.feedstocks if name in set(rows["feedstock"])]
    names.sort(key=lambda name: list(_KINDS).index(layers.catalog.feedstocks[name].kind))
    rows = rows.set_index("feedstock").loc[names]
    kinds = [layers.catalog.feedstocks[name].kind for name in names]
    colours = [_KINDS[kind][1] for kind in kinds]
    _boxes(axes, rows, choices.unit.suffix, np.arange(len(names)), colours, 0.62)
    keys: list[Any] = [
        Patch(label=n, fc=c, ec="k", lw=0.5) for k, (n, c) in _KINDS.items() if k in kinds
    ]
    if (means := rows["weighted_mean" + choices.unit.suffix]).notna().any():
        keys += axes.plot(means, range(len(names)), label="Mean by tonnage delivered", **DIAMOND)
    name_rows(axes, [layers.catalog.feedstocks[name].label for name in names])
    side_column(axes, "Counties", [f"{count:,}" for count in rows["counties"]])
    axes.set_xlabel(_intensity_label(choices))
    legend_above(axes, keys)


def _soil(on: Panels, rows: pd.DataFrame, *_: object) -> None:
    (axes,), keys = on, []
    by_crop = rows.groupby("crop")
    crops = by_crop["median_tc_per_ha_yr"].mean().sort_values().index
    for land, colour, shift in (("cropland", ORANGE, -0.2), ("pasture", SKY, 0.2)):
        own = rows[rows["prior_land_use"] == land]
        positions = crops.get_indexer(own["crop"]) + shift
        _boxes(axes, own, "_tc_per_ha_yr", positions, [colour] * len(own), 0.32)
        keys.append(Patch(label=f"From {land}", fc=colour, ec="k", lw=0.5))
    name_rows(axes, [crop.replace("_", " ").capitalize() for crop in crops])
    side_column(axes, "Counties", [f"{n:,}" for n in by_crop["counties"].max()[crops]])
    axes.set_xlabel("Tonnes C lost per hectare a year; a gain is negative")
    legend_above(axes, keys)


def _supply(on: Panels, rows: pd.DataFrame, layers: Layers, choices: Choices) -> None:
    (axes,) = on
    looks = dict(zip(layers.catalog.scenarios, cycle(_CURVES)))
    for scenario, own in rows.groupby("scenario"):
        million_t, values = own["cumulative_t"] / 1e6, own[choices.delivered]
        label = f"{layers.catalog.scenarios[scenario].label}: {million_t.iloc[-1]:,.1f} million t"
        axes.step([0, *million_t], [values.iloc[0], *values], label=label, **looks[scenario])
    axes.axhline(0, color="0.2", linewidth=0.6)
    axes.set(xlim=(0, None), ylim=numbers.supply_limits(rows, choices))
    axes.set(xlabel="Million dry tonnes delivered a year", ylabel=_intensity_label(choices))
    axes.yaxis.set_major_formatter(tick_text)
    axes.grid()
    legend_above(axes, axes.get_legend_handles_labels()[0])


def _county(on: Panels, rows: pd.DataFrame, layers: Layers, choices: Choices) -> None:
    (axes,) = on
    parts = rows.rename(columns=lambda name: name.removesuffix(choices.unit.suffix))
    looks = {
        name: look
        for name, look in _PARTS.items()
        if name in parts and parts[name].abs().max() > 1e-9
    }
    stack(axes, parts, looks)
    keys = axes.get_legend_handles_labels()[0]
    keys += axes.plot(rows[choices.delivered], range(len(rows)), label="Net", **DIAMOND)
    name_rows(axes, [layers.catalog.feedstocks[name].label for name in rows["feedstock"]])
    tonnes = [f"{t:,.0f}".replace("nan", "\N{EN DASH}") for t in rows["production_t"]]
    side_column(axes, "t a year", tonnes)
    axes.set_xlabel(_intensity_label(choices))
    legend_above(axes, keys)


class Chart(NamedTuple):
    numbers: Callable[[Layers, Choices], pd.DataFrame]
    words: Callable[[pd.DataFrame, Layers, Choices], captions.Words]
    plot: Callable[..., None]
    panels: int = 1


CHARTS = {
    "regions": Chart(numbers.regions, captions.regions, _regions, 2),
    "intensity": Chart(numbers.intensity, captions.intensity, _intensity),
    "soil": Chart(numbers.soil, captions.soil, _soil),
    "supply": Chart(numbers.supply, captions.supply, _supply),
    "county": Chart(numbers.county, captions.county, _county),
}


def _boxes(
    axes: Axes, rows: pd.DataFrame, suffix: str, at: np.ndarray, colours: list[str], height: float
) -> None:
    low, p25, median, p75, high = (rows[name + suffix].to_numpy() for name in numbers.BOX)
    axes.use_sticky_edges = False
    axes.margins(x=0.02)
    axes.hlines(at, low, high, color="k", lw=0.6, zorder=1)
    axes.barh(at, p75 - p25, height, p25, color=colours, ec="k", lw=0.5, zorder=1.5)
    axes.vlines(median, at - height / 2, at + height / 2, color="k", lw=1)


def _intensity_label(choices: Choices) -> str:
    return f"{choices.unit.label.replace('CO2', 'CO₂')}, delivered"
