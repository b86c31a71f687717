"""Fit an equation to our activity model: its bubble pressures, vapours and liquid split."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.optimize import least_squares, minimize_scalar
from scipy.special import expit

from nannoolal_thermo.equilibrium.binary.equations import Equation, LocalComposition, Parameters
from nannoolal_thermo.equilibrium.binary.liquid_grid import (
    EVEN,
    FRACTIONS,
    LN_FRACTIONS,
    LOGITS,
    Liquid,
    equilibrium,
    interpolation,
    stability,
)
from nannoolal_thermo.properties.curves import Floats

_SCORED = np.abs(LOGITS) <= 4.0  # 2 to 98 mol%
_DILUTE = np.abs(LOGITS) == LOGITS[-1]
_WRONG_SPLIT, _SECOND_GAP = 1.0, 20.0  # the costs of one temperature with such a fault
_BINODAL_WEIGHT = 0.12  # of an error in ln(x1/x2), beside one in ln P
_COLDEST_WEIGHT = 4.0  # a decanter works at the cold end of the range
_CHECKED = np.linspace(-0.25, 1.25, 13)  # shares of the range of T, for a second gap


def pressure_errors(equation: Equation, fitted: Liquid, ours: Liquid, Psat: Floats) -> Floats:
    """Relative errors in bubble pressure, at each temperature and 5 to 95 mol%."""
    ratio = fitted.bubble_pressures(equation.vapour_pressures(Psat)) / ours.bubble_pressures(Psat)
    x = np.linspace(0.05, 0.95, 19)
    return np.abs([np.interp(x, FRACTIONS[0, _SCORED], row[_SCORED]) - 1 for row in ratio])


def has_two_gaps(equation: Equation, parameters: Parameters) -> bool:
    """Anywhere in the range of T, or a little beyond it."""
    wider = equation.at(equation.T[0, 0] + _CHECKED * max(np.ptp(equation.T), 40.0))
    return bool((equilibrium(wider.ln_gammas(parameters)).n_gaps > 1).any())


def regress(
    equation: LocalComposition, ours: Liquid, Psat: Floats, a: Sequence[float] | None = None
) -> Parameters:
    """The best of several starts; one with the right number of liquids beats any other.

    With `a`, the terms aij and aji are fixed at those values.
    """
    objective = _Objective(equation, ours, Psat)
    free = [k for k in range(len(equation.damping)) if a is None or k not in (2, 3)]

    def whole(values: Floats) -> Floats:
        return values if a is None else np.insert(values, 2, a)

    def fitted(start: Sequence[float], bounds: Floats) -> tuple[float, bool, Parameters]:
        first, limits = np.clip(start, *bounds)[free], bounds[:, free]
        fit = least_squares(
            lambda v: objective(whole(v)), first, bounds=limits, ftol=1e-5, max_nfev=80
        )
        parameters = equation.parameters(whole(fit.x))
        wrong = equilibrium(equation.ln_gammas(parameters)).splits != ours.splits
        is_double = equation.can_split and has_two_gaps(equation, parameters)
        cost = fit.cost + _WRONG_SPLIT * objective.by_T @ wrong + _SECOND_GAP * is_double
        return cost, is_double, parameters

    found = [fitted(start, np.array(equation.bounds)) for start in equation.starts]
    for bounds in equation.safer_bounds:
        if any(is_double for _, is_double, _ in found):
            found = [one for one in found if not one[1]]
            found += [fitted(start, np.array(bounds)) for start in equation.starts]
    return min(found, key=lambda one: one[0])[2]


def best_kij(
    ln_gammas: Callable[[float], Floats], theirs: Floats, ours: Liquid, Psat: Floats, grid: Floats
) -> tuple[float, float]:
    """With its cost, for an equation of state with these ln gamma and vapour pressures.

    One number cannot hold both solubilities of a split, so it holds the greater.
    """
    ln_P = np.log(ours.bubble_pressures(Psat))
    ends = np.array([ours.ln_gammas[0, :, 0], ours.ln_gammas[1, :, -1]])
    more_soluble = int(ends.mean(axis=1).argmin())

    def cost(kij: float) -> float:
        liquid = equilibrium(ln_gammas(kij))
        misfit = np.log(liquid.bubble_pressures(theirs)) - ln_P
        dilute = liquid.ln_gammas[more_soluble, :, -more_soluble] - ends[more_soluble]
        # A split that is not there misleads more than a pressure that is a little low.
        invented = (
            np.maximum(0.02 - stability(liquid.ln_gammas).min(axis=-1), 0) * ~ours.splits
        ) ** 2
        total = (misfit**2 * EVEN).sum() + 0.05 * (dilute**2 * ours.splits).sum()
        return float(total + 100 * invented.sum())

    return (kij := least_kij(cost, grid)), cost(kij)


def least_kij(cost: Callable[[float], float], grid: Floats) -> float:
    """The kij of least cost. The grid comes first, since the cost can have several minima."""
    nearest, step = min(grid.tolist(), key=cost), grid[1] - grid[0]
    best = minimize_scalar(cost, bounds=(nearest - step, nearest + step), options={"xatol": 1e-4})
    return round(float(best.x), 4)


class _Objective:
    def __init__(self, equation: LocalComposition, ours: Liquid, Psat: Floats) -> None:
        self.equation, self.ours, self.Psat = equation, ours, Psat
        self.least_stability = stability(ours.ln_gammas).min(axis=-1)
        self.by_T = np.append(_COLDEST_WEIGHT, np.ones(len(ours.in_gap) - 1))
        if not equation.can_split:
            # The nearest that one liquid can come is a flat pressure across the gap.
            self.ln_P = np.log(ours.bubble_pressures(Psat))
            self.pressure_weights = np.sqrt(EVEN)
            self.gamma_weights = np.sqrt(0.01 * (EVEN + 0.05 * _DILUTE)) * ~ours.in_gap
            return
        # A gap's compositions do not exist, so most of its weight goes to its two phases.
        gap = (ours.in_gap * EVEN).sum(axis=-1, keepdims=True)
        share = np.where(ours.in_gap, 0.005, 1.0) * EVEN
        self.responses = np.zeros((len(gap), 2, 2, len(LOGITS)))
        for k in np.flatnonzero(ours.splits):
            ends = ours.binodal(k)
            share[k] += interpolation(ends).sum(axis=0) * gap[k] / 2
            self.responses[k] = (
                self.by_T[k] * _BINODAL_WEIGHT * _responses(ours.ln_gammas[:, k], ends)
            )
        self.ln_P = np.log(self._pressures(ours.ln_gammas, Psat))
        self.pressure_weights = np.sqrt(share)
        self.gamma_weights = np.sqrt(0.1 * (share + 0.05 * _DILUTE * ~ours.splits[:, None]))

    @staticmethod
    def _pressures(ln_gammas: Floats, Psat: Floats) -> Floats:
        return (FRACTIONS[:, None, :] * np.exp(np.clip(ln_gammas, -200, 200)) * Psat).sum(axis=0)

    def __call__(self, unknowns: Floats) -> Floats:
        ln_gammas = self.equation.ln_gammas(self.equation.parameters(unknowns))
        residuals = [
            (np.log(self._pressures(ln_gammas, self.Psat)) - self.ln_P) * self.pressure_weights,
            (ln_gammas - self.ours.ln_gammas) * self.gamma_weights,
            unknowns * self.equation.damping,
        ]
        if self.equation.can_split:
            residuals += self._split_residuals(stability(ln_gammas))
            ln_a = ln_gammas + LN_FRACTIONS[:, None]
            residuals.append(np.einsum("tecx,ctx->te", self.responses, ln_a))
        return np.concatenate([part.ravel() for part in residuals])

    def _split_residuals(self, found: Floats) -> list[Floats]:
        """Nothing while the least stability has the sign of ours, and no hump parts two dips."""
        ours, fitted = self.least_stability, found.min(axis=-1)
        margin = np.clip(np.abs(ours), 0.004, 0.03)
        before = np.minimum.accumulate(found, axis=-1)
        after = np.minimum.accumulate(found[:, ::-1], axis=-1)[:, ::-1]
        hump = np.minimum(found, -np.maximum(before, after)).max(axis=-1).clip(0)
        return [5.0 * self.by_T * np.maximum(margin - np.sign(ours) * fitted, 0.0), 3.0 * hump]


def _responses(ln_gammas: Floats, ends: Floats) -> Floats:
    """[end, compound, composition]: from ln(activity) to the errors in a gap's two ends."""
    weights, xs = interpolation(ends), expit(np.array([ends, -ends]).T)
    stiffness = np.interp(ends, (LOGITS[1:] + LOGITS[:-1]) / 2, stability(ln_gammas))
    scale = np.maximum(stiffness * (xs[1, 0] - xs[0, 0]), 0.15)
    return (xs[::-1] / scale[:, None])[..., None] * (weights[1] - weights[0])
