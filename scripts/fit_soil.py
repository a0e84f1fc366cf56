"""Fit the soil model, and write inputs/factors/soil.csv and the soil tables of the baseline.

    python scripts/fit_soil.py SOURCES [--cross-validate | --chart FILE]

In turn: stocks to the Rapid Carbon Assessment, decay and management to Argonne's SCSOC results,
and the perennials' litter to field trials. SOURCES is the folder that `countyghg fetch` fills.
`--cross-validate` writes nothing and never sees what is held out: use it to try a change.
"""

import argparse
import csv
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy.optimize import least_squares

from countyghg.core import embedded
from countyghg.params.root import Params
from countyghg.soil.checks.field import held_out_trials
from countyghg.soil.model.plants import PLANTS
from countyghg.soil.model.scsoc import (
    BASE,
    EFFECTS,
    FITTED_STATES,
    fit_targets,
    rotation_losses,
    skill,
)
from countyghg.soil.prepare import measured_stocks
from countyghg.soil.read.public import scsoc_losses
from countyghg.soil.stages.counties import as_soil, set_coefficients, shipped_land
from countyghg.soil.stages.trials import trial_model
from countyghg.workflow.studies import load_study

# Starting value, which is also the centre of a weak prior, and bounds. SCSOC's runs are all of
# row crops, so they cannot say how much faster tilled soil decays than soil under perennials:
# that ratio is not fitted.
FREE = {
    "soil_decay_slow": (0.209, 0.01, 1),
    "soil_tillage_reduced": (2.075, 1, 3.036),
    "soil_tillage_no_till": (1.5, 1, 3.036),
    "soil_temperature_exponent": (1, 0.25, 5),
    "soil_water_exponent": (1, 0.25, 5),
    "soil_irrigation_weight": (0.5, 0.001, 1),
    "soil_manure": (2, 0.1, 20),
    "soil_cover_crop": (4, 0.1, 20),
    "soil_cover_exponent": (1, 0.1, 3),
}
PRIOR_WEIGHT = 2  # a factor of e in a parameter costs as much as a 2 SD miss in one county
FOLDS = 4
LITTER = sorted({f"soil_litter_scale_{plant.fit}" for plant in PLANTS.values() if plant.fit})
LITTER_PRIOR = 12  # a factor of 2 costs as much as a usual miss of one study, 8 t C/ha
RUNS = [BASE, *EFFECTS.values()]
Model = Callable[[pd.DataFrame, dict[str, float]], pd.Series]


