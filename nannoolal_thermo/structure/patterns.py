"""Tables of SMARTS patterns, indexed so that a molecule is searched for few of them.

A table is a CSV file with the columns `id`, `name` and `smarts`, in order of priority; rows may
share an id. A pattern owns its atoms that have a map number, or its first atom if none has; the
others are context.

The first atom and its neighbours are the pattern's *star*. Whether a star matches at an atom
depends only on that atom's environment (see `Molecule`), so it is worked out once for each kind of
environment. A one-atom group that is nothing but a star is then found without any search, and any
other pattern is searched for only where its star matches: start it with its rarest atom.

Conditions that reach beyond an environment must be joined with ';' so that they can be left out
of the star: `;$(...)`, `;!$(...)`, `;r5`, `;R2` and `;x3` on atoms, `;@` and `;!@` on bonds.
"""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from rdkit import Chem

from nannoolal_thermo.structure.molecule import Molecule
from nannoolal_thermo.tables import read_table

Atoms = tuple[int, ...]

_FAR_CONDITION = re.compile(r";!?(?:\$\(\)|@|[rRx][1-9]\d*)(?![,&])")
_FAR_PRIMITIVE = re.compile(r"[$@]|(?<![A-Z])r\d|[Rx][1-9]")

_EVERY_MATCH = Chem.SubstructMatchParameters()
_EVERY_MATCH.uniquify = False
_EVERY_MATCH.maxMatches = 1_000_000
_EVERY_MATCH.maxRecursiveMatches = 1_000_000


@dataclass(frozen=True)
class Pattern:
    """One row of a table."""

    id: str
    name: str
    query: Chem.Mol = field(repr=False)
    star: Chem.Mol = field(repr=False)
    owned: Atoms
    is_local: bool

    def search(self, molecule: Molecule) -> set[Atoms]:
        """The distinct sets of atoms that this pattern owns in the molecule, each sorted."""
        matches = molecule.mol.GetSubstructMatches(self.query, _EVERY_MATCH)
        owned = self.owned
        return {tuple(sorted([match[i] for i in owned])) for match in matches}


class Candidates(NamedTuple):
    """The rows whose star matches in one environment."""

    first: int  # the best of `certain`, or the table's length if there is none
    certain: Atoms  # one-atom rows that need no search
    possible: Atoms  # rows to search for
    rivals: Atoms  # those of `possible` that outrank `first`


class PatternTable:
    """The patterns of one CSV file."""

    def __init__(self, path: Path) -> None:
        self.patterns = tuple(_compile(row) for row in read_table(path))
        self._rows_by_type: dict[int, list[int]] = {}
        self._by_environment: dict[int, Candidates] = {}

    def candidates(self, molecule: Molecule) -> list[Candidates]:
        """For each atom, the rows that may start at it."""
        known = self._by_environment
        try:
            return [known[environment] for environment in molecule.environments]
        except KeyError:
            self._index_environments(molecule)
            return [known[environment] for environment in molecule.environments]

    def _index_environments(self, molecule: Molecule) -> None:
        roots: dict[int, set[int]] = {}
        for atom, environment in enumerate(molecule.environments):
            if environment in self._by_environment:
                continue
            rows = self._rows_starting_at(molecule, atom)
            for row in rows:
                if row not in roots:
                    star = self.patterns[row].star
                    roots[row] = {
                        m[0] for m in molecule.mol.GetSubstructMatches(star, _EVERY_MATCH)
                    }
            rows = [row for row in rows if atom in roots[row]]
            certain = tuple(row for row in rows if self.patterns[row].is_local)
            possible = tuple(row for row in rows if not self.patterns[row].is_local)
            first = min(certain, default=len(self.patterns))
            rivals = tuple(row for row in possible if row < first)
            self._by_environment[environment] = Candidates(first, certain, possible, rivals)

    def _rows_starting_at(self, molecule: Molecule, index: int) -> list[int]:
        atom_type = int(molecule.type_hashes[index])
        if atom_type not in self._rows_by_type:
            atom = molecule.mol.GetAtomWithIdx(index)
            self._rows_by_type[atom_type] = [
                row
                for row, pattern in enumerate(self.patterns)
                if pattern.star.GetAtomWithIdx(0).Match(atom)
            ]
        return self._rows_by_type[atom_type]


def _compile(row: dict[str, str]) -> Pattern:
    smarts = row["smarts"]
    near = _FAR_CONDITION.sub("", _empty_recursions(smarts))
    query = Chem.MolFromSmarts(smarts)
    if query is None or _FAR_PRIMITIVE.search(near):
        raise ValueError(f"Pattern {row['id']} is unreadable or cannot be indexed: {smarts}")
    star = Chem.RWMol(Chem.MolFromSmarts(near))
    for bond in list(star.GetBonds()):
        ends = bond.GetBeginAtomIdx(), bond.GetEndAtomIdx()
        if 0 not in ends:
            star.RemoveBond(*ends)
    for index in range(star.GetNumAtoms() - 1, 0, -1):
        if star.GetAtomWithIdx(index).GetDegree() == 0:
            star.RemoveAtom(index)
    owned = tuple(atom.GetIdx() for atom in query.GetAtoms() if atom.GetAtomMapNum()) or (0,)
    is_local = owned == (0,) and near == smarts and star.GetNumBonds() == query.GetNumBonds()
    return Pattern(row["id"], row["name"], query, star.GetMol(), owned, is_local)


def _empty_recursions(smarts: str) -> str:
    """Replace each `$(...)` with `$()`."""
    kept, depth = [], 0
    for previous, character in zip(" " + smarts, smarts, strict=False):
        if depth:
            depth += (character == "(") - (character == ")")
            if depth:
                continue
        elif previous + character == "$(":
            depth = 1
        kept.append(character)
    return "".join(kept)
