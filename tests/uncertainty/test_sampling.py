"""Draws of figures against closed forms and scipy."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from countyghg.core.factors import Factor, all_factors
from countyghg.engine.graph import MODEL_TOPICS
from countyghg.uncertainty.model.sampling import (
    Correlation,
    at_scores,
    draw_factors,
    normals,
    with_ranges_shrunk,
)
from countyghg.uncertainty.model.statistics import exactly_summable, statistics
from helpers import CATALOG

Z = stats.norm.ppf(0.975)
MANY = 100_000
SHAPES = ("triangular", "uniform", "normal", "lognormal")


def factor(distribution, low, value, high, unit="kg"):
    return Factor("x", value, unit, low, high, distribution, "test", "test")


SIGMA_02 = factor("lognormal", np.exp(-0.2 * Z), 1.0, np.exp(0.2 * Z))


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (factor("triangular", 2, 3, 7), stats.triang(0.2, 2, 5)),
        (factor("triangular", 2, 2, 7), stats.triang(0, 2, 5)),
        (factor("triangular", 2, 7, 7), stats.triang(1, 2, 5)),
        (factor("uniform", 2, 3, 7), stats.uniform(2, 5)),
        (factor("normal", 10 - Z, 10, 10 + Z), stats.norm(10, 1)),
        (SIGMA_02, stats.lognorm(0.2)),
    ],
)
def test_distributions_match_their_closed_forms(ours, theirs):
    scores = np.linspace(-4, 4, 33)
    np.testing.assert_allclose(at_scores(ours, scores), theirs.ppf(stats.norm.cdf(scores)))
    drawn = draw_factors({"x": ours}, MANY, 1)["x"]
    assert drawn.mean() == pytest.approx(theirs.mean(), abs=4 * theirs.std() / MANY**0.5)
    assert drawn.var() == pytest.approx(theirs.var(), rel=0.02)


@pytest.mark.parametrize("distribution", ["normal", "lognormal"])
def test_a_lopsided_range_keeps_its_value_as_the_median(distribution):
    lopsided = factor(distribution, 0.003, 0.01, 0.03)
    assert at_scores(lopsided, np.array([-Z, 0, Z])) == pytest.approx([0.003, 0.01, 0.03])


def test_tails_stop_at_what_is_possible():
    scores = np.array([-6.0, 6.0])
    assert list(at_scores(factor("normal", 0.1, 0.5, 0.9, "share"), scores)) == [0, 1]
    assert at_scores(factor("normal", -1, 0, 1), scores) == pytest.approx(scores / Z)


@given(st.sampled_from(SHAPES), st.lists(st.floats(0.01, 1e4), min_size=3, max_size=3, unique=True))
def test_draws_rise_with_their_scores(distribution, numbers):
    drawn = at_scores(factor(distribution, *sorted(numbers)), np.linspace(-6, 6, 99))
    assert (np.diff(drawn) >= -1e-9).all()
    assert np.isfinite(drawn).all()


def test_two_lognormals_with_one_seed_are_independent():
    drawn = draw_factors({"a": SIGMA_02, "b": SIGMA_02}, MANY, 7)
    assert abs(np.corrcoef(drawn["a"], drawn["b"])[0, 1]) < 0.012
    assert np.log(drawn["a"] * drawn["b"]).std() == pytest.approx(0.283, abs=0.003)


def test_a_figures_draws_depend_only_on_the_seed_and_its_key():
    alone = draw_factors({"b": SIGMA_02}, 50, 3)["b"]
    others = Correlation(("a", "c"), np.array([[1, 0.5], [0.5, 1]]))
    among = draw_factors(dict.fromkeys("cba", SIGMA_02), 80, 3, others)["b"]
    assert (among[:50] == alone).all()
    assert (draw_factors({"b": SIGMA_02}, 50, 4)["b"] != alone).all()


def test_neighbouring_streams_are_independent_from_their_first_draw():
    scores = normals(0, [f"county_yield corn {code:05d}" for code in range(20_000)], 3)
    assert stats.kstest(scores[:, 0], "norm").pvalue > 0.001
    matrix = np.corrcoef(np.hstack([scores[1:], scores[:-1]]).T)
    assert np.abs(matrix - np.eye(6)).max() < 0.03


@pytest.mark.parametrize("rho", [-1, -0.6, 0.8, 1])
def test_correlation_is_that_of_the_normal_scores(rho):
    correlation = Correlation(("a", "b"), np.array([[1, rho], [rho, 1.0]]))
    logs = np.log(list(draw_factors(dict.fromkeys("ab", SIGMA_02), MANY, 1, correlation).values()))
    assert np.corrcoef(logs)[0, 1] == pytest.approx(rho, abs=0.01)
    assert logs.std(axis=1) == pytest.approx(0.2, rel=0.01)


def test_narrowing_moves_both_ends_toward_the_value():
    table = {"x": factor("triangular", 2, 4, 10)}
    assert with_ranges_shrunk(table, 0.5)["x"][3:5] == (3, 7)
    assert draw_factors(with_ranges_shrunk(table, 0), 10, 0) == {}


def test_every_published_range_is_in_order_and_has_a_source():
    ranges = [
        f
        for topic, _, f in all_factors(CATALOG.tables)
        if topic in MODEL_TOPICS and f.low is not None
    ]
    assert len(ranges) > 80
    for f in ranges:
        assert f.low <= f.value <= f.high, f.key
        assert f.distribution in SHAPES and f.range_source, f.key
        assert f.distribution != "lognormal" or f.low > 0, f.key


@given(st.lists(st.floats(-1e6, 1e6), min_size=2, max_size=40))
def test_statistics_agree_with_numpy(numbers):
    expected = [np.mean(numbers), np.std(numbers, ddof=1), *np.quantile(numbers, [0.05, 0.5, 0.95])]
    assert statistics(np.array(numbers)) == pytest.approx(expected, rel=1e-9, abs=1e-6)


@given(st.lists(st.floats(-1e12, 1e12), min_size=2, max_size=50), st.randoms())
def test_split_amounts_add_to_the_same_bits_in_any_order(amounts, random):
    shuffled = random.sample(amounts, len(amounts))
    sums = [sum(map(exactly_summable, np.array(order))).sum() for order in (amounts, shuffled)]
    assert sums[0] == sums[1] == pytest.approx(np.sum(np.longdouble(amounts)), abs=0.01)
