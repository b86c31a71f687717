"""Mixtures under Peng and Robinson's equation: for both phases, or for a vapour alone."""

import math
from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from nannoolal_thermo.compiled.kernels import Matrix, Vector, kernel
from nannoolal_thermo.phases import dimers
from nannoolal_thermo.phases.fluids import Fluid, PureFluids
from nannoolal_thermo.phases.peng_robinson import ROOT_NUMBERS, Residual, Root, on_root, residual
from nannoolal_thermo.properties import R


class State(NamedTuple):
    """A phase's ln phi, their slopes by the amounts in one mole if asked for, and its root."""

    ln_phis: np.ndarray
    slopes: np.ndarray | None
    root: Residual


@kernel
def _phase(
    matrix: Matrix,
    bs: Vector,
    shifts: Vector,
    x: Vector,
    P: float,
    RT: float,
    root: int,
    slopes: bool,
) -> tuple[np.ndarray, np.ndarray, tuple]:
    """ln phi, its slopes if wanted, and the `Residual`. `matrix` and `shifts` are over RT."""
    b = float(x @ bs)
    partial = matrix @ x / b
    alpha = float(x @ partial)
    state = on_root(alpha, b * P / RT, root)
    g, g_a, g_b, g_aa, g_ab, g_bb, _, _ = state
    # How ln b and alpha change with each amount.
    sizes = bs / b - 1
    pulls = 2 * (partial - alpha) - alpha * sizes
    ln_phis = g + g_a * pulls + g_b * sizes - P * shifts
    if not slopes:
        return ln_phis, matrix, state
    half = (
        pulls[:, None] * (g_aa / 2 * pulls + (g_ab - g_a) * sizes)
        + sizes[:, None] * ((g_bb - g_b) / 2 * sizes)
        + g_a * (matrix / b - (2 * partial - alpha))
    )
    return ln_phis, half + half.T, state


@kernel
def _parts(dispersive: Vector, ln_a: Vector, ln_boost: Vector) -> tuple[np.ndarray, ...]:
    """A vapour's sqrt d and sqrt p; a; and the matrix a_ij."""
    d, a = dispersive * np.exp(ln_a), np.exp(ln_a + ln_boost)
    # The floor keeps the root smooth where a nonpolar compound's boost ends.
    d, p = np.sqrt(d), np.sqrt(np.maximum(a - d, 0.0) + 1e-3 * d)
    return d, p, a, d[:, None] * d + p[:, None] * p


class CubicMixture(ABC):
    """a = sum x_i x_j a_ij and b = sum x_i b_i, with a volume translation."""

    def __init__(self, fluids: list[Fluid]) -> None:
        self.pure = PureFluids(fluids)
        self._last: tuple[float, np.ndarray, np.ndarray] | None = None

    @abstractmethod
    def attractions(self, T: float) -> np.ndarray:
        """The matrix a_ij."""

    @abstractmethod
    def _attraction_slope(self, T: float, x: np.ndarray) -> float:
        """The mixture's da/d(ln T)."""

    def _over_RT(self, T: float) -> tuple[np.ndarray, np.ndarray]:
        last = self._last
        if last is None or last[0] != T:
            RT = R * T
            last = self._last = T, self.attractions(T) / RT, self.pure.at(T)[0].shift / RT
        return last[1:]

    def state(self, T: float, P: float, x: np.ndarray, root: Root, slopes: bool = False) -> State:
        """One phase."""
        matrix, shifts = self._over_RT(T)
        x, number = np.ascontiguousarray(x, float), ROOT_NUMBERS[root]
        ln_phis, rates, g = _phase(matrix, self.pure.bs, shifts, x, P, R * T, number, slopes)
        return State(ln_phis, rates if slopes else None, Residual(*g))

    def departures(self, T: float, P: float, x: np.ndarray, root: Root) -> tuple[float, float]:
        """H less the ideal gas's, and V."""
        now, slopes = self.pure.at(T)
        b, RT, shift = float(x @ self.pure.bs), R * T, float(x @ now.shift)
        alpha = float(x @ self._over_RT(T)[0] @ x) / b
        g = residual(alpha, b * P / RT, root)
        H = RT * (g.b + g.a * alpha) - g.a * self._attraction_slope(T, x) / b
        V = RT / P * (1 + g.b) if root == "gas" else b / g.packing
        return H + P * (float(x @ slopes.shift) - shift), V - shift


