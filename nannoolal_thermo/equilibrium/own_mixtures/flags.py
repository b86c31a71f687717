"""What looks wrong in a pair's points."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from nannoolal_thermo.compounds.lists import label
from nannoolal_thermo.equilibrium.boiling_intervals import ln_Psat_margin
from nannoolal_thermo.equilibrium.own_mixtures.measured_pair import MeasuredPair, both, columns
from nannoolal_thermo.errors import EstimationError

_PURE_END = 0.03  # in ln P, which is about 0.8 K
_WRONG_UNIT = math.log(40.0)  # the nearest other unit, the hectopascal, is 100 times Pa
_ROUGH_P, _ROUGH_Y = 0.08, 0.04  # what a prediction may be off by, in ln P and in y
_MOST_COMPARED = 24


class Flag(NamedTuple):
    """A sentence, a word for the table, and the numbers of the measurements that it is about."""

    text: str
    word: str
    numbers: frozenset[int]


def _bubble(pair: MeasuredPair, T: np.ndarray, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """ln P and y, roughly: under an ideal gas, and with no liquid's activity above one."""
    ln_a = np.log(both(x) + 1e-300) + pair.ln_gammas(np.maximum(T, 150.0), both(x)[:, None])[:, 0]
    pure, vapour = pair.vapour.pure, pair.vapour
    ln_Psats = [vapour.low_pressures(one, pure.at(one)[0].ln_fugacity) for one in T.tolist()]
    partial = np.minimum(ln_a, 0.0) + ln_Psats
    ln_P = np.logaddexp(*partial.T)
    return ln_P, np.exp(partial[:, 0] - ln_P)


def _misfit(errors: np.ndarray, y_errors: np.ndarray, margin: float) -> float:
    scaled = (
        errors / math.hypot(_ROUGH_P, margin / 2),
        np.nan_to_num(y_errors) / (_ROUGH_Y + margin / 8),
    )
    return float(np.mean(np.minimum(np.hypot(*scaled), 30.0)))


def swapped_columns(pair: MeasuredPair, numbers: frozenset[int]) -> Iterator[Flag]:
    """Among some measurements. Pressures that cannot be in Pa are refused."""
    points = [one for one in pair.of("vle") if one.number in numbers]
    if points:
        T, P, x, y = columns(points[:: 1 + len(points) // _MOST_COMPARED])
        margin = max(ln_Psat_margin(one, float(T.mean())) for one in pair.compounds)
        readings = {"": (x, y), "the fractions are those of the other compound": (1 - x, 1 - y)}
        if np.isfinite(y).all():
            readings["the liquid's and the vapour's columns are swapped"] = (y, x)
            readings["the vapour's fractions are those of the other compound"] = (x, 1 - y)
        found = {text: (*_bubble(pair, T, one[0]), one[1]) for text, one in readings.items()}
        off = min((np.median(np.log(P) - ln_P) for ln_P, *_ in found.values()), key=abs)
        if abs(off) > _WRONG_UNIT + margin:
            raise EstimationError(
                f"The pressures are {math.exp(off):.3g} times what these compounds would have. "
                "Check that P is in Pa and T in K, or that the table's header states their units."
            )
        misfits = {
            t: _misfit(np.log(P) - ln_P, ys - own, margin) for t, (ln_P, ys, own) in found.items()
        }
        best = min(misfits, key=misfits.__getitem__)
        if misfits[""] > max(1.5, 3 * misfits[best]):
            text = f"The columns look swapped: the model is far closer if {best}."
            yield Flag(text, "swapped?", frozenset(one.number for one in points))
    for side in (0, 1):
        of_other = [m for m in pair.solubilities("solid", side) if m.side != side]
        if small := {m.number for m in of_other if abs(m.values[1] - side) > 0.5} & numbers:
            solid, solvent = label(pair.compounds[side]), label(pair.compounds[1 - side])
            text = (
                f"The compounds look swapped: the solid is {solid}, but the fractions are taken as "
                f"those of {solvent}. List the solute first."
            )
            yield Flag(text, "swapped?", frozenset(small))


def pure_ends(pair: MeasuredPair) -> Iterator[Flag]:
    """Pure liquids that do not boil where a measured vapour pressure has them."""
    for side, compound in enumerate(pair.compounds):
        curve = compound.require_curve("Psat")
        ends = [m for m in pair.of("vle") if m.values[2] == 1 - side and curve.Tmax >= m.T]
        ratios = {m.number: m.values[1] / curve(m.T) for m in ends if curve.origin != "estimated"}
        if off := {k: ratio for k, ratio in ratios.items() if abs(math.log(ratio)) > _PURE_END}:
            worst = max(off.values(), key=lambda ratio: abs(math.log(ratio)))
            text = (
                f"The pure end of {label(compound)} is {worst - 1:+.1%} from its vapour pressure "
                f"(Psat, {curve.origin}), which is kept. Check the purity and the gauge; if yours "
                "is right, give it to add_compound as Psat_points."
            )
            yield Flag(text, "pure end", frozenset(off))
