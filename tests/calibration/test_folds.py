import numpy as np

from nannoolal_thermo.calibration.folds import assign_folds
from nannoolal_thermo.structure.parsing import parse

SERIES = [
    ["C" * n + ending for n in range(2, 8)]
    for ending in ("O", "Cl", "C(=O)O", "c1ccccc1", "C1CCCCC1", "c1ccccn1")
]


def test_a_scaffold_or_series_stays_in_one_fold():
    molecules = [parse(smiles) for series in SERIES for smiles in series]
    by_series = assign_folds(molecules, "scaffold", 3).reshape(6, 6)
    assert (by_series == by_series[:, :1]).all() and set(by_series.flat) == {0, 1, 2}
    mixed = assign_folds(molecules, "random", 3)
    assert np.bincount(mixed).tolist() == [12, 12, 12]
    assert np.array_equal(assign_folds(molecules[::-1], "random", 3), mixed[::-1])
