"""Where three compounds are two liquids or three, by stepping across their tie lines."""

from collections.abc import Callable, Iterator
from itertools import combinations, pairwise

import numpy as np

# From a feed's mole fractions to a row for each of its liquids.
Liquids = Callable[[np.ndarray], np.ndarray]

_LONGEST, _SHORTEST = 0.04, 4e-4  # steps, in mole fraction
_FURTHEST = 0.05  # that a tie line's end may move in one


def _seeds() -> Iterator[np.ndarray]:
    """Feeds on each edge, and then inside, where a region may be an island."""
    for one, other in combinations(np.eye(3), 2):
        yield from (x * one + (1 - x) * other for x in (0.5, 0.25, 0.75, 0.08, 0.92))
    yield from (np.array([a, b, 9 - a - b]) / 9 for a in range(1, 8) for b in range(1, 9 - a))


def _normal(tie: np.ndarray, towards: np.ndarray) -> np.ndarray:
    normal = np.cross(tie[1] - tie[0], np.ones(3))
    return normal / np.linalg.norm(normal) * (1 if normal @ towards >= 0 else -1)


def _is_inside(zs: np.ndarray, corners: np.ndarray) -> bool:
    return bool(
        abs(np.linalg.det(corners)) > 1e-12 and np.linalg.solve(corners.T, zs).min() > -1e-3
    )


class Regions:
    """`bands` are runs of tie lines, [line, end, compound]; `triangles` have three liquids."""

    def __init__(self, liquids: Liquids) -> None:
        self._liquids = liquids
        self.bands: list[np.ndarray] = []
        self.triangles: list[np.ndarray] = []
        for zs in _seeds():
            if not self._covers(zs):
                found = liquids(zs)
                if len(found) == 2:
                    normal = _normal(found, np.array([1.0, 2.0, 4.0]))
                    lines = self._across(found, normal)[::-1] + self._across(found, -normal)[1:]
                    self.bands.append(np.array(lines))
                self._note(found)
                self._leave_triangles()

    def _covers(self, zs: np.ndarray) -> bool:
        cells = [*self.triangles]
        for one, other in (two for band in self.bands for two in pairwise(band)):
            cells += [np.array([*one, other[0]]), np.array([one[1], *other])]
        return any(_is_inside(zs, cell) for cell in cells)

    def _note(self, found: np.ndarray) -> None:
        if len(found) == 3 and not any(
            _is_inside(found.mean(axis=0), one) for one in self.triangles
        ):
            self.triangles.append(found)

    def _leave_triangles(self) -> None:
        """Each side is the last tie line of a band, which may not have been found yet."""
        for corners in self.triangles:
            for k in range(3):
                side = np.delete(corners, k, axis=0)
                normal = _normal(side, side.mean(axis=0) - corners[k])
                ends = [line.mean(axis=0) for band in self.bands for line in band[[0, -1]]]
                if all(np.abs(end - side.mean(axis=0)).max() > 0.01 for end in ends):
                    self.bands.append(np.array(self._across(side, normal)))

    def _across(self, tie: np.ndarray, normal: np.ndarray) -> list[np.ndarray]:
        """From one tie line to an edge, a plait point or a third liquid."""
        lines, step = [tie], _LONGEST
        while step > _SHORTEST and len(lines) < 400:
            last, middle = lines[-1], lines[-1].mean(axis=0)
            normal = _normal(last, normal)
            room = np.divide(middle, -normal, out=np.full(3, np.inf), where=normal < 0)
            if room.min() < 1e-12:
                break
            length = min(step, room.min())
            found = self._liquids(np.where(room <= length, 0.0, middle + length * normal))
            self._note(found)
            if len(found) == 2:
                found = min(found, found[::-1], key=lambda line: np.abs(line - last).sum())
            if len(found) == 2 and (np.abs(found - last).max() < _FURTHEST or step < 4 * _SHORTEST):
                lines.append(found)
                step = min(1.3 * step, _LONGEST)
            else:
                step = length / 2
        return lines
