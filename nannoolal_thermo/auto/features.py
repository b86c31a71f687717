"""Counts of atom environments, for a whole chunk of molecules at once.

A feature is a 64-bit key whose top four bits name its kind. Keys are stored in the parameter
file, so they are built from plain facts about atoms and never from RDKit's own hashes.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from hashlib import blake2b
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from rdkit import Chem
from scipy import sparse

from nannoolal_thermo.structure.molecule import BOND_HASHES, Hashes, Molecule, scramble

Indices = NDArray[np.intp]

_KIND_SHIFT = np.uint64(60)


class Kind(IntEnum):
    """The kinds of feature. Those up to RING also measure how alike two molecules are."""

    ATOM = 0  # element, hydrogens, charge, ring membership and bond orders
    HETEROATOM = 1  # the same again for a heteroatom, which weighs more than a carbon
    BONDED_ELEMENTS = 2  # an atom with the elements of its neighbours
    RING = 3  # size and aromaticity
    ELEMENT = 4  # hydrogen too
    ENVIRONMENT = 5  # an atom with its neighbours' types
    PATH = 6  # two atoms one to three bonds apart
    HETERO_PATH = 7  # two heteroatoms one to five bonds apart: ortho effects, chelation
    HETERO_PAIR = 8  # two kinds of heteroatom anywhere in the molecule
    BRANCHING = 9  # the numbers of neighbours of two atoms one to five bonds apart


class _AtomType(NamedTuple):
    key: int
    element_key: int
    atomic_number: int
    hydrogens: int
    is_aromatic: int


_ATOM_TYPES: dict[int, _AtomType] = {}


@dataclass(frozen=True)
class Features:
    """One (molecule, key) entry for each time a feature occurs."""

    n_molecules: int
    rows: Indices
    keys: Hashes

    def counts(self, vocabulary: Hashes) -> sparse.csr_matrix:
        """How often each key of a sorted vocabulary occurs in each molecule."""
        columns = np.minimum(np.searchsorted(vocabulary, self.keys), len(vocabulary) - 1)
        known = vocabulary[columns] == self.keys
        entries = np.ones(np.count_nonzero(known)), (self.rows[known], columns[known])
        return sparse.csr_matrix(entries, shape=(self.n_molecules, len(vocabulary)))

    def totals(self) -> NDArray[np.float64]:
        """Occurrences by molecule and kind, whether or not a vocabulary has them."""
        cells = self.rows * len(Kind) + kinds_of(self.keys)
        totals = np.bincount(cells, minlength=self.n_molecules * len(Kind))
        return totals.reshape(-1, len(Kind)).astype(np.float64)


def kinds_of(keys: Hashes) -> Indices:
    """The `Kind` of each key."""
    return (keys >> _KIND_SHIFT).astype(np.intp)


def describe(molecules: Sequence[Molecule]) -> Features:
    """The features of one or more molecules."""
    sizes = np.array([molecule.n_heavy for molecule in molecules])
    starts = np.cumsum(sizes) - sizes
    owner = np.repeat(np.arange(len(molecules)), sizes)
    atom, element, atomic_number, hydrogens, aromatic = _atom_table(molecules, owner, starts)
    first, second, bond = _bonds(molecules, sizes, starts)
    hetero = atomic_number != 6
    found: list[tuple[Indices, Hashes]] = []

    def add(kind: Kind, rows: Indices, hashes: Hashes) -> None:
        found.append((rows, scramble(hashes) >> np.uint64(4) | np.uint64(kind << 60)))

    add(Kind.ATOM, owner, atom)
    add(Kind.HETEROATOM, owner[hetero], atom[hetero])
    add(Kind.ELEMENT, owner, atomic_number)
    with_hydrogen = np.repeat(owner, hydrogens.astype(np.intp))
    add(Kind.ELEMENT, with_hydrogen, np.ones(len(with_hydrogen), dtype=np.uint64))
    for kind, label in ((Kind.BONDED_ELEMENTS, element), (Kind.ENVIRONMENT, atom)):
        around = atom.copy()
        np.add.at(around, first, bond * label[second])
        add(kind, owner, around)
    add(Kind.RING, *_rings(molecules, starts, aromatic))
    add(Kind.HETERO_PAIR, *_hetero_pairs(owner[hetero], atom[hetero]))
    degree = np.bincount(first, minlength=len(atom))
    branching = scramble(degree.astype(np.uint64) + np.uint64(1)) ** 2
    for length, (start, end) in enumerate(_paths(first, second, degree, longest=5), start=1):
        salt, rows = np.uint64(length), owner[start]
        pair = atom[start] + atom[end] + salt
        if length <= 3:
            add(Kind.PATH, rows, pair)
        both = hetero[start] & hetero[end]
        add(Kind.HETERO_PATH, rows[both], pair[both])
        add(Kind.BRANCHING, rows, branching[start] + branching[end] + salt)
    all_rows, keys = zip(*found, strict=True)
    return Features(len(molecules), np.concatenate(all_rows), np.concatenate(keys))


def _atom_table(molecules: Sequence[Molecule], owner: Indices, starts: Indices) -> Hashes:
    """A row for each field of `_AtomType`, a column for each atom."""
    hashes = np.concatenate([molecule.type_hashes for molecule in molecules])
    distinct, examples, inverse = np.unique(hashes, return_index=True, return_inverse=True)
    for atom_type, example in zip(distinct.tolist(), examples.tolist(), strict=True):
        if atom_type not in _ATOM_TYPES:
            row = owner[example]
            atom = molecules[row].mol.GetAtomWithIdx(int(example - starts[row]))
            _ATOM_TYPES[atom_type] = _atom_type(atom)
    return np.array([_ATOM_TYPES[key] for key in distinct.tolist()], dtype=np.uint64)[inverse].T


def _atom_type(atom: Chem.Atom) -> _AtomType:
    orders = sorted(bond.GetBondTypeAsDouble() for bond in atom.GetBonds())
    number, hydrogens, is_aromatic = atom.GetAtomicNum(), atom.GetTotalNumHs(), 1.5 in orders
    key = _key(number, hydrogens, atom.GetFormalCharge(), atom.IsInRing(), orders)
    return _AtomType(key, _key(number, is_aromatic), number, hydrogens, is_aromatic)


def _key(*facts: object) -> int:
    return int.from_bytes(blake2b(repr(facts).encode(), digest_size=8).digest(), "big")


def _bonds(
    molecules: Sequence[Molecule], sizes: Indices, starts: Indices
) -> tuple[Indices, Indices, Hashes]:
    """Each bond in both directions, sorted by its first atom."""
    orders = np.concatenate([molecule.bond_orders.ravel() for molecule in molecules])
    cells = np.flatnonzero(orders)
    ends = np.cumsum(sizes**2)
    rows = np.searchsorted(ends, cells, side="right")
    first, second = np.divmod(cells - (ends - sizes**2)[rows], sizes[rows])
    hashes = BOND_HASHES[(orders[cells] * 2).astype(np.intp)]
    return first + starts[rows], second + starts[rows], hashes


def _expand(counts: Indices, offsets: Indices) -> tuple[Indices, Indices]:
    """For each i, `counts[i]` pairs of i with offsets[i], offsets[i] + 1, and so on."""
    parents = np.repeat(np.arange(len(counts)), counts)
    return parents, np.arange(len(parents)) + (offsets - np.cumsum(counts) + counts)[parents]


def _paths(
    first: Indices, second: Indices, degree: Indices, longest: int
) -> list[tuple[Indices, Indices]]:
    """The two ends of every walk that never turns back, for each length from 1."""
    offsets = np.cumsum(degree) - degree
    start, previous, end = first, first, second
    paths = []
    for length in range(1, longest + 1):
        if length > 1:
            parents, bonds = _expand(degree[end], offsets[end])
            onward = second[bonds] != previous[parents]
            parents = parents[onward]
            start, previous, end = start[parents], end[parents], second[bonds[onward]]
        once = start < end
        paths.append((start[once], end[once]))
    return paths


def _rings(
    molecules: Sequence[Molecule], starts: Indices, aromatic: Hashes
) -> tuple[Indices, Hashes]:
    is_aromatic = aromatic.tolist()
    rows, labels = [], []
    for row, (molecule, start) in enumerate(zip(molecules, starts.tolist(), strict=True)):
        # Large rings go uncounted: how many there are depends on how RDKit searches for them.
        for ring in molecule.rings:
            if len(ring) <= 8:
                rows.append(row)
                labels.append(2 * len(ring) + min([is_aromatic[start + atom] for atom in ring]))
    return np.array(rows, dtype=np.intp), np.array(labels, dtype=np.uint64)


def _hetero_pairs(rows: Indices, atoms: Hashes) -> tuple[Indices, Hashes]:
    """Each pair of heteroatom types once; a type pairs with itself if it occurs twice."""
    order = np.lexsort((atoms, rows))
    rows, atoms = rows[order], atoms[order]
    is_first = np.ones(len(rows), dtype=bool)
    is_first[1:] = (rows[1:] != rows[:-1]) | (atoms[1:] != atoms[:-1])
    is_repeated = np.diff(np.flatnonzero(is_first), append=len(rows)) > 1
    rows, atoms = rows[is_first], atoms[is_first]
    partners_from = np.arange(len(rows)) + ~is_repeated
    left, right = _expand(np.searchsorted(rows, rows, side="right") - partners_from, partners_from)
    return rows[left], atoms[left] + atoms[right]
