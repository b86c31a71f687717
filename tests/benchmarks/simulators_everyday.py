"""Whether exported NRTL has the flasher's number of liquids, for every pair of everyday solvents.

python tests/benchmarks/simulators_everyday.py

Each row is typed into thermo's NRTL. Gaps are counted at 298.15 K, and at the middle and the top
of the row's range.
"""

import warnings
from pathlib import Path

import numpy as np
from scipy.spatial import ConvexHull
from simulators_nrtl import X
from thermo import NRTL

import nannoolal_thermo as nt
from nannoolal_thermo.activity.excess_gibbs import ln_gammas_of
from nannoolal_thermo.storage import shipped_rows

SOLVENTS = Path(nt.__file__).parent / "training" / "activity" / "everyday_solvents.csv"


def gaps(model, T):
    xs = np.column_stack([X, X[::-1]])
    g = (xs * (np.log(xs) + ln_gammas_of(model, T, xs))).sum(axis=1)
    hull = np.sort(ConvexHull(np.vstack([np.column_stack([X, g]), [0.5, 1e3]])).vertices)[:-1]
    return int(((np.diff(hull) > 1) & (np.diff(X[hull]) > 0.01)).sum())


def counts(row, ids):
    typed_in = NRTL(
        T=300.0,
        xs=[0.5, 0.5],
        tau_as=[[0, row.aij], [row.aji, 0]],
        tau_bs=[[0, row.bij], [row.bji, 0]],
        alpha_cs=[[0, row.alpha], [row.alpha, 0]],
    )
    ours = nt.activity_model([ids[row.i], ids[row.j]])
    Ts = 298.15, (row.Tmin + row.Tmax) / 2, row.Tmax
    return [[gaps(model, T) for T in Ts] for model in (ours, typed_in)]


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    ids = {row["name"]: f"smiles={row['smiles']}" for row in shipped_rows(SOLVENTS)}
    table = nt.binary_parameters(ids)
    ours, theirs = np.transpose([counts(row, ids) for row in table.itertuples()], (1, 0, 2))
    agrees = (ours > 0) == (theirs > 0)
    print(f"{len(table)} pairs, {(table['source'] == 'ChemSep').sum()} of them ChemSep's")
    print(f"the same number of liquids at each T: {agrees.mean(axis=0).round(4)}")
    print(
        f"at all three: {agrees.all(axis=1).mean():.2%}; two gaps: {(theirs > 1).any(axis=1).sum()}"
    )
    print(table.loc[~agrees.all(axis=1) | (theirs > 1).any(axis=1), ["i", "j", "source", "note"]])
