"""What a few of the user's points gain, on pairs and solids that training has not seen.

python tests/benchmarks/own_mixtures.py DATA_FOLDER PARAMETERS [part]

PARAMETERS is held_systems.npz from `train-activity --held-out`. Each pair's longest series gives
four points, spread over its compositions; each solid gives one point in each of two solvents, drawn
at random. The error is the mean at the other points, and no answer is an infinite error.
"""

import sys
import time
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import solubility_solids
from flasher_accuracy import as_measured

import nannoolal_thermo as nt
from nannoolal_thermo.activity.contact import parameters as contact
from nannoolal_thermo.compounds.complete import complete_compound
from nannoolal_thermo.equilibrium.boiling_intervals import boiling_interval
from nannoolal_thermo.training.activity.training_data import read_training_data

GIVEN, SCORED = 4, 6


def bubble_errors(ids, rows):
    flasher, compounds, found = nt.flasher(ids), list(map(complete_compound, ids)), []
    for row in rows.itertuples():
        try:
            state = flasher.flash_quietly(T=row.T, VF=0, zs=[row.x, 1 - row.x])
            low, high = boiling_interval(state, compounds, "P", 0)
            found.append((100 * abs(state.P / row.P - 1), low <= row.P <= high))
        except nt.EstimationError:
            found.append((np.inf, False))
    return np.mean(found, axis=0)


def of_series(rows):
    rows = rows.sort_values("x")
    ids = [f"smiles={rows[side].iloc[0]}" for side in ("first", "second")]
    given = rows.iloc[(len(rows) * (np.arange(GIVEN) + 0.5) // GIVEN).astype(int)]
    rest = rows.drop(given.index).sample(frac=1.0, random_state=0).head(SCORED)
    before = bubble_errors(ids, rest)
    with nt.registered():
        try:
            fit = nt.add_mixture_data(ids, vle=given[["T", "P", "x", "y"]].to_numpy())
        except nt.EstimationError:
            return *before, np.inf, False, True
        return *before, *bubble_errors(ids, rest), bool(fit.flags)


def of_solid(rows, rng):
    solvents = rng.choice(rows["second"].unique(), 2, replace=False)
    given = rows[rows["second"].isin(solvents)].groupby("second").head(1)
    rest = rows[~rows["second"].isin(solvents)]

    def errors():
        found = [solubility_solids.ours(row, None) for row in rest.itertuples()]
        return pd.DataFrame(found, dtype=float).abs().groupby(rest["system"].to_numpy()).mean()

    before = errors()
    with nt.registered():
        for row in given.itertuples():
            ids = [f"smiles={row.solute}", f"smiles={row.second}"]
            nt.add_mixture_data(ids, solubility=[(row.T, row.x)])
        return np.hstack([before, errors()])


def report(title, found):
    before, held_before, after, held_after = np.transpose(found)[:4]
    tails = np.quantile([before, after], 0.9, axis=1, method="nearest")
    print(
        f"{title}, {len(found)} systems: median {np.median(before):.3g} to {np.median(after):.3g}; "
        f"90th percentile {tails[0]:.3g} to {tails[1]:.3g}; intervals hold "
        f"{held_before.mean():.1%} and then {held_after.mean():.1%}",
        flush=True,
    )


def cost():
    """Of a fit of 50 points, in flashes of the same pair at given T and P."""
    for ids in (["smiles=CC(C)(C)C1(O)CCOC1", "toluene"], ["1-butanol", "water"]):
        flasher, xs = nt.flasher(ids), np.linspace(0.01, 0.99, 50).tolist()
        states = [flasher.flash_quietly(P=1e5, VF=0, zs=[x, 1 - x]) for x in xs]
        points = [(s.T + x * (1 - x), s.P, x, s.gas.zs[0]) for s, x in zip(states, xs, strict=True)]
        ratios = []
        for _ in range(5):
            start = time.process_time()
            for state in states:
                flasher.flash(T=state.T + 0.5, P=1e5, zs=state.zs)
            middle = time.process_time()
            with nt.registered():
                nt.add_mixture_data(ids, vle=points)
            ratios.append(len(states) * (time.process_time() - middle) / (middle - start))
        print(f"A fit of 50 points of {' with '.join(ids)}: {np.median(ratios):.0f} flashes")


def held_out_rows(data, part):
    kinds = "bubble_points", "vapour_liquid"
    rows = pd.concat(
        [data.held_out(k, part, whole_compounds=False) for k in kinds], ignore_index=True
    )
    groups = (
        as_measured(rows)
        .drop_duplicates(["system", "T", "x"])
        .groupby(["system", "first", "reference"])
    )
    series = {key[0]: one for key, one in sorted(groups, key=lambda one: len(one[1]))}
    solids = solubility_solids.held_out_rows(data, part)
    solids = [one for _, one in solids[~solids["is_blend"]].groupby("first")]
    return (
        [one for _, one in sorted(series.items()) if len(one) >= 2 * GIVEN],
        [one for one in solids if one["second"].nunique() > 2],
    )


def main(rows, parameters):
    warnings.simplefilter("ignore", nt.EstimationWarning)
    held, (series, solids) = contact.load_parameters(parameters), rows
    contact._shipped = lambda: held  # `add_mixture_data` takes no other parameters
    if series:
        report("Bubble pressure, %", found := list(map(of_series, series)))
        print(f"  {np.mean(found, axis=0)[4]:.1%} of the series are flagged or refused")
    rng = np.random.default_rng(0)
    if solids:
        report("Solubility, log10", np.vstack([of_solid(one, rng) for one in solids * 3]))
    cost()


if __name__ == "__main__":
    folder, file, part = (*sys.argv[1:], "test")[:3]
    main(held_out_rows(read_training_data(Path(folder)), part), file)
