"""Flashes in which the temperature or the pressure is unknown.

Each is a bracketed search over flashes at given T and P. Where the specified quantity jumps, as
when a pure compound, an azeotrope or two liquids boil, the lever rule joins the two sides.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np
from scipy.optimize import brentq

from nannoolal_thermo.equilibrium.phase_split import Barred, Phases, split
from nannoolal_thermo.errors import EstimationError
from nannoolal_thermo.phases.fugacities import CubicFugacities, Fugacities
from nannoolal_thermo.properties.conditions import P_RANGE, T_RANGE

_JUMP_WIDTH = 2e-9  # relative
_DENSE = 1.5e6  # Pa


class Path:
    """The states of one feed at a fixed T or P, along the logarithm of the other."""

    def __init__(self, model: Fugacities, zs: np.ndarray, T: float | None, P: float | None) -> None:
        self.model, self.zs, self.T, self.P = model, zs, T, P
        self.low, self.high = np.log(T_RANGE if T is None else P_RANGE).tolist()
        if T is None:
            # Colder, the heaviest compound is long frozen, and the only liquid a condensed gas.
            Tcs = [model.liquid.constants.Tcs[i] or math.inf for i in model.present]
            self.low = math.log(min(max(0.17 * max(Tcs), T_RANGE[0]), 110.0))
        elif model.is_one_equation:
            self.low = math.log(1e-25)  # thermo finds no roots far below it
        # A step of this size changes a vapour pressure, or the pressure, about e-fold.
        self.stride = 0.08 if T is None else -1.0

    def conditions(self, position: float) -> tuple[float, float]:
        unknown = math.exp(position)
        return self.T or unknown, self.P or unknown

    def split(self, position: float, barred: Barred = None) -> Phases:
        return split(self.model, *self.conditions(position), self.zs, barred)

    def clip(self, position: float) -> float:
        return min(max(position, self.low), self.high)

    def ideal_position(self, VF: float) -> float:
        """Where an ideal solution has this vapour fraction, or the nearest end of the range."""

        def imbalance(position: float) -> float:
            T, P = self.conditions(position)
            return _imbalance(self.zs, self.model.ln_Psats(T) - math.log(P), VF)[0]

        position = math.log(350.0 if self.T is None else 1e5)
        gap = imbalance(position)
        while True:
            following = self.clip(position - math.copysign(4.0, gap) * self.stride)
            if following == position:
                return position
            if gap * imbalance(following) <= 0:
                return brentq(imbalance, position, following, xtol=1e-3)
            position = following


def _imbalance(zs: np.ndarray, ln_Ks: np.ndarray, VF: float) -> tuple[float, np.ndarray]:
    """ln(sum y / sum x), and the liquid and vapour, for K values and a vapour fraction."""
    Ks = np.exp(np.minimum(np.maximum(ln_Ks, -230.0), 230.0))
    liquid = zs / (1 - VF + VF * Ks)
    both = np.array([liquid, liquid * Ks])
    sums = both.sum(axis=1)
    return math.log(sums[1] / sums[0]), both / sums[:, None]


def at_vapour_fraction(path: Path, VF: float) -> Phases | None:
    """The state with this vapour fraction, or None if there is none."""
    start = path.ideal_position(VF)
    found = None
    with suppress(EstimationError):  # a state on the way may be too near a critical point to solve
        found = _from_ideal_solution(path, VF, start)
        found = found if found and _is_reproduced(path, found) else None
    return found or _from_inside_envelope(path, VF, start)


def _is_reproduced(path: Path, found: Phases) -> bool:
    """Whether a flash at its T and P agrees. A dense vapour can balance at two densities."""
    if path.model.is_one_equation or found.P < _DENSE or len(path.zs) == 1:
        return True
    position = math.log(found.T if path.T is None else found.P)
    shares = [path.split(position + side * 1e-6).VF for side in (-1, 1)]
    return min(shares) - 1e-3 < found.VF < max(shares) + 1e-3


def _from_inside_envelope(path: Path, VF: float, start: float) -> Phases | None:
    """Near a critical point a single phase is no sign of which way to go, so start from two."""

    def share(position: float) -> tuple[float, Phases] | None:
        try:
            phases = path.split(position)
        except EstimationError:
            return None
        kinds = phases.is_vapour[phases.betas > 0]
        return (phases.VF - VF, phases) if kinds.sum() == 1 < len(kinds) else None

    if len(path.zs) == 1:
        return None
    positions = [start + path.stride * k / 6 for k in sorted(range(-18, 19), key=abs)]
    if isinstance(model := path.model, CubicFugacities):
        # However narrow the envelope, it holds the point where the feed has the critical density.
        ends = [path.clip(start + path.stride * k) for k in (-5, 5)]
        rarities = [model.rarity(*path.conditions(end), path.zs) for end in ends]
        if rarities[0] * rarities[1] < 0:
            densest = brentq(
                lambda at: model.rarity(*path.conditions(at), path.zs), *ends, xtol=1e-7
            )
            positions.insert(0, densest)
    seeds = ((at, share(at)) for at in positions if path.low < at < path.high)
    inside, found = next(((at, one) for at, one in seeds if one), (0.0, None))
    if found is None:
        return None
    step, is_bracketed = -math.copysign(1.0, found[0]) * path.stride / 8, False
    while abs(step) > 1e-11 and abs(found[0]) > 1e-9 and path.low < inside + step < path.high:
        following = share(inside + step)
        if following and following[0] * found[0] >= 0:
            inside, found = inside + step, following
        else:
            is_bracketed = True
        step /= 2 if is_bracketed else 1
    last = found[1].rows(found[1].betas > 0)
    is_real = model.is_one_equation or model.are_distinct(last.T, last.P, last.xs, last.is_vapour)
    return last if is_real and abs(found[0]) < 1e-4 else None


def _from_ideal_solution(path: Path, VF: float, start: float) -> Phases | None:
    found = _one_liquid(path, VF, start)
    if found is not None:
        check = split(path.model, found.T, found.P, found.xs[0], barred="vapour")
        if np.count_nonzero(check.betas) == 1:
            return found
        start = math.log(found.T if path.T is None else found.P)
    barred: Barred = None
    if not path.model.is_one_equation and VF in (0, 1):
        barred = "liquid" if VF else "vapour"

    def excess(phases: Phases) -> float:
        """The vapour fraction less its target, continued past 0 and 1 by the trial phases."""
        has_vapour = phases.is_vapour[phases.betas > 0]
        if has_vapour.any() and not has_vapour.all():
            return phases.VF - VF
        absent = phases.distances[phases.is_vapour != has_vapour[0]]
        distance = absent.min() if len(absent) else 1.0
        return 1 - VF + distance if has_vapour[0] else -VF - distance

    ends = search(path, lambda at: path.split(at, barred), excess, start, path.stride / 4, 1e-9)
    if ends is None:
        return None
    nearest = min(ends, key=lambda end: abs(excess(end)))
    if len(ends) == 1 or barred or (VF in (0, 1) and abs(excess(nearest)) < 1e-6):
        found = _with_incipient_phase(nearest)
    else:
        found = lever(path, ends, lambda end: end.VF - VF)
    return found if path.model.are_distinct(found.T, found.P, found.xs, found.is_vapour) else None


def _one_liquid(path: Path, VF: float, position: float) -> Phases | None:
    """The quick way, for one liquid: substitution of K values with Anderson's acceleration."""
    model, zs, kinds = path.model, path.zs, np.array([False, True])
    T, P = path.conditions(position)
    ln_Ks = model.ln_Psats(T) - math.log(P)
    points, images = [], []
    for _ in range(30):
        T, P = path.conditions(position)
        xs = _imbalance(zs, ln_Ks, VF)[1]
        liquid, vapour = model.ln_phis(T, P, xs, kinds)
        rates = -np.ones(len(zs))
        if path.T is None:
            rates = model.ln_Psat_slopes(T)
        step = _balancing_step(zs, liquid - vapour, rates, VF, 2 * abs(path.stride))
        points.append(np.append(ln_Ks, position / path.stride))
        images.append(np.append(liquid - vapour + rates * step, (position + step) / path.stride))
        misses = np.array(images[-5:]) - points[-5:]
        error = np.abs(misses[-1]).max()
        if error < 1e-9:
            if not model.are_distinct(T, P, xs, kinds):
                return None
            return Phases(T, P, np.array([1 - VF, VF]), xs, kinds, np.zeros(2))
        following = images[-1]
        if len(misses) > 1 and error < 1:
            weights = np.linalg.lstsq((misses[:-1] - misses[-1]).T, -misses[-1], rcond=1e-10)[0]
            leap = weights @ (np.array(images[-5:-1]) - following)
            following = following + leap / max(1.0, np.abs(leap).max())
        ln_Ks, position = following[:-1], following[-1] * path.stride
        if not path.low < position < path.high:
            break
    return None


