"""The fitted terms of the measured pairs, and what they give any pair of their series.

The pairs of two homologous series are one family. Its terms are a smooth function of the two chain
lengths, so the scatter of the measurements cannot make a series zigzag.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from itertools import combinations
from typing import NamedTuple, Protocol

import numpy as np

from nannoolal_thermo.activity.pairs.terms import NODES, SHAPE, Pair

KINDS = (
    "vapour-liquid equilibria",
    "infinite dilution",
    "heats of mixing",
    "liquid-liquid equilibria",
    "solubilities",
    "ternary mixtures",
    "heat capacities",
)
# A term belongs to a series' own groups, and so is diluted by its chain. Most of it lasts along the
# series, but the first members also differ among themselves. Reaches are in ln(chain length).
_DILUTION, _LASTING_REACH, _SHORT_REACH, _SHORT_SHARE = 0.6, 1.2, 0.35, 0.5
_WITHIN_SERIES = 0.006  # two of its members mix more nearly ideally than is usually measured
_NUGGET = 1e-6


class Member(Protocol):
    """A compound and its place in its series."""

    @property
    def smiles(self) -> str: ...
    @property
    def parent(self) -> str: ...
    @property
    def added(self) -> int: ...


def rank(one: Member) -> tuple[str, int, str]:
    """A pair's terms are for its compounds in this order."""
    return one.parent, one.added, one.smiles


def kinship(added: np.ndarray, others: np.ndarray, is_one_series: bool) -> np.ndarray:
    """The covariance of the terms of a family's pairs, each a row of two numbers of CH2 groups."""
    one, other = np.log1p(added / 3)[:, None], np.log1p(others / 3)[None]
    apart, longer = (one - other) ** 2 / 2, one + other
    short = _SHORT_SHARE * np.exp(-apart / _SHORT_REACH**2 - 1.5 * (one**2 + other**2))
    found = np.prod((np.exp(-apart / _LASTING_REACH**2) + short) / (1 + _SHORT_SHARE), axis=-1)
    if is_one_series:  # GE goes with the square of the two members' difference
        unlike = np.tanh(np.diff(one)[..., 0]) * np.tanh(np.diff(other)[..., 0])
        found *= _WITHIN_SERIES * unlike**2
    return found * np.exp(-_DILUTION * longer.sum(axis=-1))


class Found(NamedTuple):
    """A pair's terms, and the kinds of its own measurements: none if it follows its series."""

    pair: Pair
    kinds: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class PairTable:
    """One row for each measured pair, sorted by family. Compounds are places in `names`.

    `kinds` has a bit for each of the `KINDS`. The `solids` have `crystals` of their own: Tm, the
    entropy of fusion, the heat capacity of fusion over it, and the share of the margin that stays.
    A stereoisomer's solid is named by the SMILES, a space and its configuration.
    """

    names: np.ndarray  # SMILES in UTF-8, one to a line
    members: np.ndarray
    parents: np.ndarray
    added: np.ndarray
    coefficients: np.ndarray
    narrowing: np.ndarray
    T_ranges: np.ndarray
    kinds: np.ndarray
    solids: np.ndarray
    crystals: np.ndarray

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, np.ndarray]) -> "PairTable":
        return cls(*(arrays[field.name] for field in fields(cls)))

    def arrays(self) -> dict[str, np.ndarray]:
        """What `from_arrays` takes."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @cached_property
    def _places(self) -> dict[str, int]:
        return {name: i for i, name in enumerate(self.names.tobytes().decode().splitlines())}

    @cached_property
    def _families(self) -> np.ndarray:
        return self.parents @ np.array([len(self._places), 1])

    @cached_property
    def _isomers(self) -> dict[str, dict[str, int]]:
        names, found = list(self._places), defaultdict[str, dict[str, int]](dict)
        for row, place in enumerate(self.solids.tolist()):
            smiles, _, configuration = names[place].partition(" ")
            found[smiles][configuration] = row
        return dict(found)

    def crystals_of(self, smiles: str) -> dict[str, np.ndarray]:
        """The rows of `crystals` of a compound's measured stereoisomers, by their configuration."""
        rows = self._isomers.get(smiles, {})
        return {name: self.crystals[row].astype(float) for name, row in rows.items()}

    def among(self, molecules: Sequence[Member]) -> list[Found]:
        """The terms in a mixture. A compound that is listed again has them at its first place."""
        names = [one.smiles for one in molecules]
        places = sorted({names.index(name) for name in names}, key=lambda i: rank(molecules[i]))
        found = (self._of(molecules, *two) for two in combinations(places, 2))
        return [one for one in found if one]

    def _of(self, molecules: Sequence[Member], i: int, j: int) -> Found | None:
        two = molecules[i], molecules[j]
        first, second = (self._places.get(one.parent) for one in two)
        if first is None or second is None:
            return None
        family = first * len(self._places) + second
        rows = np.arange(*np.searchsorted(self._families, [family, family + 1]))
        if not len(rows):
            return None
        added, own = self.added[rows], np.array([[one.added for one in two]])
        known, alike = np.split(
            kinship(added, np.vstack([added, own]), first == second), [len(rows)], 1
        )
        weights = np.linalg.solve(known + _NUGGET * np.eye(len(rows)), alike)[:, 0]
        coefficients = (weights @ self.coefficients[rows].reshape(len(rows), -1)).reshape(SHAPE)
        members = [self._places.get(one.smiles, -1) for one in two]
        for row in rows[(self.members[rows] == members).all(axis=1)]:
            kinds = tuple(kind for bit, kind in enumerate(KINDS) if self.kinds[row] >> bit & 1)
            low, high = self.T_ranges[row].astype(float).tolist()
            narrowing = self.narrowing[row].astype(float)
            return Found(Pair(i, j, coefficients, narrowing, (low, high)), kinds)
        return Found(Pair(i, j, coefficients, np.ones((2, len(NODES))), (1.0, 1.0)), ())


def span(low: float, high: float) -> str:
    """A range of temperatures, in words."""
    return f"at {low:.0f} K" if high - low < 1 else f"from {low:.0f} to {high:.0f} K"


def described(found: Sequence[Found], labels: Sequence[str]) -> list[str]:
    """For a `source`: each measured pair, with its kinds of data and their range."""
    texts: dict[str, list[str]] = {}
    for (i, j, *_, (low, high)), kinds in sorted(found, key=lambda one: sorted(one.pair[:2])):
        if kinds:
            names = " with ".join(labels[place] for place in sorted((i, j)))
            texts.setdefault(names, []).append(f"{', '.join(kinds)}, {span(low, high)}")
    return [f"{names} ({'; '.join(parts)})" for names, parts in texts.items()]
