"""What the solvers need of a model: fugacity coefficients of many phases at once.

Each class covers only the compounds that are in the feed, whose indices are `present`.
"""

import math
from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import numpy as np
from fluids.constants import R
from thermo import CEOSLiquid

from nannoolal_thermo.activity.excess_gibbs import ln_gammas_and_slopes, ln_gammas_of
from nannoolal_thermo.errors import EstimationError
from nannoolal_thermo.phases.cubic_mixture import Vapour
from nannoolal_thermo.phases.peng_robinson import CRITICAL_PACKING
from nannoolal_thermo.phases.real_phases import CompressibleLiquid, CubicLiquid
from nannoolal_thermo.properties import ATMOSPHERE

_LN_TINY = -600.0
_SQUEEZED = 1e6  # Pa; below it the excess volume is seldom enough of the slopes to steer a step


class Fugacities(ABC):
    """In every method `xs` has a row for each phase, and `is_vapour` says which kind it is."""

    is_one_equation: bool  # for the vapour and the liquids alike
    needs_exact_slopes = False  # as near a plait point; set for the rest of a flash that creeps

    def __init__(self, liquid: Any, present: np.ndarray) -> None:
        self.liquid, self.present = liquid, present
        self.is_whole = len(present) == liquid.N

    def widen(self, xs: np.ndarray) -> np.ndarray:
        """The same rows with zeros for the absent compounds."""
        if self.is_whole:
            return xs
        wide = np.zeros((len(xs), self.liquid.N))
        wide[:, self.present] = xs
        return wide

    def narrow(self, ln_phis: Any, slopes: Any) -> tuple[Any, Any]:
        """One phase's values without the absent compounds."""
        if self.is_whole:
            return ln_phis, slopes
        present = self.present
        return np.asarray(ln_phis)[present], np.asarray(slopes)[present][:, present]

    @abstractmethod
    def ln_Psats(self, T: float) -> np.ndarray:
        """ln(Psat/Pa), continued above Tc. It need only be good enough for a first guess."""

    def ln_Psat_slopes(self, T: float) -> np.ndarray:
        """Their derivatives by ln T, as roughly."""
        return (self.ln_Psats(T * 1.0001) - self.ln_Psats(T)) / 1e-4

    @abstractmethod
    def ln_phis(self, T: float, P: float, xs: np.ndarray, is_vapour: np.ndarray) -> np.ndarray:
        """The logarithms of the fugacity coefficients."""

    @abstractmethod
    def evaluate(
        self, T: float, P: float, xs: np.ndarray, is_vapour: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """ln phi, its slopes by mole numbers, and which phases turned out to be vapours."""

    @abstractmethod
    def starting_phases(
        self, T: float, P: float, zs: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """ln phi of a first liquid and vapour; ln phi of the trial phases; and their kinds."""

    def one_vapour(
        self, T: float, P: float, xs: np.ndarray, is_vapour: np.ndarray, formed: np.ndarray
    ) -> np.ndarray:
        """The phases' kinds, with at most one vapour among those that have formed."""
        return is_vapour

    def are_distinct(self, T: float, P: float, xs: np.ndarray, is_vapour: np.ndarray) -> bool:
        """Whether the vapour and the liquids really are a vapour and liquids."""
        return True


class ActivityFugacities(Fugacities):
    """An ideal gas over a liquid that has an excess Gibbs energy model."""

    is_one_equation = False

    def __init__(self, liquid: Any, present: np.ndarray) -> None:
        super().__init__(liquid, present)
        self._ideal_at: tuple[float, float, np.ndarray] | None = None

    def ln_Psats(self, T: float) -> np.ndarray:
        curves = self.liquid.VaporPressures
        values = [curves[i].T_dependent_property(T) for i in self.present]
        return np.array([math.log(value) if value else _LN_TINY for value in values])

    def _ideal(self, T: float, P: float) -> np.ndarray:
        """ln phi of each pure liquid."""
        if self._ideal_at is None or self._ideal_at[:2] != (T, P):
            values = self.ln_Psats(T) - math.log(P)
            if self.liquid.use_Poynting:
                values += np.log(self.liquid.Poyntings_at(T, P))[self.present]
            self._ideal_at = (T, P, values)
        return self._ideal_at[2]

    def ln_phis(self, T: float, P: float, xs: np.ndarray, is_vapour: np.ndarray) -> np.ndarray:
        values, liquids = np.zeros(xs.shape), (~is_vapour).nonzero()[0]
        if len(liquids):
            values[liquids] = self._of_liquids(T, P, xs.take(liquids, 0))
        return values

    def _of_liquids(self, T: float, P: float, xs: np.ndarray) -> np.ndarray:
        ln_gammas = ln_gammas_of(self.liquid.GibbsExcessModel, T, self.widen(xs))
        return self._own(ln_gammas) + self._ideal(T, P)

    def _with_slopes(self, T: float, P: float, xs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        ln_gammas, slopes = ln_gammas_and_slopes(self.liquid.GibbsExcessModel, T, self.widen(xs))
        return self._own(ln_gammas) + self._ideal(T, P), self._own(slopes)

    def _own(self, wide: np.ndarray) -> np.ndarray:
        """Rows of values, or a stack of slopes, without the absent compounds."""
        for axis in () if self.is_whole else range(1, wide.ndim):
            wide = wide.take(self.present, axis)
        return wide

    def evaluate(
        self, T: float, P: float, xs: np.ndarray, is_vapour: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        m, n = xs.shape
        values, slopes, liquids = np.zeros((m, n)), np.zeros((m, n, n)), (~is_vapour).nonzero()[0]
        if len(liquids):
            values[liquids], slopes[liquids] = self._with_slopes(T, P, xs.take(liquids, 0))
        return values, slopes, is_vapour

    def starting_phases(
        self, T: float, P: float, zs: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        n = len(zs)
        rows, starts = np.zeros((n + 1, n)), np.zeros((2, n))
        rows[0], rows.flat[n :: n + 1] = zs, 1.0
        liquids = self._of_liquids(T, P, rows)
        starts[0] = liquids[0]
        return starts, liquids[1:], np.zeros(n, dtype=bool)


class RealFugacities(ActivityFugacities):
    """A `RealGas` over a `CompressibleLiquid`.

    The one trial vapour starts as an ideal gas. A start as dense as the feed would find a second
    liquid in the vapour's equation, which mixes too readily.
    """

    def __init__(self, liquid: Any, present: np.ndarray, vapour: Vapour) -> None:
        super().__init__(liquid, present)
        self.vapour = vapour
        vapour.pure = liquid.mixture  # the same curves, so each temperature is looked up once

    def ln_Psats(self, T: float) -> np.ndarray:
        return self.vapour.low_pressures(T, self.liquid.mixture.at(T)[0].ln_fugacity)[self.present]

    def ln_Psat_slopes(self, T: float) -> np.ndarray:
        if self.vapour.has_acid:
            return super().ln_Psat_slopes(T)
        return self.liquid.mixture.at(T)[1].ln_fugacity[self.present]

    def _ideal(self, T: float, P: float) -> np.ndarray:
        if self._ideal_at is None or self._ideal_at[:2] != (T, P):
            values = self.liquid.mixture.ln_liquid_fugacities(T, P)[self.present] - math.log(P)
            self._ideal_at = (T, P, values)
        return self._ideal_at[2]

    def _pressed(self, T: float, P: float, xs: np.ndarray) -> np.ndarray:
        return self._own(self.liquid.excess_volume.ln_phis(T, P, self.widen(xs)))

    def _of_liquids(self, T: float, P: float, xs: np.ndarray) -> np.ndarray:
        values = super()._of_liquids(T, P, xs)
        return values if P == ATMOSPHERE else values + self._pressed(T, P, xs)

    def _with_slopes(self, T: float, P: float, xs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        (values, slopes), volume = super()._with_slopes(T, P, xs), self.liquid.excess_volume
        if P < _SQUEEZED and not self.needs_exact_slopes:
            return values if P == ATMOSPHERE else values + self._pressed(T, P, xs), slopes
        more, rates = map(self._own, volume.terms.ln_gammas_and_slopes(T, self.widen(xs)))
        return values + volume.factor(T, P) * more, slopes + volume.factor(T, P) * rates

    def ln_phis(self, T: float, P: float, xs: np.ndarray, is_vapour: np.ndarray) -> np.ndarray:
        values, wide = super().ln_phis(T, P, xs, is_vapour), self.widen(xs)
        for k in is_vapour.nonzero()[0].tolist():
            values[k] = self.vapour.state(T, P, wide[k]).ln_phis[self.present]
        return values

    def evaluate(
        self, T: float, P: float, xs: np.ndarray, is_vapour: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        (values, slopes, _), wide = super().evaluate(T, P, xs, is_vapour), self.widen(xs)
        for k in is_vapour.nonzero()[0].tolist():
            state = self.vapour.state(T, P, wide[k], slopes=True)
            values[k], slopes[k] = self.narrow(state.ln_phis, state.slopes)
        return values, slopes, is_vapour

    def are_distinct(self, T: float, P: float, xs: np.ndarray, is_vapour: np.ndarray) -> bool:
        """Not if the vapour is as dense as a liquid, unless nearly all of it is above its Tc.

        Nor if a liquid is only a gas above its Tc.
        """
        if not is_vapour.any() or len(xs) > len(self.present) + 1:
            return False
        if (self.widen(xs[~is_vapour]) @ (self.vapour.pure.Tcs < T) > 0.95).any():
            return False
        y = self.widen(xs[is_vapour])[0]
        is_thin = self.vapour.state(T, P, y).root.packing < CRITICAL_PACKING
        return bool(is_thin or y @ (self.vapour.pure.Tcs < T) > 0.9)


class _Solved(NamedTuple):
    """One phase of a cubic equation. V/b orders phases by density whatever their molecules."""

    ln_phis: Any
    slopes: Any
    expansion: float
    is_only_root: bool


class CubicFugacities(Fugacities):
    """One cubic equation of state for every phase."""

    is_one_equation = True

    Tcs: np.ndarray
    _critical_ratio: float  # of the critical volume to b

    @abstractmethod
    def _solve(self, T: float, P: float, x: np.ndarray, is_vapour: bool, slopes: bool) -> _Solved:
        """For all the compounds, present or not."""

    def _states(
        self, T: float, P: float, xs: np.ndarray, is_vapour: np.ndarray, slopes: bool = False
    ) -> list[_Solved]:
        rows = zip(self.widen(xs), is_vapour.tolist(), strict=True)
        return [self._solve(T, P, x, kind, slopes) for x, kind in rows]

    def ln_phis(self, T: float, P: float, xs: np.ndarray, is_vapour: np.ndarray) -> np.ndarray:
        return np.array([one.ln_phis for one in self._states(T, P, xs, is_vapour)]).take(
            self.present, 1
        )

    def evaluate(
        self, T: float, P: float, xs: np.ndarray, is_vapour: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        states = self._states(T, P, xs, is_vapour, slopes=True)
        values, slopes = zip(*(self.narrow(*one[:2]) for one in states), strict=True)
        kinds = [
            Tc < T or self._critical_ratio < one.expansion if one.is_only_root else kind
            for one, kind, Tc in zip(states, is_vapour, xs @ self.Tcs, strict=True)
        ]
        return np.array(values), np.array(slopes), np.array(kinds)

    def starting_phases(
        self, T: float, P: float, zs: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        n = len(zs)
        starts = np.array([self.ln_Psats(T) - math.log(P), np.zeros(n)])
        pure = self.ln_phis(T, P, np.eye(n), np.zeros(n, dtype=bool))
        return starts, np.vstack([pure, starts]), np.arange(n + 2) > n

    def _expansions(self, T: float, P: float, xs: np.ndarray, is_vapour: np.ndarray) -> np.ndarray:
        return np.array([one.expansion for one in self._states(T, P, xs, is_vapour)])

    def _is_supercritical(self, T: float, x: np.ndarray) -> bool:
        """Whether a phase is mostly gas above its Tc, and so a vapour however dense."""
        return bool(x @ self.Tcs < T or x @ (self.Tcs < T) > 0.7)

    def rarity(self, T: float, P: float, zs: np.ndarray) -> float:
        """Above zero if the feed, kept as one phase, is less dense than at a critical point."""
        states = self._states(T, P, np.array([zs, zs]), np.array([False, True]))
        stable = min(states, key=lambda one: zs @ np.asarray(one.ln_phis)[self.present])
        return stable.expansion / self._critical_ratio - 1

    def one_vapour(
        self, T: float, P: float, xs: np.ndarray, is_vapour: np.ndarray, formed: np.ndarray
    ) -> np.ndarray:
        if formed.sum() == 1:
            return is_vapour
        expansions = self._expansions(T, P, xs, is_vapour) * formed
        # Near a mixture's critical point the vapour is as dense as a pure liquid near its own.
        lightest = expansions.argmax()
        is_light = expansions[lightest] > 0.6 * self._critical_ratio
        if (is_vapour & formed).any() or is_light or self._is_supercritical(T, xs[lightest]):
            return np.arange(len(xs)) == lightest
        return is_vapour

    def are_distinct(self, T: float, P: float, xs: np.ndarray, is_vapour: np.ndarray) -> bool:
        if is_vapour.all() or not is_vapour.any():
            return False
        expansions = self._expansions(T, P, xs, is_vapour)
        vapour, liquid = expansions[is_vapour].max(), expansions[~is_vapour].max()
        is_gaseous = vapour > 0.5 * self._critical_ratio or self._is_supercritical(
            T, xs[is_vapour][0]
        )
        return bool(vapour > 1.005 * liquid and is_gaseous)


class OwnCubicFugacities(CubicFugacities):
    """Our `EquationOfState`."""

    _critical_ratio = 1 / CRITICAL_PACKING

    def __init__(self, liquid: Any, present: np.ndarray) -> None:
        super().__init__(liquid, present)
        self.Tcs = liquid.mixture.pure.Tcs[present]

    def ln_Psats(self, T: float) -> np.ndarray:
        return self.liquid.mixture.pure.at(T)[0].ln_fugacity[self.present]

    def _solve(self, T: float, P: float, x: np.ndarray, is_vapour: bool, slopes: bool) -> _Solved:
        state = self.liquid.mixture.state(T, P, x, "vapour" if is_vapour else "liquid", slopes)
        return _Solved(state.ln_phis, state.slopes, 1 / state.root.packing, state.root.is_only_root)


class HostCubicFugacities(CubicFugacities):
    """One of thermo's cubic equations."""

    def __init__(self, liquid: Any, present: np.ndarray) -> None:
        super().__init__(liquid, present)
        eos = self._eos = liquid.eos_mix
        self.Tcs, self.Pcs, self.omegas = np.array([eos.Tcs, eos.Pcs, eos.omegas])[:, present]
        self._critical_ratio = eos.Zc / eos.c2

    def ln_Psats(self, T: float) -> np.ndarray:
        """Wilson's estimate."""
        return np.log(self.Pcs) + 5.373 * (1 + self.omegas) * (1 - self.Tcs / T)

    def _solve(self, T: float, P: float, x: np.ndarray, is_vapour: bool, slopes: bool) -> _Solved:
        try:
            eos = self._eos = self._eos.to_TP_zs_fast(T, P, x.tolist(), full_alphas=False)
        except (ValueError, ArithmeticError):
            raise EstimationError(
                f"the equation of state has no solution at {T:.6g} K and {P:.6g} Pa"
            ) from None
        roots = [Z for name in ("Z_l", "Z_g") if (Z := getattr(eos, name, None)) is not None]
        Z = roots[-1 if is_vapour else 0]
        rates = eos.dlnphis_dns(Z) if slopes else None
        return _Solved(
            eos.fugacity_coefficients(Z), rates, Z * R * T / (P * eos.b), len(roots) == 1
        )


def fugacities_of(gas: Any, liquid: Any, present: np.ndarray) -> Fugacities:
    """What suits these two phases."""
    if isinstance(liquid, CompressibleLiquid):
        return RealFugacities(liquid, present, gas.mixture)
    if isinstance(liquid, CubicLiquid):
        return OwnCubicFugacities(liquid, present)
    kind = HostCubicFugacities if isinstance(liquid, CEOSLiquid) else ActivityFugacities
    return kind(liquid, present)
