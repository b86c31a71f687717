"""Bubble pressures and numbers of liquids through the flasher, on held-out systems.

python tests/benchmarks/flasher_accuracy.py DATA_FOLDER PARAMETERS [part]

PARAMETERS must have been fitted without that part of the split, which is "test" by default. The
flasher uses its own vapour pressures, so their errors count. No answer is an infinite error.
"""

import sys
import warnings
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

import nannoolal_thermo as nt
from nannoolal_thermo.compounds.complete import complete_compound
from nannoolal_thermo.equilibrium.boiling_intervals import boiling_interval
from nannoolal_thermo.training.activity.binaries import read_binaries, with_systems
from nannoolal_thermo.training.activity.miscibility import everyday_pairs
from nannoolal_thermo.training.activity.vapours import as_isomers

POINTS = 5  # of each system, spread over its compositions


@cache
def compound(smiles):
    return complete_compound(f"smiles={smiles}")


def as_measured(rows):
    """With the stereoisomers that were measured, which training takes for one compound."""
    return with_systems(as_isomers(rows)).assign(part=rows["part"].to_numpy())


def has_stored_curves(system):
    try:
        return all(compound(s).require_curve("Psat").origin == "stored" for s in system.split())
    except nt.EstimationError:
        return False


def build(system, model, parameters):
    compounds = [compound(smiles) for smiles in system.split()]
    return nt.flasher(compounds, model, parameters=parameters if model == "auto" else None)


def pressure_error(system, rows, model, parameters):
    """The mean error in %, and the share of the points inside their interval."""
    rows = rows.sort_values("x")
    places = np.unique(len(rows) * (np.arange(POINTS) + 0.5) // POINTS).astype(int)
    errors, held = [], []
    try:
        flasher = build(system, model, parameters)
        for row in rows.iloc[places].itertuples():
            x = row.x if row.first == system.split()[0] else 1 - row.x
            state = flasher.flash(T=row.T, VF=0, zs=[x, 1 - x])
            errors.append(100 * abs(state.P / row.P - 1))
            if model == "auto":
                low, high = boiling_interval(state, list(map(compound, system.split())), "P", 0)
                held.append(low <= row.P <= high)
    except nt.EstimationError:
        return np.inf, np.nan
    return np.mean(errors), np.mean(held) if held else np.nan


def liquids_error(system, rows, model, parameters):
    """100 if the number of liquids is wrong, else 0."""
    try:
        flasher = build(system, model, parameters)
        states = (flasher.flash(T=298.15, P=1e6, zs=[x, 1 - x]) for x in (0.5, 0.2, 0.8))
        splits = any(len(state.liquids) > 1 for state in states)
    except nt.EstimationError:
        return np.inf, np.nan
    return 100.0 * (splits != rows["splits"].iloc[0]), np.nan


def score(rows, error, models, parameters):
    """A table of errors by system and model, and the share that our intervals hold."""
    found = {
        system: [error(system, own, model, parameters) for model in models]
        for system, own in rows.groupby("system")
    }
    errors = {system: [one[0] for one in results] for system, results in found.items()}
    held = pd.Series([results[0][1] for results in found.values()]).mean()
    return pd.DataFrame.from_dict(errors, orient="index", columns=models), held


def report(title, errors):
    print(f"{title}, {len(errors)} systems: median, 90th percentile (share answered)")
    for model, own in errors.items():
        middle, tail = np.percentile(own, [50, 90], method="nearest")
        print(f"  {model:<8}{middle:>7.2f}%{tail:>8.1f}%  ({np.isfinite(own).mean():.1%})")


def main(folder, parameters, part="test"):
    warnings.simplefilter("ignore", nt.EstimationWarning)
    tables = read_binaries(Path(folder))
    for kind, peer in (("bubble_points", "unifac"), ("co2_solubility", "unifac")):
        rows = as_measured(tables[kind].query("rule == '' and part == @part and 0 < x < 1"))
        errors, held = score(rows, pressure_error, ["auto", peer], parameters)
        report(kind, errors)
        print(f"  our intervals hold {held:.1%}")
        if kind == "bubble_points":
            stored = errors[[has_stored_curves(system) for system in errors.index]]
            report("With both vapour pressures stored", stored)
            report("Where Dortmund UNIFAC answers", errors[np.isfinite(errors["unifac"])])
    pairs = everyday_pairs().query("part == @part")
    errors, _ = score(pairs, liquids_error, ["auto", "unifac"], parameters)
    print(f"Right number of liquids, {len(errors)} pairs\n{(errors == 0).mean().round(3)}")


if __name__ == "__main__":
    main(*sys.argv[1:])
