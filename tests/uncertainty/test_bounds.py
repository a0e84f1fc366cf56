"""Bounds against every corner of the ranges, and sensitivity against hand arithmetic."""

from itertools import product

import numpy as np
import pytest

from countyghg.core.compute import Compute
from countyghg.core.factors import values
from countyghg.core.region import Region
from countyghg.intensity.stages.cases import groups
from countyghg.uncertainty.model.extremes import site_extremes, sum_extremes
from countyghg.uncertainty.model.sampling import Correlation, ends
from countyghg.uncertainty.model.sites import errors, outcomes, some_sites
from countyghg.uncertainty.stages.draws import sampler_for, site_draws
from countyghg.uncertainty.stages.places import selections
from countyghg.uncertainty.stages.sensitivity import AT_HIGH, AT_LOW, sensitivity
from helpers import study_of

Z = 1.959963984540054
STORY = Region("county", "19169", "Story, IA")
SYNC = Compute("sync", 2)
# The figures whose sign depends on the feedstock, or on one another.
TRICKY = (
    "n2o_direct",
    "n2o_indirect_scale",
    "fertilizer_use_scale",
    "residue_n_corn_stover",
    "residue_n_corn",
    "bale_truck_payload",
)


def published(*keys):
    table = sampler_for(study_of()).table
    return {key: dict(zip(("low", "high"), ends(table[key]), strict=True)) for key in keys}


def at_corners(group, table, names):
    """Both results of each site, at every corner of the figures and errors in `names`."""
    corners = dict(zip(names, np.array(list(product((0, 1), repeat=len(names)))).T, strict=True))
    factors = values(table, {key: np.array(ends(table[key]))[corners[key]] for key in TRICKY})
    scores = {error: Z * (2 * corners[error.stream] - 1) for error in errors(group, factors)}
    return np.array(outcomes(some_sites(group, np.s_[:]), factors, scores))


def streams(found, table):
    return sorted({error.stream for group in found for error in errors(group, values(table))})


def test_site_bounds_are_the_extremes_of_all_corners(cases, only):
    cases, sampler = only(cases, published(*TRICKY), ["yield", "soil", "nitrogen", "forest_fuel"])
    for _, group in groups(cases, sampler.study):
        corners = at_corners(group, sampler.table, [*TRICKY, *streams([group], sampler.table)])
        expected = np.stack([corners.min(axis=2), corners.max(axis=2)], axis=1)
        np.testing.assert_allclose(site_extremes(group, sampler.table), expected, rtol=1e-9)


def test_bounds_of_a_sum_give_a_figure_one_value_for_all(cases, only):
    story = cases[(cases["fips"] == "19169") & cases["feedstock"].str.startswith("corn")]
    cases, sampler = only(story, published(*TRICKY), ["yield", "soil"])
    found = [group for _, group in groups(cases, sampler.study)]
    names = [*TRICKY, *streams(found, sampler.table)]
    sums = sum(at_corners(group, sampler.table, names).sum(axis=1) for group in found)
    extremes = sum_extremes(found, [np.ones(3)] * 2, sampler.table)
    np.testing.assert_allclose(extremes, np.column_stack([sums.min(axis=1), sums.max(axis=1)]))
    # At their least, corn wants the direct N2O rate low and stover wants it high.
    apart = sum(site_extremes(group, sampler.table).sum(axis=2) for group in found)
    assert extremes[0, 0] > apart[0, 0] + 1


def test_draws_of_bounded_ranges_stay_within_the_bounds(cases, only):
    table = sampler_for(study_of()).table
    keys = [key for key, factor in table.items() if factor.distribution]
    ranges = {key: given | {"distribution": "uniform"} for key, given in published(*keys).items()}
    cases, sampler = only(cases, ranges, draws=300)
    extremes = np.empty((2, 2, len(cases)))
    for rows, group in groups(cases, sampler.study):
        extremes[:, :, rows] = site_extremes(group, sampler.table)
    for block in site_draws(cases, sampler):
        least, greatest = extremes[1][:, block.rows]
        assert (least < block.with_soil.min(axis=1)).all()
        assert (block.with_soil.max(axis=1) < greatest).all()


@pytest.fixture
def simple(cases, only):
    """10 L of diesel at 2 kg/L, and 10 kg of P2O5 at 1 kg/kg, each with a uniform range."""
    row = cases[(cases["fips"] == "19169") & (cases["feedstock"] == "forest_residues")].copy()
    row[["diesel_per_t", "p2o5_per_t", "delivered_share"]] = 10.0, 10.0, 0.0

    def analyse(correlation=None, **more):
        def uniform(value, half):
            return {"value": value, "low": value * (1 - half), "high": value * (1 + half)} | {
                "distribution": "uniform"
            }

        ranges = {"diesel_ghg": uniform(7570.823568, 0.3), "p2o5_ghg": uniform(453.59237, 0.3)}
        ranges |= {key: uniform(1, half) for key, half in more.items()}
        chosen, sampler = only(row, ranges, draws=40_000)
        (selection,) = selections(chosen, STORY, ["forest_residues"], sampler.study)
        selection.cases["total_kgco2e_per_t"] = 30.0
        sampler = sampler._replace(correlation=correlation)
        return sensitivity(selection, False, sampler, SYNC).set_index("input")

    return analyse


def test_effects_and_variance_shares_of_a_sum(simple):
    rows = simple()
    assert list(rows.index) == ["diesel_ghg", "p2o5_ghg", "interactions"]
    np.testing.assert_allclose(rows[[AT_LOW, AT_HIGH]][:2], [[24, 36], [27, 33]])
    assert list(rows["variance_share"]) == pytest.approx([0.8, 0.2, 0], abs=0.005)


def test_a_product_leaves_a_share_to_interactions(simple):
    # Variances: 12 and 3 as above, 400 x 0.27 = 108, and 400 x 0.03 x 0.27 = 3.24.
    shares = simple(fuel_use_scale=0.9)["variance_share"]
    assert list(shares * 126.24) == pytest.approx([108, 12, 3, 3.24], rel=0.03)


def test_correlation_has_a_share_of_its_own(simple):
    # (12 ** 0.5 + 3 ** 0.5) ** 2 = 27.
    shares = simple(Correlation(("diesel_ghg", "p2o5_ghg"), np.ones((2, 2))))["variance_share"]
    assert list(shares * 27) == pytest.approx([12, 3, 0, 12], abs=0.01)


def test_county_effects_on_a_state_add_in_quadrature(cases, only):
    iowa = cases[(cases["state"] == "IA") & (cases["feedstock"] == "biomass_sorghum")]
    iowa = iowa.assign(yield_t_per_ha=10.0, soc_sd_tc_per_ha_yr=0.3, production_t=1.0)
    iowa, sampler = only(iowa, county=["soil"], draws=20_000)
    (both,) = selections(iowa, Region("state", "IA", "Iowa"), ["biomass_sorghum"], sampler.study)
    rows = sensitivity(both, True, sampler, SYNC).set_index("input")
    shared = Z * 110 * 0.5**0.5
    half_swings = (rows[AT_HIGH] - rows[AT_LOW])[["shared_soil", "county_soil"]] / 2
    assert list(half_swings) == pytest.approx([shared, shared / 2**0.5])
    assert list(rows["variance_share"]) == pytest.approx([2 / 3, 1 / 3, 0], abs=0.01)
