import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from countygeo import states
from countyghg.core.errors import InputError
from countyghg.land.model import forest
from countyghg.land.stages.forest_carbon import county_forests
from helpers import baseline, study_of

HEADER = (
    "fips,live_tree_tc_per_ha,standing_dead_tc_per_ha,understory_tc_per_ha,"
    "forest_floor_tc_per_ha,down_dead_tc_per_ha,net_growth_tc_per_ha_yr\n"
)


def forests(**overrides):
    return county_forests(study_of(overrides)).set_index("fips")


def with_table(tmp_path, text):
    (tmp_path / "cole.csv").write_text(text)
    return forests(**{"inputs.forest_carbon": str(tmp_path / "cole.csv")})


def test_shrinkage_by_hand():
    # 100 per plot. The mean by plots is 52, the spread 8 x 4 + 2 x 64 + 10 x 0 = 160 on 2 degrees
    # of freedom: less than sampling error explains.
    plots = np.array([8.0, 2.0, 10.0])
    assert not forest.own_weight(np.array([50.0, 60.0, 52.0]), 100 / plots, plots).any()
    # Spread 4 x 100 x 2 = 800; between counties (800 - 100) / (8 - 4) = 175; sampling 25.
    weight = forest.own_weight(np.array([40.0, 60.0]), np.full(2, 25.0), np.full(2, 4.0))
    assert weight == pytest.approx([0.875, 0.875])


def test_one_plot_is_trusted_least_though_its_variance_is_zero():
    weight = forest.own_weight(
        np.array([30.0, 60.0, 90.0]), np.array([10.0, 0.0, 2.0]), np.array([10.0, 1.0, 50.0])
    )
    assert weight[1] < weight[0] < weight[2] < 1


@given(st.lists(st.tuples(st.floats(1, 200), st.floats(0, 1), st.floats(1, 1e6)), min_size=1))
def test_spreading_keeps_the_state_total(counties):
    density, weight, area = np.array(counties).T
    assert forest.relative_density(density, weight, area) @ area == pytest.approx(area.sum())


def test_wood_products_offset_only_standing_trees():
    pools = dict(zip(forest.POOLS, np.array([90.0, 10, 2, 8, 5]), strict=True))
    assert forest.cleared_tc_per_ha(pools, 0.42) == pytest.approx(58 + 15)


def test_five_pools_add_up_to_each_states_inventory(source_dir):
    stocks = pd.read_csv(source_dir / "forest/FRF_stock_by_State.csv", index_col=[0, 1])["2022"]
    rows = forests()
    pools = {
        "Aboveground Biomass": ["live_tree", "understory"],
        "Dead Wood": ["standing_dead", "down_dead"],
        "Litter": ["forest_floor"],
        "Belowground Biomass": ["roots"],
    }
    for name, parts in pools.items():
        carbon = sum(rows[f"{part}_tc_per_ha"] for part in parts) * rows["forest_area_ha"]
        totals = carbon.groupby(rows.index.str[:2]).sum().drop("11") / 1e6
        assert len(totals) == 48
        published = [stocks[states.get(code).name, name] for code in totals.index]
        assert list(totals) == pytest.approx(published, rel=5e-4)


def test_every_county_has_pools_and_says_where_from():
    rows = forests()
    assert list(rows.index) == list(baseline("counties")["fips"])
    assert (rows[[f"{pool}_tc_per_ha" for pool in forest.POOLS]] >= 0).all(axis=None)
    unsampled = rows[rows["forest_area_ha"].isna()]
    assert len(unsampled) == 151
    assert set(unsampled["forest_basis"]) == {"state_mean", "proxy"}


def test_a_users_county_replaces_ours_and_no_other(tmp_path):
    ours, theirs = forests(), with_table(tmp_path, HEADER + "1001,98,3,2,7,4,-0.5\n")
    row = theirs.loc["01001"]
    assert (row["aboveground_tc_per_ha"], row["net_growth_tc_per_ha_yr"]) == (100, -0.5)
    assert row["forest_basis"] == "user"
    assert row["roots_tc_per_ha"] == pytest.approx(100 * 117.79 / 594.07, rel=1e-3)  # Alabama's
    pd.testing.assert_frame_equal(theirs.drop("01001"), ours.drop("01001"))
    pd.testing.assert_frame_equal(with_table(tmp_path, HEADER), ours)


def test_pools_per_acre_are_converted(tmp_path):
    text = HEADER.replace("live_tree_tc_per_ha", "Live tree (t C/acre)") + "19169,10,1,1,1,1,1\n"
    assert with_table(tmp_path, text).loc["19169", "live_tree_tc_per_ha"] == pytest.approx(24.71054)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("19169,-1,1,1,1,1,1", "line 2.*negative"),
        ("19169,,1,1,1,1,1", "line 2.*has no value"),
        ("19169,50000,1,1,1,1,1", "line 2.*Check its unit"),
    ],
)
def test_bad_pools_are_refused_by_row(tmp_path, row, message):
    with pytest.raises(InputError, match=message):
        with_table(tmp_path, HEADER + row)
