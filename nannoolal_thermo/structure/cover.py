"""The best complete cover of a molecule by a table whose groups compete for atoms.

Giving atoms away by priority can strand one: in benzylamine, ACCH2 takes the only carbon that
the amine could join. So the cover is the one with the fewest groups, and among those the one with
most of the table's first row, then of its second, and so on. That fixes the counts uniquely.
An atom that a pattern owns, other than its first, may not carry a `$(...)` condition.
"""

from collections.abc import Iterator

from nannoolal_thermo.errors import EstimationError
from nannoolal_thermo.structure.fragmentation import Match, Partition
from nannoolal_thermo.structure.molecule import Molecule
from nannoolal_thermo.structure.patterns import PatternTable

MAX_SUBPROBLEMS = 20_000  # chains and trees need a few for each atom; only cages need more

_COUNT_BITS = 9  # enough for any count of one row, so that no rows add up to an earlier one
_SMALL = 12  # so few atoms cannot reach the limit, in whatever order they are taken
_JOINS: dict[tuple[PatternTable, int], bool] = {}

Solution = tuple[int, tuple[Match, ...]]  # a cost, and its matches


def best_cover(molecule: Molecule, table: PatternTable) -> Partition:
    """The best cover; where there is none, `left_over` holds the atoms to blame."""
    candidates = table.candidates(molecule)
    nobody = len(table.patterns)
    singles = [atom.first for atom in candidates]
    if hopeless := [
        index
        for index, atom in enumerate(candidates)
        if atom.first == nobody and not atom.possible and not _can_join(molecule, index, table)
    ]:
        return Partition([], hopeless)
    claims: dict[int, list[Match]] = {}
    for row in {row for atom in candidates for row in atom.possible}:
        for atoms in table.patterns[row].search(molecule):
            for atom in atoms:
                claims.setdefault(atom, []).append((row, atoms))
    matches: list[Match] = [
        (row, (atom,)) for atom, row in enumerate(singles) if atom not in claims
    ]
    if left_over := [atom for row, (atom,) in matches if row == nobody]:
        return Partition([], left_over)
    contested = {
        atom for rivals in claims.values() if len(rivals) > 1 for m in rivals for atom in m[1]
    }
    matches += {rivals[0] for atom, rivals in claims.items() if atom not in contested}
    if contested:
        search = _Search(molecule, contested, claims, singles, nobody)
        return search.complete(matches)
    return Partition(matches, [])


def _can_join(molecule: Molecule, index: int, table: PatternTable) -> bool:
    """Whether an atom is of a type that some group takes in. This saves most searches that fail."""
    key = table, int(molecule.type_hashes[index])
    if key not in _JOINS:
        atom = molecule.mol.GetAtomWithIdx(index)
        _JOINS[key] = any(
            pattern.query.GetAtomWithIdx(member).Match(atom)
            for pattern in table.patterns
            for member in pattern.owned
            if member
        )
    return _JOINS[key]


class _Search:
    """Dynamic programming over sets of atoms, held as bits, split wherever no match joins them."""

    def __init__(
        self,
        molecule: Molecule,
        contested: set[int],
        claims: dict[int, list[Match]],
        singles: list[int],
        n_rows: int,
    ) -> None:
        self.atoms = _depth_first(molecule, contested, claims)
        bits = {atom: 1 << place for place, atom in enumerate(self.atoms)}
        self.options: dict[int, list[tuple[int, int, Match]]] = {}
        self.reach: dict[int, int] = {}
        self.solved: dict[int, Solution | None] = {}
        one_group = 1 << _COUNT_BITS * (n_rows + 1)
        for atom, bit in bits.items():
            alone = [(singles[atom], (atom,))] if singles[atom] < n_rows else []
            self.options[bit], self.reach[bit] = [], 0
            for row, atoms in claims[atom] + alone:
                mask = sum([bits[member] for member in atoms])
                cost = one_group - (1 << _COUNT_BITS * (n_rows - 1 - row))
                self.options[bit].append((mask, cost, (row, atoms)))
                self.reach[bit] |= mask

    def complete(self, matches: list[Match]) -> Partition:
        """Add the contested atoms' groups to the settled `matches`."""
        left_over = []
        for part in self._parts((1 << len(self.atoms)) - 1):
            if solution := self._solve(part):
                matches += solution[1]
            else:
                left_over += [atom for place, atom in enumerate(self.atoms) if part >> place & 1]
        return Partition(matches, sorted(left_over))

    def _parts(self, remaining: int) -> Iterator[int]:
        while remaining:
            part, frontier = 0, remaining & -remaining
            while frontier:
                bit = frontier & -frontier
                part |= bit
                frontier = (frontier | self.reach[bit] & remaining) & ~part
            yield part
            remaining ^= part

    def _solve(self, part: int) -> Solution | None:
        if part in self.solved:
            return self.solved[part]
        if len(self.solved) > MAX_SUBPROBLEMS:
            raise EstimationError(
                "The groups of this cage overlap in too many ways to choose a cover. "
                "Try another method.",
                sorted(self.atoms),
            )
        best = None
        for mask, cost, match in self.options[part & -part]:
            if mask & part != mask:
                continue
            matches: tuple[Match, ...] = (match,)
            for rest in self._parts(part ^ mask):
                if not (solution := self._solve(rest)):
                    break
                cost += solution[0]
                matches += solution[1]
            else:
                if best is None or cost < best[0]:
                    best = cost, matches
        self.solved[part] = best
        return best


def _depth_first(molecule: Molecule, atoms: set[int], claims: dict[int, list[Match]]) -> list[int]:
    """An order in which what is left of a tree is always a few whole branches."""
    if len(atoms) <= _SMALL:
        return sorted(atoms)
    rank = molecule.ranks.__getitem__
    order: dict[int, None] = {}
    stack = sorted(atoms, key=rank)
    while stack:
        atom = stack.pop()
        if atom not in order:
            order[atom] = None
            stack += sorted({other for _, members in claims[atom] for other in members}, key=rank)
    return list(order)
