"""How much solute a solvent takes up before a second phase appears, for any activity model.

Solute is added along a straight line from the solvent to the pure solute. A phase of composition w
and Gibbs energy g can form where its driving force, sum(w ln a) - g/RT, turns positive. The
crystal and a set of trial liquids are all tested so on a grid, and the first to form is refined.
"""

from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq, root
from scipy.special import expit, logit

from nannoolal_thermo.properties.curves import Floats

# From rows of mole fractions, the solute's first, to rows of ln γ.
LnGammas = Callable[[Floats], Floats]

# ln(x/(1 - x)). Below the second point Henry's law holds, so one long step is exact.
_GRID = np.array([-200, -10, -7, -5.5, -4.5, *np.arange(-3.6, 1.7, 0.45), 2, 3, 5, 8, 30])
_TOWARDS_PURE = np.array([0.02, 0.06, 0.15, 0.3, 0.45, 0.6, 0.75, 0.88, 0.96, 0.995])
_CLOSE = 0.015  # in ln(x/(1 - x)); a parabola over this is good to about 1e-6
_LARGE = 3.0  # ln γ at infinite dilution
_ROUNDING = 1e-7  # a driving force below this is the activity model's own tolerance


class Saturation(NamedTuple):
    """A mole fraction, and what forms there: the pure solute, a second liquid, or nothing."""

    x: float
    beside: Literal["pure", "liquid", "nothing"]


class _Crossing(NamedTuple):
    logit_x: float
    step: int  # the first grid point that is supersaturated
    phase: int  # which of those tested forms


class Dissolution:
    """One solute in one solvent, which may be a mixture, at one temperature.

    Parameters
    ----------
    ln_gammas : callable
        Takes rows of mole fractions, with the solute's first, and returns rows of ln γ.
    solvent : array
        The solvent's own mole fractions, all above zero.

    Examples
    --------
    >>> regular = Dissolution(lambda xs: 3.0 * xs[:, ::-1] ** 2, [1.0])
    >>> round(regular.saturation(np.log(0.1)).x, 4), round(regular.saturation(0.0).x, 4)
    (0.0051, 0.0707)
    """

    def __init__(self, ln_gammas: LnGammas, solvent: ArrayLike) -> None:
        self._ln_gammas = ln_gammas
        self._solvent = np.asarray(solvent, dtype=float)
        # A second liquid takes up a mixed solvent's compounds in other proportions.
        others = _lines_to_pure(self._solvent, np.array([0.3, 0.6, 0.9]))
        lines = [self._line(_GRID), *(self._line(_GRID[8:-1], other) for other in others)]
        self._trials = np.vstack(lines)
        self._trial_ln_gammas = ln_gammas(self._trials)

    def ln_activity(self, x: float, shift: float = 0.0) -> float:
        """ln(x γ) of the solute at mole fraction `x`; `shift` is as for `saturation`."""
        return float(self._ln_activities(self._line(logit([x])), shift)[0, 0])

    def saturation(self, ln_pure: float, shift: float = 0.0) -> Saturation:
        """The least mole fraction at which a second phase forms, or 1.

        `ln_pure` is the logarithm of the activity of the solute's crystal or gas, and zero for a
        liquid. `shift` adds to the solute's ln γ at infinite dilution.
        """
        pure, liquid = self._crossings(ln_pure, shift)
        found = [Saturation(1.0, "nothing")]
        if pure:
            found.append(Saturation(self._refine_pure(pure, ln_pure, shift), "pure"))
        if liquid and not (pure and pure.logit_x < liquid.logit_x - 0.5):
            found.append(Saturation(self._refine_liquid(liquid, shift), "liquid"))
        return min(found)

    def rough_saturation(self, ln_pure: float, shift: float = 0.0) -> float:
        """The mole fraction of `saturation` to a few per cent, without calling the model again."""
        crossings = filter(None, self._crossings(ln_pure, shift))
        return min((float(expit(crossing.logit_x)) for crossing in crossings), default=1.0)

    def solvent_splits(self) -> bool:
        """Whether the solvent by itself is two liquids."""
        if len(self._solvent) == 1:
            return False
        mixtures = np.vstack([self._solvent, _lines_to_pure(self._solvent, _TOWARDS_PURE)])
        ln_gammas = self._ln_gammas(np.pad(mixtures, ((0, 0), (1, 0))))[:, 1:]
        ln_a = np.log(mixtures) + ln_gammas
        return bool((mixtures * (ln_a[0] - ln_a)).sum(axis=1).max() > _ROUNDING)

    def _line(self, logit_x: Floats, solvent: Floats | None = None) -> Floats:
        solvent = self._solvent if solvent is None else solvent
        return np.column_stack([expit(logit_x), np.outer(expit(-logit_x), solvent)])

    def _ln_activities(self, xs: Floats, shift: float) -> Floats:
        return np.log(xs) + self._shifted(xs, self._ln_gammas(xs), shift)

    def _shifted(self, xs: Floats, ln_gammas: Floats, shift: float) -> Floats:
        """With a Margules term; but a large ln γ is lowered by scaling the whole of GE.

        It falls far more quickly with x than that term, which would so invent a second liquid.
        """
        if not shift:
            return ln_gammas
        dilute = max(self._trial_ln_gammas[0, 0], _LARGE)
        scaled = min(max(-shift, 0.0), dilute - _LARGE)
        return (1 - scaled / dilute) * ln_gammas + (shift + scaled) * _margules(xs)

    def _crossings(self, ln_pure: float, shift: float) -> tuple[_Crossing | None, _Crossing | None]:
        """Where on the grid the pure solute first forms, and where a second liquid does."""
        trials = self._trials
        ln_a = np.log(trials) + self._shifted(trials, self._trial_ln_gammas, shift)
        on_line = ln_a[: len(_GRID)]
        pure = _pure_crossing(on_line[:, 0] - ln_pure) if ln_pure < -_ROUNDING else None
        if len(self._solvent) == 1 and (np.diff(on_line[:, 0]) > 0).all():
            return pure, None  # two compounds split only where an activity falls as more is added
        forces = on_line[:-1] @ trials.T - (trials * ln_a).sum(axis=1)
        forces[np.tril_indices(len(forces))] = 0.0  # the line's poorer points are no new phase
        return pure, _first_crossing(forces - _ROUNDING)

    def _refine_pure(self, near: _Crossing, ln_pure: float, shift: float) -> float:
        """A parabola through three close points, which take one call; failing that, a search."""

        def excess(logit_x: ArrayLike) -> Floats:
            return self._ln_activities(self._line(np.ravel(logit_x)), shift)[:, 0] - ln_pure

        below, at, above = excess(near.logit_x + _CLOSE * np.array([-1, 0, 1]))
        slope, bend = (above - below) / 2, (above + below) / 2 - at
        if below < 0 < above or near.step == 0:
            steps = -2 * at / (slope + np.sqrt(slope**2 - 4 * bend * at))
            return float(expit(near.logit_x + _CLOSE * steps))
        bracket = _GRID[near.step - 1 : near.step + 1]
        return float(expit(brentq(lambda logit_x: excess(logit_x)[0], *bracket, xtol=1e-7)))

    def _refine_liquid(self, near: _Crossing, shift: float) -> float:
        """Solve for equal activities in the solution and in a first drop of the second liquid."""

        def residuals(unknowns: Floats) -> Floats:
            amounts = np.exp(unknowns[1:].clip(-300, 5))
            xs = np.vstack([self._line(unknowns[:1].clip(-300, 30)), amounts / amounts.sum()])
            solution, drop = self._ln_activities(xs, shift)
            return np.append(solution - drop, np.log(amounts.sum()))

        start = np.append(near.logit_x, np.log(self._trials[near.phase]))
        start[1:] += residuals(start)[:-1]
        solved = root(residuals, start, options={"xtol": 1e-7, "maxfev": 100})
        x, gap = expit(solved.x[0]), self._line(solved.x[:1]) - np.exp(solved.x[1:].clip(max=5))
        # Near a critical point the two liquids can merge in the solver; the grid's value stands.
        is_split = abs(gap).max() > 0.02 and solved.x[0] < near.logit_x + 0.4
        return float(x if is_split and abs(solved.fun).max() < 1e-5 else expit(near.logit_x))


