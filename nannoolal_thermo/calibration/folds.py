"""The two ways of holding compounds out. Stereoisomers are already one compound in a corpus."""

from collections import Counter
from hashlib import blake2b

import numpy as np
from rdkit.Chem.Scaffolds import MurckoScaffold

from nannoolal_thermo.auto.features import Indices
from nannoolal_thermo.methods.nannoolal.fragments import ALCOHOLS, fragment
from nannoolal_thermo.structure.molecule import Molecule

SPLITS = ("random", "scaffold")

_ALKYL = frozenset("12345678")


def series_of(molecule: Molecule) -> str:
    """A ring compound's Bemis-Murcko scaffold; for a chain, the set of its functional groups.

    >>> from nannoolal_thermo.structure.parsing import parse
    >>> series_of(parse("CCc1ccccc1O")), series_of(parse("CCCC(C)O"))
    ('c1ccccc1', 'chain with OH')
    """
    if molecule.rings:
        return MurckoScaffold.MurckoScaffoldSmiles(mol=molecule.mol)
    groups = {"OH" if group in ALCOHOLS else group for group, _ in fragment(molecule).groups}
    return " ".join(["chain with", *sorted(groups - _ALKYL)])


def assign_folds(molecules: list[Molecule], split: str, n_folds: int) -> Indices:
    """Each molecule's fold. It depends on the structures alone, so a run can be repeated."""
    keys = [series_of(m) if split == "scaffold" else m.smiles for m in molecules]
    sizes, loads, fold_of = Counter(keys), [0] * n_folds, {}
    for key in sorted(sizes, key=lambda key: (-sizes[key], blake2b(key.encode()).digest())):
        fold_of[key] = fold = loads.index(min(loads))
        loads[fold] += sizes[key]
    return np.array([fold_of[key] for key in keys])