def _balancing_step(
    zs: np.ndarray, ln_Ks: np.ndarray, rates: np.ndarray, VF: float, longest: float
) -> float:
    """The step along the path at which K values that change at `rates` give the fraction VF."""
    terms = list(zip(zs.tolist(), ln_Ks.tolist(), rates.tolist(), strict=True))

    def imbalance(step: float) -> float:
        liquid = vapour = 0.0
        for z, ln_K, rate in terms:
            K = math.exp(min(max(ln_K + rate * step, -230.0), 230.0))
            x = z / (1 - VF + VF * K)
            liquid, vapour = liquid + x, vapour + K * x
        return math.log(vapour / liquid)

    back, forth = imbalance(-longest), imbalance(longest)
    if back * forth > 0:
        return -math.copysign(longest, forth * rates.sum())
    return brentq(imbalance, -longest, longest, xtol=1e-14)


def _with_incipient_phase(phases: Phases) -> Phases:
    """The phases present, and at a bubble or dew point the one about to form."""
    chosen = phases.betas > 0
    for kind in (phases.is_vapour, ~phases.is_vapour):
        if kind.any() and not (chosen & kind).any():
            chosen[np.where(kind, phases.distances, np.inf).argmin()] = True
    return phases.rows(chosen)


def search(
    path: Path,
    solve: Callable[[float], Phases],
    excess: Callable[[Phases], float],
    start: float,
    step: float,
    tolerance: float,
) -> list[Phases] | None:
    """The state where `excess` is zero, or the two either side of its jump, or None.

    `excess` is expected to rise in the direction of `step`.
    """
    seen: dict[float, tuple[float, Phases]] = {}

    def value(position: float) -> float:
        if position not in seen:
            phases = solve(position)
            gap = excess(phases)
            seen[position] = (gap if abs(gap) > tolerance else 0.0, phases)
        return seen[position][0]

    for a, b in _intervals(path, start, -math.copysign(1.0, value(start)) * step):
        if value(a) * value(b) <= 0:
            root = brentq(value, a, b, xtol=_JUMP_WIDTH, maxiter=200)
            if value(root) == 0:
                return [seen[root][1]]
            other = min(
                (p for p in seen if value(p) * value(root) < 0), key=lambda p: abs(p - root)
            )
            return [seen[root][1], seen[other][1]]
    return None


