"""A pair's points as liquids, each with the misfit that its activity coefficients should close."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from nannoolal_thermo.activity.pairs import misfits
from nannoolal_thermo.equilibrium.binary.liquid_grid import FRACTIONS, gap_around
from nannoolal_thermo.equilibrium.own_mixtures.measured_pair import (
    MeasuredPair,
    Measurement,
    both,
    columns,
    has_estimated_Psat,
)
from nannoolal_thermo.equilibrium.solids.fusion import Solid
from nannoolal_thermo.properties import R

# One laboratory's scatter: in ln P, in y, in ln gamma, in HE (J/mol), in ln(activity) between two
# liquids, and in ln x at saturation. The last is how firmly a liquid is kept from splitting.
ERRORS = {
    "P": 0.004, "y": 0.012, "gamma": 0.03, "HE": 8.0, "tie": 0.008, "saturation": 0.03,
    "stability": 0.005,
}  # fmt: skip
_DENSEST = 0.2  # the packing of a vapour near its critical point, which this model does not have
_NEARLY_SPLITS = 0.1


class States(NamedTuple):
    """Rows of one kind. A bound has no `measurements`. With `by_T`, ln gamma is its derivative."""

    kind: str
    measurements: Sequence[Measurement]
    T: np.ndarray
    xs: np.ndarray
    ln_gammas: np.ndarray
    misfit: misfits.Misfit
    by_T: bool = False


def states_of(pair: MeasuredPair, solids: Sequence[Solid | None]) -> list[States]:
    """Everything that the pair's points say of its activity coefficients."""
    found = [*_boiling(pair), *_dilute(pair), *_heats(pair), *_two_liquids(pair)]
    for side, solid in enumerate(solids):
        if solid and (points := pair.solubilities("solid", side)):
            found += _beside_solid(pair, points, side, solid)
    bounds = _single_gap if any(one.kind == "split" for one in found) else _unsplit
    return [*found, *bounds(pair, found)] if found else []


