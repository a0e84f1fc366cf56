"""The soil term of each site, with its error."""

import numpy as np
import pandas as pd

from countyghg.core.compute import split
from countyghg.core.errors import InputError
from countyghg.core.frames import mapped
from countyghg.core.practices import added_share
from countyghg.core.study import Study
from countyghg.engine.job import Job
from countyghg.soil.model.century import Array
from countyghg.soil.model.lines import EROSION, SOIL
from countyghg.soil.model.scsoc import TILLAGES
from countyghg.soil.model.term import EXTRAS, Fields, Setting, StartingPools, sd_tc_per_ha_yr
from countyghg.soil.stages.counties import TRANSITIONS, county_soils, user_factors

COLUMNS = ["scenario", "fips", "feedstock", "tillage", "yield_t_per_ha"]  # what it needs of sites
MIX = [f"{tillage}_share" for tillage in TILLAGES]
_SURVEYED = "surveyed_tillage_share"
_ADDED = {added_share(name): name for name in EXTRAS}
OWN_STOCK = ["soc_tc_per_ha", "depth_cm"]
_BASES = pd.Index(["not_modelled", "modelled", "user", "scsoc", "proxy", "user_stock"])
_TRANSITIONS = {row[0]: tuple(row[1:]) for row in TRANSITIONS.itertuples(index=False)}


def build(job: Job) -> None:
    sites = with_tillage_mix(job.read("sites", [*COLUMNS, "tillage_share", _SURVEYED, *_ADDED]))
    parts = split(sites, job.compute.partitions)
    job.write("soil_carbon", pd.concat(job.map(soil_terms, parts, job.study.once(setting))))


def with_tillage_mix(sites: pd.DataFrame) -> pd.DataFrame:
    """Each row with the shares of all three tillages in its county, taken from their rows.

    A surveyed mix stays the baseline when the user gives other shares.
    """
    own = sites.get(_SURVEYED, sites["tillage_share"]).fillna(sites["tillage_share"])
    county = sites.groupby(["scenario", "fips", "feedstock"], sort=False).ngroup()
    shares = (own.where(sites["tillage"] == name) for name in TILLAGES)
    mix = (share.groupby(county).transform("first") for share in shares)
    return sites.assign(**dict(zip(MIX, mix, strict=True)))


def soil_terms(sites: pd.DataFrame, shared: Setting) -> pd.DataFrame:
    """A row's term rests on its `COLUMNS`, and on any `MIX`, `OWN_STOCK` and added shares."""
    year = shared.choices.years_since_conversion
    first, last = (year - 1, year) if year else (0, shared.choices.horizon_years)
    lost, basis = _losses(sites, shared, np.array([first, last]))
    # Far finer than the model. Adding 0.0 turns a rounded -0.0 into 0.0.
    rate, erosion = ((lost[:, 1] - lost[:, 0]) / (last - first)).round(7) + 0.0
    kind = mapped(sites["feedstock"], {n: f.kind for n, f in shared.feedstocks.items()}).to_numpy()
    is_ours = ~basis.isin(("scsoc", "user"))
    county, extras = _positions(sites, shared), _extras(sites, shared)
    sd = sd_tc_per_ha_yr(rate, kind, is_ours, county, extras, shared).round(7)
    terms = {SOIL: rate, EROSION: erosion, "soc_sd_tc_per_ha_yr": sd, "soc_basis": basis}
    return sites.filter([*COLUMNS, "site"]).assign(**terms)


def yearly_loss(sites: pd.DataFrame, study: Study, years: int = 30) -> Array:
    """t C/ha lost in each year from the first, as site x year. NaN for forest."""
    sites = with_tillage_mix(sites) if "tillage_share" in sites else sites
    return np.diff(_losses(sites, study.once(setting), np.arange(years + 1))[0][0], axis=0).T


def setting(study: Study) -> Setting:
    places = county_soils(study, study.params.soil.depth_cm)
    rates, shares = _user_rates(study, places.fips), _user_shares(study, places.fips)
    return Setting(
        study.params.soil,
        places,
        rates,
        shares,
        study.feedstocks,
        study.scenarios,
    )


