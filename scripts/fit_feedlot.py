"""Refit the `fitted:` factors of inputs/factors/plant.csv, and print them beside those in use.

Six factors are solved from six published results of three presets. The other five presets play
no part, and `countyghg validate` judges on them.
"""

from scipy.optimize import fsolve

from countyghg.core.catalog import MILL_GRAIN
from countyghg.fuel.model import life_cycle
from countyghg.fuel.stages.presets import bess_factors, bess_values, preset
from countyghg.params.root import Params
from countyghg.workflow.studies import load_study

STUDY = load_study(Params())
KEYS = (
    "corn_displaced_dry",
    "corn_displaced_wet",
    "corn_displaced_closed_loop",
    "urea_displaced",
    "enteric_ch4",
    "manure_solids",
)
IOWA_T_PER_G_PER_MJ = 379 * 21.1
IOWA_CREDITS_T = {"Corn production": 91_501, "Urea production": 20_956, "Enteric methane": 21_102}


def misses(trial):
    factors = bess_values(bess_factors(STUDY), dict(zip(KEYS, trial, strict=True)))
    iowa, coal, loop = (
        life_cycle.preset_lines(STUDY.feedstocks[MILL_GRAIN], preset(name), factors)
        for name in ("iowa", "nebraska-coal", "nebraska-closed-loop")
    )
    return [
        *(
            life_cycle.g_per_mj([line for line in iowa if line.item == item], factors)
            + credit_t / IOWA_T_PER_G_PER_MJ
            for item, credit_t in IOWA_CREDITS_T.items()
        ),
        life_cycle.g_per_mj(coal, factors) - 76.0,
        life_cycle.g_per_mj(loop, factors) - 30.6,
        life_cycle.balance(loop, factors).net_energy_ratio - 2.23,
    ]


if __name__ == "__main__":
    in_use = [bess_factors(STUDY)[key].value for key in KEYS]
    for key, fitted, used in zip(KEYS, fsolve(misses, in_use), in_use, strict=True):
        print(f"{key:28} {fitted:.4g}  (in use: {used:g})")