class Vapour(CubicMixture):
    """The vapour over an activity model's liquid.

    Each a is the sum of a dispersive part d and a polar part p, and a_ij = sqrt(d_i d_j) +
    sqrt(p_i p_j). Carboxylic acids also form dimers.
    """

    def __init__(self, fluids: list[Fluid]) -> None:
        super().__init__(fluids)
        self._dispersive = np.array([1.0 - fluid["polar_share"] for fluid in fluids])
        self.has_acid = any(fluid["dimer"] for fluid in fluids)
        self._is_acid = np.array([bool(fluid["dimer"]) for fluid in fluids])
        self._A, self._B = np.transpose([fluid["dimer"] or [0.0, 0.0] for fluid in fluids])

    def _parts(self, T: float) -> tuple[np.ndarray, ...]:
        now = self.pure.at(T)[0]
        return _parts(self._dispersive, now.ln_a, now.ln_boost)

    def attractions(self, T: float) -> np.ndarray:
        return self._parts(T)[3]

    def _attraction_slope(self, T: float, x: np.ndarray) -> float:
        slopes, (d, p, a, _) = self.pure.at(T)[1], self._parts(T)
        of_p = (p * slopes.ln_a + a * (a > d * d) * slopes.ln_boost / p) @ x
        return float((x @ d) * (x @ (d * slopes.ln_a)) + (x @ p) * of_p)

    def low_pressures(self, T: float, ln_fugacities: np.ndarray) -> np.ndarray:
        """ln P of each pure vapour with this fugacity, if it were ideal but for its dimers."""
        if not self.has_acid:
            return ln_fugacities
        return ln_fugacities + self._is_acid * np.logaddexp(
            0, self._A + self._B / T + ln_fugacities
        )

    def _strengths(self, T: float, P: float) -> np.ndarray:
        ln_P = math.log(dimers.felt_pressure(P)[0])
        return self._is_acid * np.exp(np.minimum(self._A + self._B / T + ln_P, 300.0) / 2)

    def state(
        self, T: float, P: float, x: np.ndarray, root: Root = "gas", slopes: bool = False
    ) -> State:
        found = super().state(T, P, x, root, slopes)
        if not self.has_acid:
            return found
        w = dimers.extent(ts := self._strengths(T, P), x)
        total = None if found.slopes is None else found.slopes + dimers.slopes(ts, x, w)
        return State(found.ln_phis + dimers.ln_phis(ts, w), total, found.root)

    def departures(
        self, T: float, P: float, x: np.ndarray, root: Root = "gas"
    ) -> tuple[float, float]:
        H, V = super().departures(T, P, x, root)
        if not self.has_acid:
            return H, V
        w = dimers.extent(ts := self._strengths(T, P), x)
        pairs = x * ts * w / (1 + 2 * w * ts)
        saved = R * T / P * float(pairs.sum()) * dimers.felt_pressure(P)[1]
        return H - R * float(pairs @ self._B), V - saved


def kij_terms(T: float | np.ndarray, middles: np.ndarray) -> np.ndarray:
    """What kij is linear in, along the first axis. They level off far from the middle."""
    t = np.tanh(np.log(T / middles) / 0.7)
    return np.array([np.ones_like(t), t, t * t])


class EquationOfState(CubicMixture):
    """One equation for every phase, with a_ij = (1 - kij) sqrt(a_i a_j).

    `interactions` has the matrix of the pairs' middle temperatures, and then one of coefficients
    for each of the `kij_terms`.
    """

    def __init__(self, fluids: list[Fluid], interactions: list[list[list[float]]]) -> None:
        super().__init__(fluids)
        self._middles, self._coefficients = np.array(interactions[0]), np.array(interactions[1:4])

    def kijs(self, T: float) -> np.ndarray:
        """The matrix at one temperature."""
        return (kij_terms(T, self._middles) * self._coefficients).sum(axis=0)

    def attractions(self, T: float) -> np.ndarray:
        roots = np.exp(self.pure.at(T)[0].ln_a / 2)
        return (1 - self.kijs(T)) * roots[:, None] * roots

    def _attraction_slope(self, T: float, x: np.ndarray) -> float:
        now, slopes = self.pure.at(T)
        _, t, square = kij_terms(T, self._middles)
        rates = (self._coefficients[1] + 2 * t * self._coefficients[2]) * (1 - square) / 0.7
        weighted = x * np.exp(now.ln_a / 2)
        own = R * T * (x * slopes.ln_a) @ self._over_RT(T)[0] @ x
        return float(own - weighted @ rates @ weighted)
