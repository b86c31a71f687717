"""Azeotrope maps and rankings: how often they are right, and what they cost in flashes.

python tests/benchmarks/separations.py [DATA_FOLDER PARAMETERS [part]]

PARAMETERS is held_systems.npz from `train-activity --held-out`. An extraction is a held-out
ternary's tie line with the least solute, at its temperature nearest to 298 K. Two extractants are
compared if they have the same solute and carrier, and their coefficients differ twofold.
"""

import gc
import sys
import time
import warnings
from itertools import combinations, permutations
from pathlib import Path

import numpy as np
import pandas as pd
from flasher_accuracy import compound

import nannoolal_thermo as nt
from nannoolal_thermo.compiled.kernels import uncompiled_kernels
from nannoolal_thermo.equilibrium.liquids import liquids_of
from nannoolal_thermo.separations.ranking import PROCESS_SOLVENTS
from nannoolal_thermo.training.activity.training_data import read_training_data


def timed(job, *arguments, **options):
    start = time.process_time()
    found = job(*arguments, **options)
    return time.process_time() - start, found


def one_flash():
    """Seconds, for three compounds that boil at given T and P."""
    solver, random = nt.flasher(["acetone", "ethanol", "water"]), np.random.default_rng(0)
    feeds = [{"zs": zs.tolist(), "P": 101325.0} for zs in random.dirichlet([20] * 3, 60)]
    states = [feed | {"T": solver.flash(VF=0.5, **feed).T + 0.1} for feed in feeds]
    return np.median([timed(solver.flash, **state)[0] for state in states])


def maps(count=300):
    random, broken, costs, found = np.random.default_rng(7), [], [], 0
    nt.rank_extractants("phenol", T=300.0)
    for name in PROCESS_SOLVENTS:
        nt.flasher([name])
    gc.freeze()  # or a sweep of chemicals' loaded tables is charged to whichever job it falls in
    for _ in range(count):
        ids = random.choice(PROCESS_SOLVENTS, 3, replace=False).tolist()
        with warnings.catch_warnings(record=True, action="always") as caught:
            seconds, table = timed(nt.azeotropes, ids)
        costs.append(seconds)
        found += len(table)
        broken += [ids] * any("topological" in str(one.message) for one in caught)
    flash = one_flash()
    print(f"The rule holds for {count - len(broken)} of {count}, with {found} azeotropes: {broken}")
    print(
        "A ternary, in flashes: median, 90%, most",
        np.round(np.percentile(costs, [50, 90, 100]) / flash),
    )
    solvents = PROCESS_SOLVENTS[1:51]
    solutes = ["furfural", "aniline", "caffeine"]
    for solute in solutes:
        nt.rank_extractants(solute, T=300.0, solvents="hexane")  # looks it up
    times = [timed(nt.rank_extractants, one, solvents=solvents)[0] for one in solutes]
    print("50 extractants for a first solute and two more:", np.round(np.divide(times, flash)))


def extractions(tie_lines):
    """A ternary's solute is the compound that its most dilute tie line has least of."""
    found = []
    for system, rows in tie_lines.groupby("system"):
        rows = rows[rows["T"] == rows["T"].iloc[(rows["T"] - 298).abs().argmin()]]
        for row in rows.to_dict("records"):
            names = [row[side] for side in ("first", "second", "third")]
            ends = np.array([[row[f"{end}{k}"] for k in (1, 2, 3)] for end in "xw"])
            MWs = np.array([compound(name).MW for name in names])
            for solute, carrier, solvent in permutations(range(3)):
                raffinate, extract = sorted(ends, key=lambda end, k=carrier: -end[k])
                share = ends[:, solute]
                is_dilute = share.min() > 0.001 and share.max() < min(
                    0.25, raffinate[carrier], extract[solvent]
                )
                if is_dilute and extract[solvent] > 3 * raffinate[solvent]:
                    molar = extract[solute] / raffinate[solute]
                    K = molar * (raffinate @ MWs) / (extract @ MWs)
                    ids = names[solute], names[carrier], names[solvent]
                    found.append((system, *ids, row["T"], share.max(), K, molar))
    table = pd.DataFrame(
        found, columns=["system", "solute", "carrier", "solvent", "T", "share", "K", "molar"]
    )
    return table[
        table["share"] == table.groupby("system")["share"].transform("min")
    ].drop_duplicates(["solute", "carrier", "solvent"])


def predicted(row, parameters):
    """Our K, its interval and its molar value, and Dortmund's K."""
    ids = [compound(one) for one in (row.solute, row.carrier, row.solvent)]
    texts, ours, theirs = [f"smiles={one.smiles}" for one in ids], [np.nan] * 4, np.nan
    try:
        table = nt.rank_extractants(*texts[:2], row.T, texts[2:], parameters=parameters)
        ours = table.filter(like="distribution").iloc[0].tolist()
        model = nt.activity_model(ids, model="unifac")
        splits = (liquids_of(model, row.T, np.array([1e-9, x, 1 - x])).xs for x in (0.5, 0.8, 0.2))
        xs = max(splits, key=len)
        if len(xs) == 2:
            ws = xs * [one.MW for one in ids] / (xs @ [one.MW for one in ids])[:, None]
            theirs = np.divide(*ws[np.argsort(xs[:, 1]), 0])
    except nt.EstimationError:
        pass
    return [*ours, theirs]


def rankings(data, parameters, part):
    held = data.held_out("tie_lines", part, whole_compounds=False)
    table = extractions(held).reset_index(drop=True)
    names = ["ours", "low", "high", "ours molar", "Dortmund"]
    table[names] = [predicted(row, parameters) for row in table.itertuples()]
    errors = np.log10(table[["ours", "Dortmund"]].div(table["K"], axis=0)).abs().fillna(np.inf)
    print(
        f"{len(table)} extractions; median error in log10 K: {errors.median().round(3).to_dict()}"
    )
    print(f"our intervals hold {table['K'].between(table['low'], table['high']).mean():.0%}")
    for measured, ours in (("K", "ours"), ("molar", "ours molar"), ("molar", "ours")):
        picks = [
            [
                (a[name] > b[name]) if a[measured] > b[measured] else (b[name] > a[name])
                for name in (ours, "Dortmund")
            ]
            + [np.isfinite(a["Dortmund"] + b["Dortmund"])]
            for _, group in table.groupby(["solute", "carrier"])
            for a, b in combinations(group.to_dict("records"), 2)
            if abs(np.log(a[measured] / b[measured])) > np.log(2)
        ]
        *rights, answers = np.transpose(picks)
        for title, kept in (("all", answers | True), ("where Dortmund answers", answers)):
            shares = " and ".join(f"{right[kept].mean():.0%}" for right in rights)
            print(f"{measured} by {ours}, {title}: {kept.sum()} pairs; right in {shares}")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for compile_kernel in uncompiled_kernels():
        compile_kernel()
    if len(sys.argv) > 1:
        folder, file, part = (*sys.argv[1:], "test")[:3]
        rankings(read_training_data(Path(folder)), file, part)
    else:
        maps()
