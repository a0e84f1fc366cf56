"""Fields beside their counties and the nation: the tables of `farm`, in kg CO2e/t."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from countyghg.columns.core import PER_T
from countyghg.core.catalog import FARM_FLOWS, PRESENT
from countyghg.core.practices import words
from countyghg.core.study import Study
from countyghg.fields import stages
from countyghg.fields.stages import EMISSION, FIGURES
from countyghg.store.layers import Layers
from countyghg.zones.stages.sites import Inputs

_PLACE = ["fips", "feedstock"]
_LINE = ["component", "item"]
_INTERVALS = [f"farm_gate{soil}_{p}{PER_T}" for soil in ("", "_with_soil") for p in ("p05", "p95")]
_DRAWN_AT_ONCE = 200


class Scores(NamedTuple):
    summary: pd.DataFrame  # a row for each field
    lines: pd.DataFrame  # a row for each field and line, with the county's and the nation's
    options: pd.DataFrame  # a row for each field and practice not yet used: what it would change
    inputs: pd.DataFrame  # a row for each field and input, with its `basis`: user or county
    mean: pd.DataFrame  # a row for each feedstock: its fields, weighted by their harvest


def scores(fields: pd.DataFrame, inputs: Inputs, nation: Layers) -> Scores:
    """The index of `fields` counts from 0, and is the column `site` of the tables.

    `nation` has every county's `intensity` and `inventory` of the fields' feedstocks.
    """
    tried = stages.options(fields, inputs.study).reset_index(drop=True)
    tried.index += len(fields)
    own = stages.field_sites(pd.concat([fields, tried]), inputs)
    counties = inputs.sites[inputs.sites["missing_reason"].isna()]
    counties = counties.assign(site=-1 - counties.groupby(_PLACE).ngroup())
    cases, lines = stages.evaluated(pd.concat([own, counties], ignore_index=True), inputs)

    of_fields, of_counties = cases[cases["site"].isin(fields.index)], cases[cases["site"] < 0]
    owners = {
        "": _Owners(of_fields, lines, ["site"], "tillage_share"),
        "county_": _Owners(of_counties, lines, _PLACE, "tillage_share"),
        "nation_": _Owners(*stages.stored_cases(nation), ["feedstock"], "production_t"),
    }
    keys = fields[["field", *_PLACE]].rename_axis("site").reset_index()
    summary = keys.assign(
        scenario=PRESENT,
        practices=[_practices(row, inputs.study) for row in fields.to_dict("records")],
        area_ha=fields["area_ha"],
        yield_t_per_ha=of_fields.groupby("site")["yield_t_per_ha"].first(),
        county_harvested_share=of_fields.groupby("site")["harvested_share"].first(),
    )
    for prefix, owner in owners.items():
        summary = summary.join(owner.means(FIGURES).add_prefix(prefix), on=owner.key)
    harvest_t = summary["yield_t_per_ha"] * summary["area_ha"].fillna(1.0)
    weight = harvest_t / harvest_t.groupby(summary["feedstock"]).transform("sum")
    summary[_INTERVALS], of_means = _intervals(of_fields, fields, weight, inputs)

    after = _Owners(cases[cases["site"].isin(tried.index)], lines, ["site"], "tillage_share")
    changes = after.means(FIGURES).reindex(tried.index) - summary.loc[tried["of"], FIGURES].values
    options = keys.loc[tried["of"], ["site", "field", "feedstock"]].set_axis(tried.index)
    options = options.join([tried["practice"], changes.round(6).add_prefix("change_") + 0.0])
    return Scores(
        summary,
        _lines(keys, owners),
        options.reset_index(drop=True),
        _inputs(keys, fields, owners[""], inputs.study),
        _mean(summary, weight).join(of_means, on="feedstock"),
    )


class _Owners:
    """Cases in groups, each of which is a field, a county or the nation."""

    def __init__(
        self, cases: pd.DataFrame, lines: pd.DataFrame, key: list[str], weight: str
    ) -> None:
        self._lines = lines
        self.cases, self.key = cases[cases[weight] > 0], key
        self.weight = self.cases[weight] / self.cases.groupby(key)[weight].transform("sum")

    def means(self, columns: list[str]) -> pd.DataFrame:
        parts = self.cases[columns].mul(self.weight, axis="index")
        return parts.groupby([self.cases[name] for name in self.key]).sum(min_count=1)

    def lines(self) -> pd.DataFrame:
        rows = self._lines.join(
            self.cases[self.key].assign(weight=self.weight), on="case", how="inner"
        )
        rows[EMISSION] *= rows["weight"]
        return rows.groupby([*self.key, *_LINE], as_index=False)[EMISSION].sum()


def _practices(field: dict, study: Study) -> str:
    shares = {name: field[name] for name in study.practices if field[name]}
    return words(shares) if shares else ""


def _lines(keys: pd.DataFrame, owners: dict[str, _Owners]) -> pd.DataFrame:
    """A line that an owner lacks is 0, unless the owner has no value at all."""
    columns = {
        prefix + EMISSION: keys.merge(owner.lines()).set_index(["site", *_LINE])[EMISSION]
        for prefix, owner in owners.items()
    }
    table = pd.concat(columns, axis="columns").sort_index()
    is_known = table.notna().groupby("site").transform("any")
    table = table.fillna(0).where(is_known).reset_index().astype(dict.fromkeys(_LINE, str))
    return keys[["site", "field", "feedstock"]].merge(table)


def _inputs(keys: pd.DataFrame, fields: pd.DataFrame, owner: _Owners, study: Study) -> pd.DataFrame:
    """Per hectare and year, after any practice."""
    flows = [flow for flow in FARM_FLOWS if f"{flow}_per_ha" in fields]
    means = owner.means(
        ["yield_t_per_ha", *(f"{f}_per_{per}" for f in flows for per in ("ha", "t"))]
    )
    harvest = fields["feedstock"].map(
        {name: f.mean_harvest for name, f in study.feedstocks.items()}
    )
    found = [("yield", means["yield_t_per_ha"], "t/ha", fields["yield_t_per_ha"].notna())]
    for flow in flows:
        per_ha = means[f"{flow}_per_ha"] + means[f"{flow}_per_t"] * means["yield_t_per_ha"]
        unit = f"{FARM_FLOWS[flow][0]}/ha"
        found.append((flow, per_ha * harvest, unit, fields[f"{flow}_per_ha"].notna()))
    tilled = owner.cases.pivot(index="site", columns="tillage", values="tillage_share").fillna(0)
    taken = fields[[name for name, each in study.practices.items() if each.replaces]].sum(axis=1)
    is_given = fields["tillage"].notna() | (taken > 1 - 1e-9)
    found += [(str(tillage), share, "share", is_given) for tillage, share in tilled.items()]
    parts = [
        keys[["site", "field", "feedstock"]].assign(
            input=name, amount=amount, unit=unit, basis=np.where(given, "user", "county")
        )
        for name, amount, unit, given in found
    ]
    table = pd.concat(parts).sort_values("site", kind="stable")
    return table[(table["unit"] != "share") | (table["amount"] > 0)].reset_index(drop=True)


def _intervals(
    cases: pd.DataFrame, fields: pd.DataFrame, weight: pd.Series, inputs: Inputs
) -> tuple[np.ndarray, pd.DataFrame]:
    """Of each field, and of each feedstock's mean."""

    def percentiles(draws: np.ndarray) -> np.ndarray:
        return np.concatenate(np.percentile(draws, [5, 95], axis=-1).swapaxes(0, 1)).T

    own = np.empty((len(fields), len(_INTERVALS)))
    sums: dict[str, np.ndarray] = {}
    for (name, _), some in fields.groupby(["feedstock", fields.index // _DRAWN_AT_ONCE]):
        draws = stages.field_draws(cases[cases["site"].isin(some.index)], some, inputs.study)
        own[some.index] = percentiles(draws)
        sums[name] = weight[some.index].to_numpy() @ draws + sums.get(name, 0.0)
    means = {name: percentiles(draws[:, None])[0] for name, draws in sums.items()}
    return own, pd.DataFrame.from_dict(means, "index", columns=_INTERVALS)


def _mean(summary: pd.DataFrame, weight: pd.Series) -> pd.DataFrame:
    figures = [prefix + name for prefix in ("", "county_", "nation_") for name in FIGURES]
    by = summary["feedstock"]
    totals = {
        "fields": by.groupby(by).size(),
        "area_ha": summary["area_ha"].groupby(by).sum(min_count=1),
    }
    means = summary[figures].mul(weight, axis="index").groupby(by).sum(skipna=False)
    return pd.DataFrame(totals).join(means).reset_index()
