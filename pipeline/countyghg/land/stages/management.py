"""Land-management change: the soil carbon of stover ethanol under other farm practices."""

import pandas as pd

from countyghg.core.catalog import TILLAGES
from countyghg.core.study import Study
from countyghg.farm.stages.joins import weighted_means
from countyghg.land.model.luc import management_g_per_gal
from countyghg.land.stages.emissions import luc_factors

MANAGED = "stover ethanol"
NOTES = (
    "Against {} corn and soybeans with the stover left.",
    "Soil carbon only: not the fuel or N2O of sowing rye and spreading manure.",
)
_PRACTICE = ["tillage", "cover_crop", "manure"]
_EFFECT = "soc_effect_tc_per_ha_yr"


def management_change(soil: pd.DataFrame, study: Study) -> pd.DataFrame:
    """Each practice with stover removed, against `luc.tillage` with the stover left.

    Counties are weighted by their area of corn.
    """
    soil = soil.astype({"tillage": str})
    plain = soil[~soil[["stover_removal", "cover_crop", "manure"]].any(axis=1)]
    before = plain[plain["tillage"] == study.params.luc.tillage].set_index("fips")[_EFFECT]
    corn_ha = (
        study.tables.baseline("yields").query("feedstock == 'corn'").set_index("fips")["area_ha"]
    )
    rows = soil[soil["stover_removal"]]
    rows = rows.assign(
        soc_loss_tc_per_ha_yr=rows[_EFFECT] - rows["fips"].map(before),
        scsoc_share=rows["soc_basis"] == "scsoc",
        corn_ha=rows["fips"].map(corn_ha),
    )
    averaged = ["soc_loss_tc_per_ha_yr", "stover_t_per_ha_yr", "scsoc_share"]
    rows = rows.dropna(subset=[*averaged, "corn_ha"])
    means = weighted_means(rows, _PRACTICE, averaged, "corn_ha")

    factors, years = luc_factors(study), study.params.luc.amortization_years
    loss_tc, stover_t = means["soc_loss_tc_per_ha_yr"], means["stover_t_per_ha_yr"]
    gal_per_dry_ton = factors["ethanol_yield_corn_stover"]
    means["g_per_gal"] = management_g_per_gal(loss_tc, stover_t, years, gal_per_dry_ton)
    means["g_per_mj"] = means["g_per_gal"] / factors["ethanol_mj_per_gal"]
    return means.reset_index().sort_values(
        "tillage", key=lambda names: names.map(TILLAGES.index), kind="stable", ignore_index=True
    )
