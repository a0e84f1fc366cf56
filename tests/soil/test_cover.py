"""A winter cover's growth, which rain limits wherever the credit is not Argonne's."""

import numpy as np
import pandas as pd
import pytest

from countyghg.soil.model.lines import SOIL
from countyghg.soil.stages.counties import county_soils
from countyghg.soil.stages.soil_carbon import setting, soil_terms
from helpers import study_of

DRY, DRY_ARGONNES, WET = "08017", "20109", "47053"  # Cheyenne CO, Logan KS, Gibson TN
FIELDS = pd.DataFrame(
    {
        "fips": [DRY, DRY_ARGONNES, DRY_ARGONNES, WET],
        "feedstock": ["corn", "corn", "sorghum", "corn"],
    }
).assign(scenario="recent", tillage="no_till", yield_t_per_ha=5.0)


def gains(**params):
    shared = setting(study_of(params))
    bare, covered = (soil_terms(FIELDS.assign(added_cover_crop_share=x), shared) for x in (0, 1.0))
    return (bare[SOIL] - covered[SOIL]).to_numpy()


def test_growth_by_hand():
    land = {
        "winter_degree_days": np.full(4, 1000.0),
        "precipitation_mm": np.array([300, 450, 300, 1000.0]),
        "irrigated_share": np.array([0, 0, 0.5, 0]),
        "rain_limits_cover": np.full(4, True),
    }
    soil = county_soils(study_of({"factors": {"soil_cover_crop": 4}}), 30).soil
    assert soil.having(land).cover_t_per_ha() == pytest.approx([0, 1.5, 1.875, 4])


@pytest.mark.parametrize("name", ["measured", "fitted"])
def test_rain_limits_only_our_own_credit_and_only_in_the_default_set(name):
    soil = {"parameter_set": name}
    ratio = gains(soil=soil) / gains(soil=soil, factors={"soil_cover_per_rain": 100})
    assert ratio[[1, 3]] == pytest.approx(1)
    assert (ratio[[0, 2]] < 0.6).all() if name == "measured" else ratio == pytest.approx(1)


def test_a_users_rain_is_the_covers(write):
    months = "".join(f"{DRY},{month},10,80\n" for month in range(1, 13))
    path = write("fips,month,temperature_c,precipitation_mm\n" + months)
    places = county_soils(study_of({"inputs": {"climate": str(path)}}), 30)
    assert places.soil.land["precipitation_mm"][places.fips == DRY] == pytest.approx(960)


def test_a_rows_term_ignores_the_rows_beside_it():
    shared, rows = setting(study_of()), FIELDS.assign(added_cover_crop_share=0.5)
    apart = pd.concat(soil_terms(rows.iloc[[i]], shared) for i in range(len(rows)))
    pd.testing.assert_frame_equal(apart, soil_terms(rows, shared), check_exact=True)
