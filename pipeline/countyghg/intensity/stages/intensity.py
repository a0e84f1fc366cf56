"""Emissions per tonne of every site, and the lines behind them."""

from itertools import chain
from typing import NamedTuple

import numpy as np
import pandas as pd

from countyghg.columns.core import INTENSITIES, PER_T
from countyghg.columns.registry import SITE_KEY, schemas
from countyghg.core.components import FARM_GATE, LOGISTICS
from countyghg.core.compute import split
from countyghg.core.factors import Factor, values
from countyghg.core.inventory import Line
from countyghg.core.study import Study
from countyghg.engine.job import Job
from countyghg.intensity import model
from countyghg.intensity.stages.cases import (
    FactorSets,
    factors_by_set,
    groups,
    load_cases,
)

ORDER = (*FARM_GATE, *LOGISTICS, "soil_carbon")


class Entries(NamedTuple):
    """One line of the inventory, at the cases where its amount is not zero."""

    line: Line
    rank: int  # the place of its component in the listing
    cases: np.ndarray  # index labels
    amount: np.ndarray
    factor: np.ndarray
    published: Factor | None  # None for the county's grid


def build(job: Job) -> None:
    held = (job.read(layer, ["scenario"])["scenario"].unique() for layer in ("sites", "gaps"))
    batches = job.batches(chain(*held))
    job.write_batches(("intensity", "inventory"), (_layers(job, batch) for batch in batches))


def _layers(job: Job, scenarios: list[str]) -> tuple[pd.DataFrame, pd.DataFrame]:
    read = job.layers.only(scenario=scenarios).read
    cases = load_cases(read, job.study)
    stored = [column.name for column in schemas()["intensity"].columns]
    if cases.empty:  # a what-if of a county that grows none of the feedstocks
        lines = pd.DataFrame(columns=[column.name for column in schemas()["inventory"].columns])
        return read("gaps").reindex(columns=stored), lines
    parts = job.map(
        evaluate, split(cases, job.compute.partitions), job.study, factors_by_set(job.study)
    )
    results = pd.concat(frame for frame, _ in parts)
    computed = pd.concat([cases.filter(stored), results], axis="columns")
    return (
        pd.concat([computed, read("gaps")], ignore_index=True),
        inventory_rows(cases, [entry for _, part in parts for entry in part]),
    )


def evaluate(
    cases: pd.DataFrame, study: Study, tables: FactorSets
) -> tuple[pd.DataFrame, list[Entries]]:
    """The intensity columns of some cases, on their index, and the lines behind them."""
    by_set = {name: values(table) for name, table in tables.items()}
    columns = {column.name: np.full(len(cases), np.nan) for column in INTENSITIES}
    entries = []
    for rows, group in groups(cases, study):
        factors = by_set[group.factor_set]
        lines, at_site = model.inventory(group, factors), model.site_factors(group, factors)
        for name, kgco2e in model.components(lines, at_site).items():
            columns[name + PER_T][rows] = kgco2e
        columns["fossil_mj_per_t"][rows] = model.fossil_mj_per_t(lines, at_site)
        delivered = model.intensities(group.with_sites(delivered_share=1.0), factors)
        columns["total_delivered" + PER_T][rows] = delivered["total"]
        for line in lines:
            amount = np.broadcast_to(line.amount, rows.shape)
            factor = np.broadcast_to(at_site[f"{line.flow}_ghg"], rows.shape)
            used = (amount != 0) & ~np.isnan(amount)
            labels = cases.index.to_numpy()[rows[used]]
            rank = ORDER.index(line.component)
            published = tables[group.factor_set].get(f"{line.flow}_ghg")
            entries.append(
                Entries(
                    line._replace(amount=None), rank, labels, amount[used], factor[used], published
                )
            )
    soil = np.where(cases["soc_basis"] == "not_modelled", 0, columns["soil_carbon" + PER_T])
    for name in ("total", "total_delivered"):
        columns[f"{name}_with_soil{PER_T}"] = columns[name + PER_T] + soil
    return pd.DataFrame(columns, index=cases.index), entries


def inventory_rows(cases: pd.DataFrame, entries: list[Entries]) -> pd.DataFrame:
    """Millions of rows, so text columns are built as categories and never as strings."""
    entries = sorted(entries, key=lambda entry: entry.rank)
    case = np.concatenate([entry.cases for entry in entries])
    order = np.argsort(case, kind="stable")
    case = case[order]
    entry_of_row = np.repeat(np.arange(len(entries)), [len(e.cases) for e in entries])[order]

    lines = [entry.line for entry in entries]
    factors = [entry.published for entry in entries]
    by_entry = {
        "component": [line.component for line in lines],
        "item": [line.item or line.flow for line in lines],
        "flow": [line.flow for line in lines],
        "unit": [factor.flow_unit if factor else "kWh" for factor in factors],
    }
    sources = pd.Categorical(
        pd.concat([cases["grid_basis"], pd.Series([f and f.source for f in factors], dtype=str)])
    )
    on_grid = np.array([factor is None for factor in factors])[entry_of_row]
    columns = {name: pd.Categorical(cases[name]).take(case) for name in SITE_KEY}
    columns |= {
        name: pd.Categorical(labels).take(entry_of_row) for name, labels in by_entry.items()
    }
    columns["source"] = sources.take(np.where(on_grid, case, len(cases) + entry_of_row))
    columns["amount_per_t"] = np.concatenate([entry.amount for entry in entries])[order]
    columns["factor_kgco2e_per_unit"] = np.concatenate([entry.factor for entry in entries])[order]
    return pd.DataFrame(columns, copy=False)
