import json
from functools import cache

import pandas as pd
import pytest

from countyghg.soil.stages import soil_carbon
from countyghg.soil.stages.soil_carbon import soil_terms
from helpers import study_of


@cache
def kept_setting(parameters):
    return soil_carbon.setting(study_of(json.loads(parameters)))


@pytest.fixture
def term():
    """The soil_carbon row of one made-up site; Story County, Iowa, is one that Argonne ran."""

    def compute(feedstock, tillage="conventional", yield_t=10.0, fips="19169", **params):
        site = pd.DataFrame([("bc1-2040", fips, feedstock, tillage, yield_t)])
        # A test may save another table under the same name, so those with tables are not kept.
        setting = kept_setting.__wrapped__ if "inputs" in params else kept_setting
        shared = setting(json.dumps(params))
        row = soil_terms(site.set_axis(soil_carbon.COLUMNS, axis="columns"), shared).iloc[0]
        return row.rename({"soc_loss_tc_per_ha_yr": "rate", "soc_sd_tc_per_ha_yr": "sd"})

    return compute


@pytest.fixture(scope="session")
def workbook(source_dir):
    from countyghg.soil.read.public import scsoc_losses

    return scsoc_losses(source_dir)
