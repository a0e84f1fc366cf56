"""Monte Carlo for every county and feedstock of one scenario: time, memory, and against bw2calc.

A county-draw is one draw of one county's inventory for one feedstock and tillage. bw2calc draws
the emission factors of Story County's corn, one solve a draw. Our time is the whole command's, and
we also draw the amounts, yields and soil, and write percentiles and totals.
"""

import time
import warnings
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import countyghg
from benchmarks.meters import process
from countyghg.core.factors import values
from countyghg.intensity.model import inventory, site_factors
from countyghg.intensity.stages.cases import groups
from countyghg.params.load import load_params
from countyghg.store.layers import Layers
from countyghg.uncertainty.model.sites import SITE_INPUTS
from countyghg.uncertainty.stages.draws import mean_draws, sampler_for
from countyghg.uncertainty.stages.spreads import TOTAL, uncertain_cases
from countyghg.workflow.studies import load_study

SCENARIO = "bc1-2040"
LIMIT_S, LIMIT_MB = 30, 2000
FLAT = 1.25  # the most that memory may grow with ten times the draws
TRIANGULAR, NO_UNCERTAINTY = 5, 1  # stats_arrays' codes


def measure(draws: int = 1000, peer_draws: int = 2000) -> list[dict]:
    """Each row meets its target when `ratio` is at least `target`."""
    with TemporaryDirectory() as scratch:
        out = Path(scratch)
        countyghg.run(only="totals", overrides={"scenarios": SCENARIO}, out=out)
        peer_s = _peer_s_per_draw(out, peer_draws)
        ours_s, ours_mb = _command(out, draws)
        county_draws = Layers.stored(out).count("uncertainty") * draws
        more_s, more_mb = _command(out, 10 * draws)
    work = f"Monte Carlo, {draws:,} draws of one scenario"
    peer_s *= county_draws
    return [
        _row(work, f"limit of {LIMIT_S} s", ours_s, LIMIT_S, LIMIT_S / ours_s, 1),
        _row(f"{work}: {ours_mb:,.0f} MB", "limit of 2 GB", ours_s, None, LIMIT_MB / ours_mb, 1),
        _row(
            f"Monte Carlo, {10 * draws:,} draws: {more_mb:,.0f} MB",
            f"memory at {draws:,} draws",
            *(more_s, None, ours_mb / more_mb, 1 / FLAT),
        ),
        _row(
            f"Monte Carlo, {county_draws / ours_s:,.0f} county-draws a second",
            f"bw2calc, {county_draws / peer_s:,.0f} a second, scaled from {peer_draws:,} draws",
            *(ours_s, peer_s, peer_s / ours_s, 10_000),
        ),
    ]


def _row(*cells) -> dict:
    return dict(zip(("work", "peer", "ours_s", "peer_s", "ratio", "target"), cells, strict=True))


def _command(out: Path, draws: int) -> tuple[float, float]:
    """Seconds and peak megabytes of the command, in a process of its own."""
    usage = process("-m", "countyghg", "uncertainty", f"--draws={draws}", f"--out={out}")
    return usage.seconds, usage.peak_mb


def _peer_s_per_draw(out: Path, draws: int) -> float:
    study = load_study(load_params(None, {"scenarios": SCENARIO, "uncertainty.draws": 20_000}))
    cases = uncertain_cases(Layers.stored(out).read, study)
    case = cases.query("fips == '19169' and feedstock == 'corn' and tillage == 'conventional'")
    ((_, group),) = groups(case, study)
    sampler = sampler_for(study).in_set(group.factor_set)
    factors = values(sampler.table)
    amounts: dict[str, float] = {}
    for line in inventory(group, factors):
        if line.component != "soil_carbon":
            key = f"{line.flow}_ghg"
            amounts[key] = amounts.get(key, 0) + np.ravel(line.amount)[0]
    model = partial(_peer_model, amounts, site_factors(group, factors), sampler.table)
    np.testing.assert_allclose(model(stochastic=False).score, case[TOTAL].item(), rtol=1e-6)

    lca = model(stochastic=True)
    start = time.perf_counter()
    theirs = np.array([next(lca) or lca.score for _ in range(draws)])
    seconds = (time.perf_counter() - start) / draws

    # For agreement, we too draw the factors alone.
    fixed = {
        k: f._replace(low=None, high=None) for k, f in sampler.table.items() if not f.is_per_flow
    }
    still = {f"{item.column}_{side}": 0.0 for item in SITE_INPUTS for side in ("down", "up")}
    sampler = sampler._replace(table=sampler.table | fixed)
    ours = mean_draws(case.assign(**still), case["tillage_share"], sampler)[0]
    np.testing.assert_allclose(theirs.mean(), ours.mean(), atol=4 * ours.std() / draws**0.5)
    np.testing.assert_allclose(theirs.std(), ours.std(), rtol=3 / draws**0.5)
    return seconds


def _peer_model(amounts: dict[str, float], factors: dict, table: dict, stochastic: bool):
    """One activity that gives off each flow, and the flows' factors as a method."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # it suggests a faster solver, for large systems
        import bw2calc
        import bw_processing as bwp

    flows = range(1, len(amounts) + 1)
    points = np.array([np.ravel(factors[key])[0] for key in amounts])
    spreads = np.zeros(len(amounts), dtype=bwp.UNCERTAINTY_DTYPE)
    for row, key in enumerate(amounts):
        spreads[row] = (NO_UNCERTAINTY, points[row], *[np.nan] * 4, False)
        if (factor := table.get(key)) and factor.distribution:
            ends = factor.low * factor.scale, factor.high * factor.scale
            spreads[row] = (TRIANGULAR, points[row], np.nan, np.nan, *ends, False)

    package = bwp.create_datapackage()
    # bw2calc gives every vector the same seed, and so the same random numbers. All that is drawn
    # is therefore in one vector.
    for matrix, cells, data, distributions in (
        ("technosphere", [(0, 0)], [1.0], None),
        ("biosphere", [(flow, 0) for flow in flows], list(amounts.values()), None),
        ("characterization", [(flow, 0) for flow in flows], points, spreads),
    ):
        package.add_persistent_vector(
            matrix=f"{matrix}_matrix",
            indices_array=np.array(cells, dtype=bwp.INDICES_DTYPE),
            data_array=np.array(data),
            distributions_array=distributions,
            global_index=0,
        )
    lca = bw2calc.LCA({0: 1}, data_objs=[package], use_distributions=stochastic, seed_override=1)
    lca.lci()
    lca.lcia()
    return lca