def _intervals(path: Path, start: float, step: float) -> Iterator[tuple[float, float]]:
    """Ever longer intervals to one end of the range.

    Then to the other end in T, since a gas may dissolve better as it gets hotter.
    """
    for length in (step, -step) if path.T is None else (step,):
        position = start
        while abs((following := path.clip(position + length)) - position) > 0:
            yield position, following
            position = following
            length = math.copysign(min(2 * abs(length), 5 * abs(path.stride)), length)


def lever(path: Path, ends: list[Phases], excess: Callable[[Phases], float]) -> Phases:
    """The blend of two neighbouring states in which `excess`, linear in the amounts, is zero."""
    first, second = (excess(end) for end in ends)
    share = min(max(first / (first - second), 0.0), 1.0) if first != second else 0.0
    amounts: list[float] = []
    xs: list[np.ndarray] = []
    kinds: list[bool] = []
    for weight, end in sorted(zip((1 - share, share), ends, strict=True), key=lambda e: -e[0]):
        known = len(xs)
        for k in np.flatnonzero(end.betas):
            amount, x, kind = weight * end.betas[k], end.xs[k], end.is_vapour[k]
            alike = (
                j
                for j in range(known)
                if kinds[j] == kind and (kind or abs(xs[j] - x).max() < 1e-3)
            )
            if (j := next(alike, None)) is not None:
                amounts[j] += amount
                xs[j] = xs[j] + (x - xs[j]) * (amount / amounts[j] if amount else 0.0)
            elif amount or kind not in kinds:
                amounts.append(amount)
                xs.append(x)
                kinds.append(kind)
    # The ends may also be one state, where the search ran out of digits before `excess` did.
    T, P = (a + share * (b - a) for a, b in zip(ends[0][:2], ends[1][:2], strict=True))
    betas, is_vapour = np.array(amounts), np.array(kinds)
    # A trace compound was shared differently on the two sides, and must be shared anew.
    ln_phis = path.model.ln_phis(T, P, np.array(xs), is_vapour)
    Ks = np.exp(np.maximum(ln_phis.min(axis=0) - ln_phis, -230.0))
    shared = Ks * path.zs / (betas @ Ks)
    return Phases(T, P, betas, shared / shared.sum(axis=1)[:, None], is_vapour, np.zeros(len(xs)))
