"""Code of ours that a library could replace, beside that library.

A command pays for a library's import each time it starts, so that is timed too, in a process that
has already imported what the command needs anyway.
"""

import io
import subprocess
import sys

import numpy as np
import pyarrow as pa
from rich.console import Console
from rich.table import Table
from scipy import optimize, special, stats

from benchmarks.meters import best_s
from countyghg.cli import layout
from countyghg.columns.uncertainty import PERCENTILES
from countyghg.core.embedded import shipped
from countyghg.core.factors import all_factors
from countyghg.soil.model.field import Start, _anchored
from countyghg.store import parquet
from countyghg.uncertainty.model.sampling import at_scores
from countyghg.uncertainty.model.statistics import statistics

PLAIN_QUERY, WHAT_IF = "import typer, pyarrow.parquet", "import typer, pandas"
REPEATS = 5


def measure() -> list[dict]:
    rows = []
    for work, library, pair, command, first_use in (
        ("A table of 100 rows", "Rich", _table, PLAIN_QUERY, "import rich.console, rich.table"),
        ("One county's rows", "PyArrow's filter", _rows, PLAIN_QUERY, _FIRST_FILTER),
        ("Anchoring 3,108 soils", "SciPy's secant", _secant, WHAT_IF, "import scipy.optimize"),
        ("1,000 triangular draws", "SciPy's triang", _triangular, WHAT_IF, "import scipy.stats"),
        ("Percentiles of 96 x 1,000 draws", "NumPy's quantile", _percentiles, WHAT_IF, "pass"),
    ):
        ours_ms, its_ms = (1000 * best_s(REPEATS, function) for function in pair())
        import_ms = 1000 * min(_first_use_s(command, first_use) for _ in range(REPEATS))
        rows.append((work, ours_ms, library, its_ms, import_ms))
    keys = ("work", "ours_ms", "library", "its_ms", "its_import_ms")
    return [dict(zip(keys, row, strict=True)) for row in rows]


_FIRST_FILTER = "import pyarrow.compute as pc; pc.field('fips').isin(['19169'])"


def _first_use_s(before: str, statement: str) -> float:
    code = f"{before}; from time import perf_counter as now; t = now(); {statement}; print(now()-t)"
    return float(subprocess.check_output([sys.executable, "-c", code]))


def _table():
    cells = [f"{row * 1.37:,.1f}" for row in range(100)]
    columns = [layout.Column(f"column {n}", cells, is_text=False) for n in range(8)]

    def theirs():
        table = Table(*(column.heading for column in columns), box=None)
        for cell in cells:
            table.add_row(*[cell] * len(columns))
        Console(file=(text := io.StringIO()), width=100).print(table)
        return text.getvalue()

    assert theirs().split() == " ".join(layout.fitted(columns, 100)).split()
    return lambda: layout.fitted(columns, 100), theirs


def _rows():
    table = pa.table({"fips": [f"{19000 + row // 45}" for row in range(8000)]})
    pair = (
        lambda: parquet.only_counties(table, ["19169"]),
        lambda: parquet.only_rows(table, {"fips": ["19169"]}),
    )
    assert pair[0]() == pair[1]()
    return pair


def _secant():
    """The stock of three pools falls as their decay is scaled up."""
    known_tc = np.random.default_rng(0).uniform(20, 120, (1, 1, 3108))

    def ended(log_scale):
        scale = np.exp(log_scale * np.array([[0.3], [0.3], [1]]))
        return Start(np.array([[2], [18], [40]]) / scale, scale)

    def miss(log_scale):
        return np.log(ended(log_scale).pools_tc.sum(axis=1, keepdims=True) / known_tc)

    def theirs():
        return ended(optimize.newton(miss, np.zeros_like(known_tc), tol=1e-9))

    np.testing.assert_allclose(theirs().pools_tc, _anchored(ended, known_tc).pools_tc, rtol=1e-6)
    return lambda: _anchored(ended, known_tc), theirs


def _triangular():
    factor = next(f for *_, f in all_factors(shipped()) if f.distribution == "triangular")
    scores, width = np.random.default_rng(0).standard_normal(1000), factor.high - factor.low

    def theirs():
        mode = (factor.value - factor.low) / width
        return stats.triang.ppf(special.ndtr(scores), mode, factor.low, width)

    np.testing.assert_allclose(theirs(), at_scores(factor, scores))
    return lambda: at_scores(factor, scores), theirs


def _percentiles():
    draws = np.random.default_rng(0).standard_normal((96, 1000))

    def theirs():
        percentiles = np.quantile(draws, list(PERCENTILES.values()), axis=-1)
        return np.vstack([draws.mean(axis=-1), draws.std(axis=-1, ddof=1), percentiles]).T

    np.testing.assert_allclose(theirs(), statistics(draws))
    return lambda: statistics(draws), theirs
