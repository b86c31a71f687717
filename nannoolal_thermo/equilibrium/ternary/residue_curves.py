"""How the liquid in a still changes as it boils away: dx/ds = (x - y) / |x - y|."""

import math
from collections.abc import Iterator
from itertools import combinations

import numpy as np
from scipy.integrate import solve_ivp

from nannoolal_thermo.equilibrium.azeotropy.search import Search
from nannoolal_thermo.equilibrium.azeotropy.singular_points import SingularPoint
from nannoolal_thermo.equilibrium.liquids import formed
from nannoolal_thermo.equilibrium.specifications import Path

_ALL = frozenset(range(3))
_NEAR = 0.008  # in mole fraction, to a singular point
_STEP = 0.08
_APART = 0.09  # from the curves that there are, for a new one to start


class Still:
    """Three compounds boiling at one pressure, whose singular points have been found."""

    def __init__(self, search: Search) -> None:
        self.search, self.points = search, search.points
        self._position = search.position(self.points[0])

    def boil(self, zs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The liquids and the vapour. Each search starts from the temperature of the last."""
        model, feed = self.search.flasher.feed(zs.tolist())
        path = Path(model, feed, None, self.search.P)
        for _ in range(30):
            T, P = path.conditions(self._position)
            liquids = formed(path.split(self._position, barred="vapour"))
            fugacities = liquids.xs[0] * np.exp(
                model.ln_phis(T, P, liquids.xs[:1], np.array([False]))[0]
            )
            ys, rates = fugacities, model.ln_Psat_slopes(T)
            for _ in range(3):
                ys = fugacities * np.exp(
                    -model.ln_phis(T, P, ys[None] / ys.sum(), np.array([True]))[0]
                )
            step = min(max(-math.log(ys.sum()) * ys.sum() / (ys @ rates), -0.1), 0.1)
            self._position = path.clip(self._position + step)
            if abs(step) < 1e-3:
                break
        ys = ys * np.exp(rates * step)
        return model.widen(liquids.xs), model.widen(ys[None] / ys.sum())[0]

    def _drift(self, zs: np.ndarray) -> np.ndarray:
        zs = np.maximum(zs, 1e-9) / np.maximum(zs, 1e-9).sum()
        return zs - self.boil(zs)[1]

    def _follow(
        self, start: np.ndarray, sense: float, origin: SingularPoint | None = None
    ) -> np.ndarray:
        """Towards higher boiling points if `sense` is 1, as far as a singular point."""
        ends = np.array([one.zs for one in self.points if one is not origin])

        def way_left(zs: np.ndarray) -> float:
            inside = np.maximum(zs, 0.0)  # a step may have crossed an edge
            return float(np.linalg.norm(ends - inside / inside.sum(), axis=1).min())

        def direction(_: float, zs: np.ndarray) -> np.ndarray:
            drift = self._drift(zs)
            speed = min(way_left(zs) / _STEP, 1.0)  # to step over no end
            return sense * speed * drift / (np.linalg.norm(drift) + 1e-9)

        def arrived(_: float, zs: np.ndarray) -> float:
            return way_left(zs) - _NEAR

        arrived.terminal = True  # type: ignore[attr-defined]
        options = {"max_step": _STEP, "atol": 1e-3, "first_step": 0.005, "events": arrived}
        path = solve_ivp(direction, (0, 4), start, "RK23", dense_output=True, **options)
        rows = np.maximum(path.sol(np.linspace(0, path.t[-1], 2 + int(path.t[-1] / 0.012))).T, 0.0)
        nearest = ends[np.linalg.norm(ends - rows[-1], axis=1).argmin()]
        rows = np.vstack([rows, nearest]) if path.status == 1 else rows
        return rows / rows.sum(axis=1, keepdims=True)

    def _ways_out(self, saddle: SingularPoint) -> Iterator[tuple[np.ndarray, float]]:
        """The first point of each boundary that runs inwards from a saddle, and its sense."""
        zs = saddle.zs
        if lacking := list(_ALL - saddle.members):
            yield zs + _NEAR * (np.eye(3)[lacking[0]] - zs), -np.sign(saddle.ln_Ks[lacking[0]])
            return
        size, basis = min(_NEAR, zs.min() / 2), np.eye(3)[:2] - np.eye(3)[2]
        changes = [self._drift(zs + size * one) - self._drift(zs - size * one) for one in basis]
        rates, directions = np.linalg.eig(np.transpose(changes)[:2])
        for rate, direction in zip(rates.real, directions.real.T @ basis, strict=True):
            yield from ((zs + side * size * direction, np.sign(rate)) for side in (1, -1))

    def boundaries(self) -> list[np.ndarray]:
        """The curves that begin or end at a saddle azeotrope, each from its colder end."""
        return [
            np.vstack([one.zs, self._follow(start, sense, one)])[:: int(sense)]
            for one in self.points
            if len(one.members) > 1 and one.stability(_ALL) == "saddle"
            for start, sense in self._ways_out(one)
        ]

    def starts(self) -> list[np.ndarray]:
        """Liquids spread over the triangle, the middle ones first."""
        grid = [np.array([a, b - a, 12 - b]) / 12 for a, b in combinations(range(1, 12), 2)]
        return sorted(grid, key=lambda zs: -zs.prod())

    def curve_through(self, zs: np.ndarray, drawn: list[np.ndarray]) -> np.ndarray | None:
        """From its colder end; None if it would crowd those that are `drawn`."""
        known = np.vstack([*drawn, *(one.zs for one in self.points)])
        if np.linalg.norm(known - zs, axis=1).min() < _APART:
            return None
        return np.vstack([self._follow(zs, -1.0)[::-1], self._follow(zs, 1.0)[1:]])