def errors_of_boiling(P: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A low pressure is measured less closely, and a nearly pure vapour more closely."""
    return ERRORS["P"] + np.minimum(10 / P, 0.05), ERRORS["y"] * (
        0.2 + 3.2 * np.nan_to_num(y * (1 - y))
    )


def _with_grid(xs: np.ndarray) -> np.ndarray:
    return np.concatenate([xs[:, None], np.tile(FRACTIONS.T, (len(xs), 1, 1))], axis=1)


def _shares(pair: MeasuredPair, point: Measurement) -> np.ndarray | None:
    """y_i = gamma_i share_i, under the measured or predicted vapour; None if near-critical."""
    (T, P, x, y), vapour = point.values, pair.vapour
    xs = np.array([x, 1 - x])
    if not 150 <= T < xs @ vapour.pure.Tcs / 1.03:
        return None
    pressed = pair.excess_volume.ln_phis(T, P, xs[None])[0]
    shares = ideal = xs * np.exp(vapour.pure.ln_liquid_fugacities(T, P) + pressed) / P
    gammas = np.exp(pair.model.ln_gammas_at(T, xs)) if y is None else None
    if gammas is not None:  # in a gap, one liquid would have activities far above one
        gammas = np.where(vapour.pure.Tcs > T, np.minimum(gammas, 1 / (xs + 1e-300)), gammas)
    for _ in range(1 if y is not None else 8 if vapour.has_acid else 3):
        ys = np.array([y, 1 - y]) if gammas is None else shares * gammas / (shares @ gammas)
        state = vapour.state(T, P, ys)
        shares = ideal / np.exp(state.ln_phis)
    return shares if state.root.packing < _DENSEST else None


def _boiling(pair: MeasuredPair) -> Iterator[States]:
    # A pure liquid says nothing of the pair, but may move an estimated vapour pressure.
    idle = {1 - side for side, one in enumerate(pair.compounds) if not has_estimated_Psat(one)}
    found = [(one, _shares(pair, one)) for one in pair.bubble_points if one.values[2] not in idle]
    if not (points := [one for one, shares in found if shares is not None]):
        return
    T, P, x, y = columns(points)
    shares = np.array([shares for _, shares in found if shares is not None])
    misfit, xs = misfits.boiling(shares, both(y), *errors_of_boiling(P, y)), both(x)[:, None]
    may_split = (
        pair.of("lle") or min(map(pair.least_stability, (T.min(), T.max()))) < _NEARLY_SPLITS
    )
    if may_split:
        xs = _with_grid(both(x))
        misfit = _or_of_two_liquids(misfit, xs)
    yield States("boiling", points, T, xs, pair.ln_gammas(T, xs), misfit)


def _or_of_two_liquids(misfit: misfits.Misfit, xs: np.ndarray) -> misfits.Misfit:
    """A liquid that is inside a gap boils with the activities of the two at its ends."""
    ln_xs = np.log(xs + 1e-300)

    def either(ln_gammas: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        ln_as = ln_xs + ln_gammas
        own, rates = ln_gammas[:, 0].copy(), np.zeros((len(xs), 2, *xs.shape[1:]))
        for row, (x, ln_a) in enumerate(zip(xs, ln_as, strict=True)):
            if ends := gap_around(ln_a[1:].T, x[0, 0]):
                places = np.add(ends, 1)
                rates[row][:, places] = np.linalg.inv(x[places])[..., None] * x[places]
                own[row] = (rates[row] * ln_a).sum(axis=(1, 2)) - ln_xs[row, 0]
            else:
                rates[row, :, 0] = np.eye(2)
        residuals, slopes = misfit(own[:, None])
        return residuals, np.einsum("rvc,rcld->rvld", slopes[:, :, 0], rates)

    return either


def _of_one(targets: np.ndarray, sides: np.ndarray, errors: np.ndarray) -> misfits.Misfit:
    weights = np.eye(2)[sides] / errors[:, None]
    return misfits.linear(weights[:, None, None], (targets / errors)[:, None])


def _dilute(pair: MeasuredPair) -> Iterator[States]:
    if points := pair.of("gamma_infinite"):
        (T, gamma), sides = columns(points), np.array([one.side for one in points])
        xs = np.eye(2)[1 - sides][:, None]
        misfit = _of_one(np.log(gamma), sides, np.full(len(T), ERRORS["gamma"]))
        yield States("dilute", points, T, xs, pair.ln_gammas(T, xs), misfit)


def _heats(pair: MeasuredPair) -> Iterator[States]:
    if points := [one for one in pair.of("HE") if 0 < one.values[1] < 1]:
        T, x, HE = columns(points)
        xs, errors = both(x)[:, None], ERRORS["HE"] * (0.1 + 3.6 * x * (1 - x)) + 0.01 * np.abs(HE)
        rates = pair.ln_gammas(T + 0.5, xs) - pair.ln_gammas(T - 0.5, xs)
        weights = -R * (T**2 / errors)[:, None, None, None] * xs[:, None]
        misfit = misfits.linear(weights, (HE / errors)[:, None])
        yield States("heats", points, T, xs, rates, misfit, by_T=True)


def _saturation(
    pair: MeasuredPair, T: np.ndarray, x: np.ndarray
) -> tuple[np.ndarray, np.ndarray, misfits.Misfit]:
    """The liquids, their ln gamma, and how far each first one is from forming a second."""
    xs, sizes = _with_grid(both(x)), np.tile(pair.sizes, (len(x), 1))
    misfit = misfits.binodal(xs, sizes, np.full(len(x), ERRORS["saturation"]))
    return xs, pair.ln_gammas(T, xs), misfit


def _stable(pair: MeasuredPair, T: np.ndarray, x: np.ndarray) -> States:
    """A liquid that was seen is not past a binodal."""
    xs, ln_gammas, misfit = _saturation(pair, T, x)

    def if_past(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        heights, slopes = misfit(values)
        return np.minimum(heights, 0.0), slopes * (heights < 0)[..., None, None]

    return States("stable", (), T, xs, ln_gammas, if_past)


def _two_liquids(pair: MeasuredPair) -> Iterator[States]:
    if points := pair.of("lle"):
        T, *ends = columns(points)
        xs = both(np.transpose(ends))
        # In a short tie line the activities hardly feel the compositions.
        errors = ERRORS["tie"] * (0.1 + 2 * np.subtract(*ends) ** 2)
        misfit = misfits.tie_lines(xs, np.eye(2) / errors[:, None, None])
        yield States("split", points, T, xs, pair.ln_gammas(T, xs), misfit)
        yield _stable(pair, np.tile(T, 2), np.concatenate(ends))
    if points := pair.solubilities("liquid"):
        T, x = columns(points)
        yield States("split", points, T, *_saturation(pair, T, x))


def _beside_solid(
    pair: MeasuredPair, points: list[Measurement], side: int, solid: Solid
) -> Iterator[States]:
    T, x = columns(points)
    xs, sides = both(x)[:, None], np.full(len(T), side)
    targets = list(map(solid.ln_activity, T.tolist())) - np.log(xs[:, 0, side])
    misfit = _of_one(targets, sides, np.full(len(T), ERRORS["saturation"]))
    yield States(f"solid {side}", points, T, xs, pair.ln_gammas(T, xs), misfit)
    yield _stable(pair, T, x)


def _trials(pair: MeasuredPair, T: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The trial liquids at each temperature, and their ln gamma."""
    xs = misfits.trial_liquids(np.tile(pair.sizes, (len(T), 1)))
    return xs, pair.ln_gammas(T, xs)


def _single_gap(pair: MeasuredPair, found: list[States]) -> Iterator[States]:
    """Points on one binodal must not make a second."""
    Ts = np.concatenate([one.T for one in found])
    T = np.linspace(max(Ts.min() - 40, 150.0), Ts.max() + 40, 7)
    xs, ln_gammas = _trials(pair, T)
    yield States("stable", (), T, xs, ln_gammas, misfits.one_gap(ln_gammas, levels_humps=True))


def _unsplit(pair: MeasuredPair, found: list[States]) -> Iterator[States]:
    """Points that show no split must not make one by the way."""
    Ts = np.concatenate([one.T for one in found])
    T = np.unique(np.linspace(max(Ts.min() - 30, 150.0), Ts.max() + 30, 4).tolist() + [298.15])
    xs, ln_gammas = _trials(pair, T)
    least = misfits.stabilities(ln_gammas).min(axis=1)
    if (kept := least > 0).any():
        margins = np.minimum(least[kept], 0.02)
        misfit = misfits.liquid_count(np.zeros(kept.sum(), bool), margins, ERRORS["stability"])
        yield States("stable", (), T[kept], xs[kept], ln_gammas[kept], misfit)
