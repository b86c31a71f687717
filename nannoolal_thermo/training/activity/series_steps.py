"""The members of the measured homologous series, whose steps in water and hexane are kept even."""

from collections.abc import Iterable, Mapping
from itertools import pairwise, permutations

import pandas as pd
from rdkit import Chem

from nannoolal_thermo.activity.contact.atoms import Described, read_atoms
from nannoolal_thermo.properties import T_STANDARD

HEXANE = "CCCCCC"
_CHAIN_END = Chem.MolFromSmarts("[CH3][CH2;!R][CH2;!R]")
_MOST_ADDED = 8  # CH2 groups; beyond, a series' terms are too diluted to matter


def _members(parent: str) -> list[Described]:
    """The parent and the next of its series; none unless it ends in a chain."""
    mol = Chem.MolFromSmiles(parent)
    if not (end := mol.GetSubstructMatch(_CHAIN_END)):
        return []
    smiles = Chem.MolToSmiles(mol, rootedAtAtom=end[0])
    members = [read_atoms("C" * added + smiles) for added in range(_MOST_ADDED + 1)]
    return members if all(one.parent == parent for one in members) else []


def series_steps(
    pairs: Iterable[tuple[str, ...]], described: Mapping[str, Described]
) -> tuple[pd.DataFrame, dict[str, Described]]:
    """A row for each step, from `first` to `second` in the solvent `third`; and its compounds.

    They are of the series that end in a chain, and have a pair with water or with an alkane.
    """
    hexane, series = read_atoms(HEXANE), set()
    solvents = {"O": "O", hexane.parent: HEXANE}
    for pair in pairs:
        for chain, other in permutations(described[name] for name in pair):
            if chain.added and other.parent in solvents.keys() - {chain.parent}:
                series.add((chain.parent, solvents[other.parent]))
    rows, found = [], {HEXANE: hexane}
    for parent, solvent in sorted(series):
        members = _members(parent)
        found |= {one.smiles: one for one in members}
        rows += [(a.smiles, b.smiles, solvent) for a, b in pairwise(members)]
    steps = pd.DataFrame(rows, columns=["first", "second", "third"])
    return steps.assign(T=T_STANDARD, system=steps.index, reference=""), found
