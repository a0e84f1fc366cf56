"""The page that every chart is drawn on: as wide as the maps, and in their style."""

import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from countygeo.drawing_lock import DRAWING

# Okabe and Ito's colours, which colour-blind readers can tell apart.
ORANGE, SKY, GREEN, YELLOW, BLUE, RED, PURPLE = (
    *("#e69f00", "#56b4e9", "#009e73", "#f0e442", "#0072b2", "#d55e00", "#cc79a7"),
)
DIAMOND: dict[str, Any] = {"marker": "D", "ms": 3.2, "mew": 0.6, "c": "k", "mfc": "w", "ls": ""}
_WIDTH_IN, _MARGIN_IN, _HEAD_IN, _LINE_IN = 7.0, 0.13, 0.5, 0.115
_NOTE_CHARACTERS = 150
_STYLE: dict[Any, Any] = {
    "font.size": 7.5,
    "axes.titlesize": 8,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.5,
    "axes.axisbelow": True,
    "grid.color": "0.88",
    "grid.linewidth": 0.5,
    "xtick.major.width": 0.5,
    "ytick.major.width": 0.5,
    "hatch.linewidth": 0.4,
    "legend.frameon": False,
    "text.parse_math": False,
    "pdf.fonttype": 42,
    # The salt, like the empty date below, keeps a file the same from run to run.
    "svg.hashsalt": "chart",
}
_METADATA = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}}


@contextmanager
def sheet(
    on: Path | Figure, title: str, subtitle: str, notes: list[str], credit: str, plot_in: float
) -> Iterator[Figure]:
    """A figure with `plot_in` inches free between its title and its notes.

    Given a path, it is saved there on leaving.
    """
    paragraphs = (" ".join(filter(None, notes)), f"Source: {credit}")
    lines = [line for text in paragraphs for line in textwrap.wrap(text, _NOTE_CHARACTERS)]
    foot_in = _LINE_IN * (len(lines) + 1)
    height_in = _HEAD_IN + plot_in + foot_in
    with DRAWING, style.context(["default", _STYLE]):
        free = (0.01, foot_in / height_in, 0.975, plot_in / height_in)
        figure = on if isinstance(on, Figure) else Figure()
        figure.set_size_inches(_WIDTH_IN, height_in)
        figure.set_layout_engine(ConstrainedLayoutEngine(rect=free))
        inches: dict[str, Any] = {"transform": figure.dpi_scale_trans}
        figure.text(_MARGIN_IN, height_in - 0.23, title, size=10.5, weight="bold", **inches)
        figure.text(_MARGIN_IN, height_in - 0.41, subtitle, size=8, color="0.3", **inches)
        figure.text(
            _MARGIN_IN, 0.08, "\n".join(lines), size=6, color="0.35", linespacing=1.35, **inches
        )
        yield figure
        if isinstance(on, Path):
            figure.savefig(on, dpi=300, metadata=_METADATA.get(on.suffix.lower()))


def name_rows(axes: Axes, labels: list[str], origin: float = 0) -> None:
    """Label horizontal bars or boxes, the first at the top."""
    axes.set_yticks(range(len(labels)), labels)
    axes.set_ylim(len(labels) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    axes.grid(axis="x")
    axes.set_axisbelow(True)
    axes.axvline(origin, color="0.2", linewidth=0.6)
    axes.xaxis.set_major_formatter(tick_text)


def side_column(axes: Axes, heading: str, texts: list[str]) -> None:
    """A column of numbers to the right of the rows."""
    beside: dict[str, Any] = {"xycoords": axes.get_yaxis_transform(), "textcoords": "offset points"}
    for row, text in [(-0.6, heading), *enumerate(texts)]:
        up = "bottom" if row < 0 else "center"
        axes.annotate(
            text, (1, row), (42, 0), ha="right", va=up, c="0.35", annotation_clip=False, **beside
        )


def stack(axes: Axes, parts: pd.DataFrame, looks: dict[str, dict[str, Any]]) -> None:
    """Losses pile up to the right of zero, and gains to the left."""
    right, left = np.zeros((2, len(parts)))
    for name, look in looks.items():
        sizes = parts[name].fillna(0).to_numpy()
        axes.barh(range(len(parts)), sizes, 0.7, np.where(sizes < 0, left, right), lw=0, **look)
        right, left = right + np.maximum(sizes, 0), left + np.minimum(sizes, 0)
    if right.max() > left.min():
        axes.set_xlim(1.04 * left.min(), 1.04 * right.max())


def legend_above(axes: Axes, keys: Sequence[Any], rows: int = 2) -> None:
    columns = len(keys) if len(keys) <= 3 else -(-len(keys) // rows)
    spacing = {"borderaxespad": 0.2, "borderpad": 0, "columnspacing": 1.2, "handletextpad": 0.5}
    axes.legend(
        handles=keys,
        loc="lower left",
        bbox_to_anchor=(0, 1.01),
        ncols=columns,
        fontsize=7,
        frameon=False,
        **spacing,
    )


def tick_text(value: float, _: object = None) -> str:
    return f"{round(value, 9) + 0:,.10g}".replace("-", "\N{MINUS SIGN}")