def observed(losses: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The counties that Argonne ran, and its base rate and effects there."""
    land = shipped_land(embedded.shipped(), "fitted").loc[losses.index]
    return land, pd.DataFrame(fit_targets({p: losses[tuple(p)] for p in RUNS}))


def predicted(land: pd.DataFrame, fitted: dict[str, float]) -> pd.DataFrame:
    soil = as_soil(land, {**set_coefficients(embedded.shipped(), "fitted"), **fitted})
    return pd.DataFrame(fit_targets(rotation_losses(soil, RUNS)), land.index)


def fit(land: pd.DataFrame, argonne: pd.DataFrame) -> dict[str, float]:
    """Least squares on the rate and five effects, each in units of its spread over counties."""
    ranges = {
        f"soil_{name}_{end}": land[f"{name}_factor"].agg(how)
        for name in ("temperature", "water")
        for end, how in (("low", "min"), ("mean", "mean"), ("high", "max"))
    }
    start, low, high = np.log(list(FREE.values())).T

    def factors(logs: np.ndarray) -> dict[str, float]:
        return ranges | dict(zip(FREE, np.exp(logs), strict=True))

    def misses(logs: np.ndarray) -> np.ndarray:
        scaled = (predicted(land, factors(logs)) - argonne) / argonne.std()
        return np.append(scaled, PRIOR_WEIGHT * (logs - start))

    best = least_squares(misses, start, bounds=(low, high)).x
    return {key: float(f"{value:.4g}") for key, value in factors(best).items()}


def scores(ours: pd.DataFrame, argonne: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(
        {name: skill(ours[name].to_numpy(), argonne[name].to_numpy()) for name in ours}
    ).T


def cross_validate(land: pd.DataFrame, argonne: pd.DataFrame) -> pd.DataFrame:
    folds = [land["state"].isin(FITTED_STATES[fold::FOLDS]) for fold in range(FOLDS)]
    ours = pd.concat(predicted(land[out], fit(land[~out], argonne[~out])) for out in folds)
    return scores(ours, argonne.loc[ours.index])


def fitted_factors(
    land: pd.DataFrame, argonne: pd.DataFrame
) -> tuple[dict[str, float], pd.DataFrame]:
    """The fitted factors with their errors on the held-out states, and the scores there."""
    seen = land["state"].isin(FITTED_STATES)
    fitted = fit(land[seen], argonne[seen])
    held_out = scores(predicted(land[~seen], fitted), argonne[~seen])
    rate = {"soil_error_rate": round(held_out.loc["rate", "rmse"], 3)}
    return fitted | effect_errors(held_out) | rate, held_out


def effect_errors(held_out: pd.DataFrame) -> dict[str, float]:
    errors = (held_out["rmse"] / held_out["argonne"].abs()).drop(["rate", "reduced_tillage"])
    return errors.round(3).add_prefix("soil_error_").to_dict()


def fit_litter(trials: pd.DataFrame, gains_tc: Model, decay: dict[str, float]) -> dict[str, float]:
    """Least squares on each study's change of stock, so that young stands weigh little."""

    def scales(logs: np.ndarray) -> dict[str, float]:
        return dict(zip(LITTER, np.exp(logs), strict=True))

    def misses(logs: np.ndarray) -> np.ndarray:
        miss_tc = gains_tc(trials, decay | scales(logs)) - trials["gain_tc_per_ha"]
        return np.append(miss_tc, LITTER_PRIOR * logs)

    best = least_squares(misses, np.zeros(len(LITTER)), ftol=1e-3).x
    return {key: round(float(value), 2) for key, value in scales(best).items()}


def field_error(trials: pd.DataFrame, gains_tc: Model, decay: dict[str, float]) -> dict[str, float]:
    """The RMSE when each study is predicted by a fit without it."""
    ours = pd.concat(
        gains_tc(own, decay | fit_litter(trials.drop(own.index), gains_tc, decay))
        for _, own in trials.groupby("study")
    )
    return {"soil_error_field": round(((ours - trials["gain_tc_per_ha"]) ** 2).mean() ** 0.5, 1)}


def measured_factors(argonne: pd.DataFrame, fitted: dict[str, float]) -> dict[str, float]:
    """The rows of the set `measured`, which keeps the decay and management of `fitted`."""
    trials, gains_tc = (
        embedded.shipped().baseline("soil_trials").query("not held_out"),
        trial_model(load_study(Params())),
    )
    litter = fit_litter(trials, gains_tc, fitted)
    land = shipped_land(embedded.shipped(), "measured").loc[argonne.index]
    land = land[~land["state"].isin(FITTED_STATES)]
    held_out = scores(predicted(land, fitted | litter), argonne.loc[land.index])
    return litter | field_error(trials, gains_tc, fitted) | effect_errors(held_out)


def chart(sources: Path, path: Path) -> None:
    """The shipped model against the measurements that it never saw."""
    figure = Figure(figsize=(10, 4.6), layout="constrained")
    left, right = figure.subplots(1, 2)
    sites = measured_stocks(sources, shipped_land(embedded.shipped(), "measured"))[1].query(
        "held_out"
    )
    for use, rows in sites.groupby("land_use"):
        left.loglog(rows["ours_30"], rows["soc_30"], ".", ms=3, alpha=0.5, label=use)
    left.set(xlim=(4, 600), ylim=(4, 600), title="Stock to 30 cm: sites in held-out states")
    left.set(xlabel="Model, t C/ha", ylabel="Measured, t C/ha")
    for (crop, prior), rows in held_out_trials(load_study(Params())).groupby(
        ["crop", "prior_land_use"]
    ):
        style = {
            "fmt": "o" if prior == "cropland" else "s",
            "color": f"C{LITTER.index(f'soil_litter_scale_{crop}') + 4}",
            "mfc": None if prior == "cropland" else "white",
            "label": f"{crop} on {prior}",
        }
        right.errorbar(rows["ours"], rows["measured"], rows["margin"], elinewidth=0.6, **style)
    right.set(title="Gain: held-out studies, with our 90% margin", xlim=(-1.5, 2))
    right.set(xlabel="Model, t C/ha/yr", ylabel="Measured, t C/ha/yr")
    for axes, corner in ((left, "lower right"), (right, "upper left")):
        axes.axline((1, 1), (2, 2), color="black", linewidth=0.8)
        axes.legend(fontsize=8, loc=corner)
    figure.savefig(path, dpi=100)


def write(by_set: dict[str, dict[str, float]]) -> None:
    rows = embedded.shipped().rows("factors/soil")
    for row in rows:
        if row["source"].startswith("fitted:"):
            row["value"] = f"{by_set[row['set']][row['key']]:g}"
    with (embedded.INPUTS / "factors/soil.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


def prepare(sources: Path) -> None:
    """As `countyghg prepare` does it, from the factors now on disk."""
    command = ["-m", "countyghg", "prepare", "--only", "soil", "--from", str(sources)]
    subprocess.run([sys.executable, *command], check=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("sources", type=Path)
    parser.add_argument("--cross-validate", action="store_true")
    parser.add_argument("--chart", type=Path, help="only draw the shipped model's chart")
    arguments = parser.parse_args()
    if arguments.chart:
        return chart(arguments.sources, arguments.chart)
    if not arguments.cross_validate:
        prepare(arguments.sources)
    land, argonne = observed(scsoc_losses(arguments.sources))
    if arguments.cross_validate:
        seen = land["state"].isin(FITTED_STATES)
        print(cross_validate(land[seen], argonne[seen]).round(3))
        print(
            field_error(
                embedded.shipped().baseline("soil_trials").query("not held_out"),
                trial_model(load_study(Params())),
                {},
            )
        )
        return None
    fitted, _ = fitted_factors(land, argonne)
    by_set = {"": fitted, "measured": measured_factors(argonne, fitted)}
    write(by_set)
    prepare(arguments.sources)  # `soil_skill` rests on the factors
    print(pd.DataFrame(by_set).to_string(na_rep=""))
    return None


if __name__ == "__main__":
    main()
