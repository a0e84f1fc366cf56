"""The soil stages, and site-years a second against pyRothC.

RothC is a different model: five pools, solved through the months by an ODE solver, one site at a
time. The two can only be compared in speed and in direction. Ours is timed giving every year's
stock of every site, although the stages ask its closed form for the last year alone.
"""

from functools import partial
from tempfile import TemporaryDirectory

import numpy as np
from pyRothC.RothC import RothC

import countyghg
from benchmarks.meters import best_s
from countyghg.core.embedded import shipped
from countyghg.core.factors import published_factors, values
from countyghg.soil.model import century
from countyghg.soil.model import climate as soil_climate

SITES = 3108
PEER_SITES = 5
YEARS = 160  # 1881 to 2040
# A made-up Corn Belt climate.
TEMPERATURE_C = 9 - 15 * np.cos(2 * np.pi * np.arange(12) / 12)
RAIN_MM = 75 - 50 * np.cos(2 * np.pi * np.arange(12) / 12)
LATITUDE = 42.0
FACTORS = values(published_factors(shipped(), "soil", sets=["ipcc2019"]))


def measure(repeats: int = 3) -> list[dict]:
    """`ratio` is the peer's time over ours; it meets the target when it is at least `target`."""
    _check()
    ours_s = best_s(repeats, lambda: _ours(np.linspace(1, 5, SITES)))
    peer_s = best_s(repeats, lambda: _peer(np.linspace(1, 5, PEER_SITES))) * SITES / PEER_SITES
    work = f"{SITES:,} sites x {YEARS} years ({SITES * YEARS / ours_s:,.0f} site-years/s)"
    rows = [
        (work, f"pyRothC, a different model; scaled from {PEER_SITES} sites", ours_s, peer_s, 5000)
    ]
    with TemporaryDirectory() as out:
        countyghg.run(only="sites", out=out)
        for stage, work in (
            ("soil_factors", "all transitions, depths and yield trends, all counties"),
            ("soil_carbon", "the soil term of every site"),
        ):
            ours_s = best_s(repeats, partial(countyghg.run, only=stage, force=True, out=out))
            rows.append((work, "a limit of 15 s", ours_s, 15.0, 1))
    keys = ("work", "peer", "ours_s", "peer_s", "target")
    return [dict(zip(keys, row, strict=True)) | {"ratio": row[3] / row[2]} for row in rows]


def _ours(carbon_tc: np.ndarray) -> np.ndarray:
    """Stocks from bare soil, as year x site, from each site's monthly climate."""
    temperature_c, rain_mm = (np.tile(m, (len(carbon_tc), 1)) for m in (TEMPERATURE_C, RAIN_MM))
    pet_mm = soil_climate.hamon_pet_mm(temperature_c, np.full_like(carbon_tc, LATITUDE))
    climate = soil_climate.temperature_factor(temperature_c)
    climate *= soil_climate.water_factor(rain_mm, pet_mm)
    sand = np.full_like(carbon_tc, 0.3)
    regime = century.Regime(
        carbon_tc * century.pool_shares(0.11, 0.0063, sand, FACTORS),
        century.decay_per_yr(climate, sand, FACTORS["soil_tillage_conventional"], FACTORS),
    )
    years = np.arange(1, YEARS + 1).reshape(-1, 1, 1)
    return century.advance(np.zeros_like(regime.inflow_tc), regime, years).sum(axis=1)


def _peer(carbon_tc: np.ndarray) -> np.ndarray:
    pet_mm = soil_climate.hamon_pet_mm(TEMPERATURE_C, np.array(LATITUDE))
    runs = (
        RothC(TEMPERATURE_C, RAIN_MM, pet_mm, YEARS, C0=np.zeros(5), input_carbon=carbon, pE=1.0)
        for carbon in carbon_tc
    )
    return np.column_stack([run.compute().sum(axis="columns")[11::12] for run in runs])


def _check() -> None:
    """Both are linear in the carbon put in, and build stocks of the same order from it."""
    ours, peer = (model(np.array([2.0, 4.0]))[-1] for model in (_ours, _peer))
    np.testing.assert_allclose([ours[1] / ours[0], peer[1] / peer[0]], 2, rtol=0.05)
    np.testing.assert_array_less(np.abs(np.log(ours / peer)), np.log(4))
