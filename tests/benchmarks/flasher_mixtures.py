"""Measured pairs, vapours, ternaries and tie lines through the flasher, beside Dortmund UNIFAC.

python tests/benchmarks/flasher_mixtures.py DATA_FOLDER PARAMETERS [part]

PARAMETERS is held_systems.npz from `train-activity --held-out`. The rows are those that pass
training's screening. A system's error is the mean at up to five points, and no answer at any of
them is an infinite error.
"""

import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from flasher_accuracy import POINTS, as_measured, compound, report
from flasher_pressure import or_worst

import nannoolal_thermo as nt
from nannoolal_thermo.equilibrium.boiling_intervals import boiling_interval
from nannoolal_thermo.training.activity.training_data import read_training_data

MODELS = ["auto", "unifac"]


def in_order(row, ids, names):
    """A row's mole fractions, in the order of its system's name."""
    if len(ids) == 2:
        found = {row["first"]: row[names], row["second"]: 1 - row[names]}
    else:
        found = {
            row[side]: row[f"{names}{k}"] for k, side in enumerate(("first", "second", "third"), 1)
        }
    return np.array([found[one] for one in ids])


def pressure(flasher, compounds, ids, row):
    state = flasher.flash_quietly(T=row["T"], VF=0, zs=in_order(row, ids, "x").tolist())
    low = high = np.nan
    if "UNIFAC" not in flasher.source.partition("Liquid:")[2][:20]:
        low, high = boiling_interval(state, compounds, "P", 0)
    return 100 * abs(state.P / row["P"] - 1), low <= row["P"] <= high


def vapour(flasher, _, ids, row):
    state = flasher.flash_quietly(T=row["T"], VF=0, zs=in_order(row, ids, "x").tolist())
    return 100 * abs(state.gas.zs - in_order(row, ids, "y")).mean(), np.nan


def tie_line(flasher, _, ids, row):
    """One liquid counts as two that are both the feed."""
    ends = np.array([in_order(row, ids, name) for name in "xw"])
    state = flasher.flash_quietly(T=row["T"], P=1.5e6, zs=ends.mean(axis=0).tolist())
    found = np.array([phase.zs for phase in state.liquids or state.phases])
    errors = [abs(np.array([a, b]) - ends).mean() for a in found for b in found if (a != b).any()]
    return 100 * min(errors, default=abs(found[0] - ends).mean()), np.nan


def score(title, rows, error, parameters):
    held = []

    def of_system(model, ids, points):
        compounds = list(map(compound, ids))
        flasher = nt.flasher(compounds, model, parameters=parameters if model == "auto" else None)
        means = np.mean([error(flasher, compounds, ids, row) for row in points], axis=0)
        held.extend(means[1:] if model == "auto" else ())
        return means[0]

    found = {}
    for system, own in rows.groupby("system"):
        places = np.unique(len(own) * (np.arange(POINTS) + 0.5) // POINTS).astype(int)
        points = own.sort_values("x" if "x" in own else "x1").iloc[places].to_dict("records")
        found[system] = [or_worst(of_system, model, system.split(), points) for model in MODELS]
    errors = pd.DataFrame.from_dict(found, orient="index", columns=MODELS)
    report(title, errors)
    if np.isfinite(held).any():
        print(f"  our intervals hold {np.mean(held):.1%}")
    report("Where Dortmund answers", errors[np.isfinite(errors["unifac"])])


def held_out_rows(data, part):
    def rows(part, *kinds):
        found = [data.held_out(kind, part, whole_compounds=False) for kind in kinds]
        return as_measured(pd.concat(found, ignore_index=True))

    low = "bubble_points", "vapour_liquid"
    return {
        "Bubble pressure of measured pairs, on a series left out": rows(f"{part} series", *low),
        "Bubble pressure of new pairs": rows(part, *low),
        "Vapour of new pairs, in mol%": rows(part, "vapour_liquid").dropna(subset="y"),
        "Ternary bubble pressure": rows(part, "ternary_bubble_points"),
        "Tie lines, in mol%": rows(part, "tie_lines"),
    }


def main(tables, parameters):
    warnings.simplefilter("ignore", nt.EstimationWarning)
    errors = pressure, pressure, vapour, pressure, tie_line
    for (title, rows), error in zip(tables.items(), errors, strict=True):
        score(title, rows, error, parameters)


if __name__ == "__main__":
    folder, file, part = (*sys.argv[1:], "test")[:3]
    main(held_out_rows(read_training_data(Path(folder)), part), file)