def _user_rates(study: Study, fips: Array) -> dict[tuple[str, str, str, float], Array]:
    if (given := user_factors(study)) is None:
        return {}
    given = given[given["depth_cm"] == study.params.soil.depth_cm].sort_values("yield_trend")
    if given.empty:
        study.notes.add(
            "inputs.soil_factors changes no feedstock: it has no row for "
            f"soil.depth_cm={study.params.soil.depth_cm}."
        )
    by_transition = given.groupby(["fips", "transition"])["soc_loss_tc_per_ha_yr"]
    rates = by_transition.first().unstack().reindex(fips)  # constant before rising
    return {_TRANSITIONS[number]: rates[number].to_numpy() for number in rates}


def _user_shares(study: Study, fips: Array) -> dict[str, dict[str, Array]]:
    if not study.params.inputs.transitions:
        return {}
    from countyghg.soil.read.tables import read_transitions

    shares = read_transitions(study.params.inputs.transitions, study)
    if len(shares) and (prior := study.params.soil.prior_land_use) != "county_mix":
        study.notes.add(f"inputs.transitions is not used, since soil.prior_land_use is {prior}")
        return {}
    return {
        name: {prior: share.to_numpy() for prior, share in shares.loc[name].reindex(fips).items()}
        for name in shares.index.unique(0)
    }


def _positions(sites: pd.DataFrame, shared: Setting) -> Array:
    numbers, distinct = sites["fips"].factorize()
    found = pd.Index(shared.counties.fips).get_indexer(distinct)
    if (found < 0).any():
        raise InputError(f"there is no soil data for county {distinct[found < 0][0]}.")
    return found[numbers]


def _extras(sites: pd.DataFrame, shared: Setting) -> Array:
    everywhere = {column: float(getattr(shared.choices, name)) for column, name in _ADDED.items()}
    return sites.reindex(columns=list(_ADDED)).fillna(everywhere).to_numpy(float).T


def _losses(sites: pd.DataFrame, shared: Setting, years: Array) -> tuple[Array, pd.Index]:
    """Carbon lost by the end of each of `years`, then erosion's part (2 x year x site); bases."""
    lost = np.full((2, len(years), len(sites)), np.nan)
    mix, own_stock = (sites.reindex(columns=names).to_numpy(float).T for names in (MIX, OWN_STOCK))
    basis = np.zeros(len(sites), int)
    county, extras = _positions(sites, shared), _extras(sites, shared)
    pools = StartingPools(shared, county)
    yield_t = sites["yield_t_per_ha"].to_numpy(float)
    scenario, names = sites["scenario"].factorize()
    year = np.array([shared.scenarios[name].year for name in names])[scenario]
    for (name, tillage), rows in sites.groupby(["feedstock", "tillage"]).indices.items():
        feedstock = shared.feedstocks[name]
        if not feedstock.soil_plant:
            continue
        fields = Fields(shared, pools, county[rows], feedstock, tillage, years)
        fields.measured(*own_stock[:, rows])
        harvest_t = yield_t[rows] * feedstock.mean_harvest
        if feedstock.kind == "residue":
            term = fields.residue(harvest_t)
        elif feedstock.kind == "grain":
            term = fields.grain(harvest_t, mix[:, rows], extras[:, rows])
        else:
            term = fields.energy_crop(harvest_t, year[rows])
        lost[0][:, rows], lost[1][:, rows] = term.lost_tc, term.erosion_tc
        found: dict[str, Array | bool] = {
            "user": term.is_user,
            "proxy": fields.is_proxy,
            "scsoc": fields.places.has_scsoc & fields.joined,
            "user_stock": fields.on_user_stock,
        }
        basis[rows] = np.select(
            list(found.values()), list(_BASES.get_indexer(list(found))), _BASES.get_loc("modelled")
        )
    return lost, _BASES[basis]