def _lines_to_pure(solvent: Floats, shares: Floats) -> Floats:
    """Mixtures at these shares of the way from a mixed solvent to each of its compounds."""
    count = len(solvent)
    if count == 1:
        return np.empty((0, 1))
    return (solvent + shares[:, None, None] * (np.eye(count) - solvent)).reshape(-1, count)


def _margules(xs: Floats) -> Floats:
    """ln γ of each compound for gE/RT = x (1 - x), where x is the solute's mole fraction."""
    terms = np.repeat(xs[:, :1] ** 2, xs.shape[1], axis=1)
    terms[:, 0] = (1 - xs[:, 0]) ** 2
    return terms


def _pure_crossing(force: Floats) -> _Crossing | None:
    """Between grid points ln γ is taken as linear in x, as it is in a dilute solution."""
    step = int(np.argmax(force > 0))
    if step == 0:
        return _Crossing(_GRID[0] - force[0], 0, 0) if force[0] > 0 else None
    logit_x, ln_x, share = _SUBDIVISIONS[step - 1]
    before, after = force[step - 1] - ln_x[0], force[step] - ln_x[-1]
    between = np.maximum.accumulate(ln_x + before + share * (after - before))
    return _Crossing(float(np.interp(0.0, between, logit_x)), step, 0)


def _subdivide(start: float, end: float) -> tuple[Floats, Floats, Floats]:
    """Points of one step: ln(x/(1 - x)), ln x, and the share of the step's x that is covered."""
    logit_x = np.linspace(start, end, 24)
    x = expit(logit_x)
    return logit_x, np.log(x), (x - x[0]) / (x[-1] - x[0])


_SUBDIVISIONS = list(map(_subdivide, _GRID[:-1], _GRID[1:]))


def _first_crossing(forces: Floats) -> _Crossing | None:
    """The first zero along the grid (rows) of any trial liquid's driving force (columns)."""
    supersaturated = np.flatnonzero((forces > 0).any(axis=1))
    if not supersaturated.size:
        return None
    step = int(supersaturated[0])
    if step == 0:
        return _Crossing(_GRID[0] - forces[0].max(), 0, int(forces[0].argmax()))
    phases = np.flatnonzero(forces[step] > 0)
    before, after = forces[step - 1, phases], forces[step, phases]
    zeros = _GRID[step - 1] + (_GRID[step] - _GRID[step - 1]) * before / (before - after)
    # A trial liquid close to the solution says least about where the split begins.
    best = int(after.argmax()) if step > 2 else int(zeros.argmin())
    return _Crossing(float(zeros[best]), step, int(phases[best]))
