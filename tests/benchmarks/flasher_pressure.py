"""High pressures, dissolved gases and acids through the flasher, on held-out systems.

python tests/benchmarks/flasher_pressure.py DATA_FOLDER PARAMETERS [part]

PARAMETERS must have been fitted without that part of the split, which is "test" by default. No row
is screened for its value. A system's error is the mean at up to five points, and no answer at any
of them is an infinite error.
"""

import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from flasher_accuracy import POINTS, as_measured, compound, report
from flasher_peers import Psrk, chemsep_flasher
from fluids.constants import R

import nannoolal_thermo as nt
from nannoolal_thermo.equilibrium.boiling_intervals import boiling_interval
from nannoolal_thermo.training.activity.binaries import read_binaries

SMALL_ACIDS = {"O=CO", "CC(=O)O", "CCC(=O)O", "CCCC(=O)O", "CC(C)C(=O)O", "C=CC(=O)O"}
GASES = {*"[H][H] N#N O=O [C-]#[O+] C [Ar] O=C=O S O=S=O [N-]=[N+]=O".split()}  # noqa: SIM905


def spread(rows):
    """Up to five points of each system, with `x` and `y` of the first name in `system`."""
    for system, own in rows.groupby("system"):
        is_first = own["first"] == system.split()[0]
        own = own.assign(**{name: own[name].where(is_first, 1 - own[name]) for name in "xy"})
        places = np.unique(len(own) * (np.arange(POINTS) + 0.5) // POINTS).astype(int)
        yield system, list(own.sort_values("x").iloc[places].itertuples())


def or_worst(error, *arguments):
    try:
        return error(*arguments)
    except nt.EstimationError:
        return np.inf


def bubble_points(flasher, points):
    return [flasher.flash_quietly(T=one.T, VF=0, zs=[one.x, 1 - one.x]) for one in points]


def pressures(rows, parameters):
    held = []

    def error(name, system, points):
        pair, measured = list(map(compound, system.split())), [one.P for one in points]
        if name == "PSRK":
            peer = Psrk(pair)
            found = [peer.bubble_pressure(one.T, [one.x, 1 - one.x], one.P) for one in points]
        else:
            solver = chemsep_flasher(pair) if name == "ChemSep" else None
            states = bubble_points(solver or nt.flasher(pair, name, parameters=parameters), points)
            found = [state.P for state in states]
        if name == "auto":
            low, high = np.transpose([boiling_interval(state, pair, "P", 0) for state in states])
            held.append(np.mean((low <= measured) & (measured <= high)))
        return 100 * np.abs(np.divide(found, measured) - 1).mean()

    names = ["auto", "PR", "ChemSep", "PSRK"]
    found = {s: [or_worst(error, name, s, points) for name in names] for s, points in spread(rows)}
    errors = pd.DataFrame.from_dict(found, orient="index", columns=names)
    report("Bubble pressure at 1 to 10 MPa", errors)
    print(f"  our intervals hold {np.mean(held):.1%}")
    report("Where PSRK answers", errors[np.isfinite(errors["PSRK"])])


def henry_constants(rows, parameters):
    def score(row):
        pair = compound(row.first), compound(row.second)
        volume = pair[1].MW / 1e3 / pair[1].require_curve("rhol")(row.T)
        measured = R * row.T / volume * np.exp(row.dG / (R * row.T))

        def ours():
            H = nt.henry_constant(*pair, row.T, parameters=parameters)
            held.append(H.interval[0] <= measured <= H.interval[1])
            return H

        def psrk():
            return 1e5 * np.exp(Psrk(pair).ln_phis(row.T, 1e5, np.array([0.0, 1.0]), False)[0][0])

        def chemsep():
            return 1e5 * chemsep_flasher(pair).liquid.to(T=row.T, P=1e5, zs=[0.0, 1.0]).phis()[0]

        found = np.array([or_worst(method) for method in (ours, chemsep, psrk)])
        return 100 * np.expm1(np.abs(np.log(found / measured)))

    held = []
    errors = pd.DataFrame(map(score, rows.itertuples()), columns=["auto", "ChemSep", "PSRK"])
    report("Henry constants in organic solvents, as a factor less 1", errors)
    print(f"  our intervals hold {np.mean(held):.1%}")
    report("Where PSRK answers", errors[np.isfinite(errors["PSRK"])])


def acids(rows, parameters):
    def error(model, system, points):
        given = parameters if model == "auto" else None
        flasher = nt.flasher(list(map(compound, system.split())), model, parameters=given)
        found = [state.gas.zs[0] for state in bubble_points(flasher, points)]
        return 100 * np.abs(np.subtract(found, [one.y for one in points])).mean()

    names = ["auto", "unifac"]
    found = {s: [or_worst(error, name, s, points) for name in names] for s, points in spread(rows)}
    errors = pd.DataFrame.from_dict(found, orient="index", columns=names)
    report("Vapour over a small acid, in mol%, all systems", errors)
    report("Those held out", errors[errors.index.isin(rows.query("part != 'train'")["system"])])


def main(folder, parameters, part="test"):
    warnings.simplefilter("ignore", nt.EstimationWarning)
    tables = {kind: rows.query("rule == ''") for kind, rows in read_binaries(Path(folder)).items()}
    kinds = ("vapour_liquid", "bubble_points", "co2_solubility")
    points = as_measured(
        pd.concat([tables[k] for k in kinds], ignore_index=True).query("0 < x < 1")
    )
    pressures(points.query("part == @part and 1e6 <= P <= 1e7"), parameters)
    gases = tables["solvation"].query("part == @part and first in @GASES and second != 'O'")
    henry_constants(gases, parameters)
    has_acid = points[["first", "second"]].isin(SMALL_ACIDS).any(axis=1)
    acids(points[has_acid & points["y"].notna() & (points["P"] < 1e6)], parameters)


if __name__ == "__main__":
    main(*sys.argv[1:])
