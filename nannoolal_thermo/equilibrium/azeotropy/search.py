"""The search for azeotropes, from pairs upwards.

Guesses come from a grid on which liquid and vapour have one composition, and from the azeotropes
of fewer compounds. Where the topological rule shows that one is missing, the grid is made finer.
"""

import math
from collections.abc import Iterator
from itertools import combinations, pairwise
from typing import Any

import numpy as np

from nannoolal_thermo.equilibrium.azeotropy.newton import azeotrope_near
from nannoolal_thermo.equilibrium.azeotropy.singular_points import (
    SingularPoint,
    obeys_topology,
    singular_point,
)
from nannoolal_thermo.equilibrium.specifications import Path, at_vapour_fraction
from nannoolal_thermo.progress import with_progress

_KINDS = np.array([False, True])
_DIVISIONS = {2: (10, 40), 3: (5, 14)}  # of the first grid and of the finer one
Guess = tuple[float, np.ndarray]  # a position along the path, and mole fractions


class Search:
    """At one T or one P. `points` has the pure compounds that boil there, and what is found."""

    def __init__(self, flasher: Any, T: float | None, P: float | None) -> None:
        self.flasher, self.T, self.P, self.N = flasher, T, P, flasher.N
        self.whole = self._path(np.ones(self.N))
        self.points: list[SingularPoint] = []
        self.broken: list[frozenset[int]] = []  # the maps that do not obey the rule
        self._seen: dict[bytes, tuple[float, np.ndarray]] = {}
        self._boiling = np.zeros(self.N)
        for i, zs in enumerate(np.eye(self.N)):
            path = self._path(zs)
            is_liquid = T is None or flasher.constants.Tcs[i] > T
            found = at_vapour_fraction(path, 0.0) if is_liquid else None
            if found and flasher.constants.Tcs[i] > found.T:
                pure = found._replace(
                    betas=np.array([1.0, 0.0]), xs=np.array([zs, zs]), is_vapour=_KINDS
                )
                self.points.append(singular_point(self.whole.model, pure))
                self._boiling[i] = self.position(self.points[-1])
                self._seen[zs.tobytes()] = self._boiling[i], self.points[-1].ln_Ks
        self.liquids = [min(one.members) for one in self.points]

    def _path(self, zs: np.ndarray) -> Path:
        model, feed = self.flasher.feed((zs / zs.sum()).tolist())
        return Path(model, feed, self.T, self.P)

    def position(self, point: SingularPoint) -> float:
        return math.log(point.phases.T if self.T is None else point.phases.P)

    def _balanced(self, zs: np.ndarray) -> tuple[float, np.ndarray]:
        """Where a liquid and a vapour of these fractions have the same G, and their ln K there."""
        if (key := zs.tobytes()) not in self._seen:
            path, position, rows = self.whole, float(zs @ self._boiling), np.array([zs, zs])
            for _ in range(8):
                T, P = path.conditions(position)
                ln_Ks = np.subtract(*path.model.ln_phis(T, P, rows, _KINDS))
                rates = path.model.ln_Psat_slopes(T) if self.T is None else -np.ones(self.N)
                step = min(max(-(zs @ ln_Ks) / (zs @ rates) / path.stride, -2.0), 2.0) * path.stride
                position = path.clip(position + step)
                if abs(step / path.stride) < 0.1:
                    break
            self._seen[key] = position, ln_Ks + rates * step
        return self._seen[key]

    def _cells(self, among: tuple[int, ...], count: int) -> Iterator[np.ndarray]:
        """The corners of a pair's intervals, or of a ternary's triangles."""
        vertices = np.eye(self.N)[list(among)]
        if len(among) == 2:
            xs = np.sin(np.linspace(0, np.pi / 2, count + 1)) ** 2
            yield from map(np.array, pairwise(np.column_stack([xs, 1 - xs]) @ vertices))
            return
        for a, b in ((i, j) for i in range(count) for j in range(count - i)):
            for corner in [(a, b), (a + 1, b + 1)][: 1 + (a + b + 1 < count)]:
                corners = [(*c, count - sum(c)) for c in (corner, (a + 1, b), (a, b + 1))]
                yield np.array(corners) / count @ vertices

    def _from_grid(self, among: tuple[int, ...], count: int) -> Iterator[Guess]:
        """Where the K values, taken as linear in a cell, are all equal."""
        for corners in self._cells(among, count):
            positions, ln_Ks = zip(*map(self._balanced, corners), strict=True)
            matrix = np.array(ln_Ks).T[list(among)]
            matrix[1:] -= matrix[0]
            matrix[0] = 1.0
            if np.linalg.det(matrix):
                weights = np.linalg.inv(matrix)[:, 0]
                if weights.min() > -0.15 * (len(among) - 2):
                    weights = np.maximum(weights, 0.02) / np.maximum(weights, 0.02).sum()
                    yield float(weights @ positions), weights @ corners

    def _from_faces(self, among: tuple[int, ...], shares: tuple[float, ...]) -> Iterator[Guess]:
        """The azeotropes that lack one of the compounds, with some of that added."""
        for one in list(self.points):
            lacking = list(set(among) - one.members)
            if len(lacking) == 1 and len(one.members) == len(among) - 1:
                for share in shares:
                    zs = (1 - share) * one.zs + share * np.eye(self.N)[lacking[0]]
                    yield self.position(one), zs

    def _try(self, guesses: Iterator[Guess]) -> None:
        for position, zs in guesses:
            path = self._path(zs)
            if found := azeotrope_near(path, position, path.zs):
                found = found._replace(xs=path.model.widen(found.xs))
                y = found.xs[-1]
                if not any(np.allclose(one.zs, y, 1e-3, 0.0) for one in self.points):
                    self.points.append(singular_point(self.whole.model, found))

    def _within(self, among: tuple[int, ...]) -> None:
        members, (coarse, fine) = frozenset(among), _DIVISIONS.get(len(among), (0, 0))
        if coarse:
            self._try(self._from_grid(among, coarse))
        is_split = any(one.n_liquids > 1 and one.members < members for one in self.points)
        if len(among) > 3 or (len(among) == 3 and is_split):
            self._try(self._from_faces(among, (0.15,)))
        if not obeys_topology(self.points, members):
            self._try(self._from_faces(among, (0.01, 0.06, 0.35, 0.6)))
        if fine and not obeys_topology(self.points, members):
            self._try(self._from_grid(among, fine))
        if not obeys_topology(self.points, members):
            self.broken.append(members)

    def run(self, show_progress: bool = True) -> "Search":
        """Look within every subset of the compounds."""
        sizes = range(2, len(self.liquids) + 1)
        subsets = [among for size in sizes for among in combinations(self.liquids, size)]
        for among in with_progress(subsets, "mixture") if show_progress else subsets:
            self._within(among)
        return self

    @property
    def azeotropes(self) -> list[SingularPoint]:
        """The one that boils most readily comes first."""
        found = [one for one in self.points if len(one.members) > 1]
        return sorted(found, key=lambda one: (one.phases.T, -one.phases.P))
