"""The scenarios that take their tonnage from one of BT16's."""

import pandas as pd
import pytest

import countyghg
from helpers import CATALOG

COLUMNS = ["production_t", "delivered_share", "haul_km", "pellet_haul_km"]


@pytest.mark.end_to_end
@pytest.mark.parametrize("name", ["recent", "outlook-2040"])
def test_a_scenario_has_the_biomass_and_hauls_of_its_supply(outputs, name):
    columns = ["scenario", "fips", "feedstock", "haul_basis", *COLUMNS]
    sites = pd.read_parquet(outputs / "layers/sites.parquet", columns=columns)
    sites.loc[sites["haul_basis"] != "bt16", COLUMNS[2:]] = None  # gaps are filled another way
    biomass = sites[
        ~sites["feedstock"].isin(CATALOG.feedstocks.of_kind("grain")) & (sites["production_t"] > 0)
    ]
    ours, lender = (
        biomass[biomass["scenario"] == scenario]
        .groupby(["fips", "feedstock"])[COLUMNS]
        .agg(dict.fromkeys(COLUMNS, "mean") | {"production_t": "sum"})
        for scenario in (name, CATALOG.scenarios[name].supply)
    )
    assert len(ours) > 1000
    pd.testing.assert_frame_equal(ours, lender)


def test_recent_grain_has_six_more_years_of_growth_than_2017(outputs):
    sites = pd.read_parquet(outputs / "layers/sites.parquet", filters=[("fips", "==", "19169")])
    story = sites.query("feedstock == 'corn' and tillage == 'no_till'")
    yields = story.set_index("scenario")["yield_t_per_ha"]
    assert yields["recent"] / yields["bc1-2017"] == pytest.approx(1.01**6)


def test_a_run_of_bt16_alone_gives_the_same_rows(outputs, tmp_path):
    alone = {"scenarios": "bc1-2017", "feedstocks": "corn,corn_stover", "factor_set": "bt16"}
    countyghg.run(only="intensity", overrides=alone, out=tmp_path)
    ours, whole = (pd.read_parquet(out / "layers/intensity.parquet") for out in (tmp_path, outputs))
    whole = whole.query("scenario == 'bc1-2017' and feedstock in ('corn', 'corn_stover')")
    pd.testing.assert_frame_equal(ours, whole.reset_index(drop=True))
