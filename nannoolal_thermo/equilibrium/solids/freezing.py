"""Where the first crystals of a pure compound form in a liquid that is cooled."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.special import expit

from nannoolal_thermo.equilibrium.activities import Blend, crossing
from nannoolal_thermo.equilibrium.solids.fusion import FUSION_CONSTANTS, Solid, solid_of
from nannoolal_thermo.errors import EstimationError
from nannoolal_thermo.properties.sourced_value import SourcedValue
from nannoolal_thermo.storage import PathLike

_GRID = np.r_[1e-4, 3e-3, np.linspace(0.02, 0.98, 33), 0.997, 1 - 1e-4]


class Freezing(NamedTuple):
    """T in K, the first compound's mole fraction, T's 90% interval, and the solid's place."""

    T: float
    x: float
    interval: tuple[float, float]
    solid: int


def _solids(blend: Blend, parameters: Any) -> list[Solid]:
    for compound in blend.compounds:
        for name in FUSION_CONSTANTS:
            compound.require(name)
    return [solid for one in blend.compounds if (solid := solid_of(one, parameters))]


def _undersaturations(blend: Blend, solids: list[Solid], T: float) -> np.ndarray:
    """ln of each solid's activity over its liquid's. It goes on rising above Tm."""
    own = [one.ln_activity(T) + max(T / one.Tm - 1, 0.0) for one in solids]
    return own - blend.activities(T)[0]


def _freezing(blend: Blend, solids: list[Solid]) -> Freezing:
    T = crossing(
        lambda T: float(_undersaturations(blend, solids, T).min()), max(one.Tm for one in solids)
    )
    if T is None:
        raise EstimationError("No crystals form in this liquid at any temperature of the model.")
    first = int(_undersaturations(blend, solids, T).argmin())
    solid, colder = solids[first], _undersaturations(blend, solids, T - 0.2)[first]
    margin = (
        math.hypot(blend.activities(T)[1][first], solid.ln_margin(T)) * 0.2 / abs(float(colder))
    )
    ends = solid.Tm_interval or (solid.Tm, solid.Tm)
    margin = min(max(margin, (ends[1] - ends[0]) / 2 * (T / solid.Tm) ** 2), T / 2)
    highest = max(max(one.Tm_interval or (one.Tm,)) for one in solids)
    return Freezing(T, float(blend.zs[0]), (T - margin, max(min(T + margin, highest), T)), first)


def freezing_point(
    ids: Iterable[str], zs: Sequence[float], *, parameters: PathLike | None = None
) -> SourcedValue:
    """The temperature at which the first crystals of a pure compound form in a cooled liquid.

    Parameters
    ----------
    ids : list of str
        Identifiers, as for `flasher`.
    zs : list of float
        Mole fractions of the whole liquid, which may be two phases.
    parameters : path, optional
        A file from ``nannoolal-thermo train-activity``, in place of the shipped one.

    Returns
    -------
    float
        In K. It also has a 90% ``interval``, and a ``source`` that names the solid. Hydrates,
        co-crystals and solid solutions are left out, and can freeze at a higher temperature.

    Raises
    ------
    EstimationError
        For an unknown name, a salt, or a compound with no melting point or enthalpy of fusion.

    Examples
    --------
    >>> T = freezing_point(["ethylene glycol", "water"], [0.11, 0.89])
    >>> round(T, -1), T.source.partition(";")[0]
    (260.0, 'solid water forms first')
    """
    blend = Blend(ids, zs, parameters)
    found = _freezing(blend, _solids(blend, parameters))
    constants = map(blend.compounds[found.solid].constant, FUSION_CONSTANTS)
    origins = [
        f"{name} is {one.origin}"
        for name, one in zip(FUSION_CONSTANTS, constants, strict=True)
        if one
    ]
    parts = [f"solid {blend.labels[found.solid]} forms first", f"its {' and its '.join(origins)}"]
    return SourcedValue(found.T, found.interval, "; ".join(parts + blend.sources(found.T)))


def liquidus(ids: Iterable[Any], parameters: Any) -> tuple[list[Freezing], Freezing]:
    """The freezing points of two compounds from x = 0 to 1, and their eutectic."""
    blend = Blend(ids, [0.5, 0.5], parameters)
    solids = _solids(blend, parameters)

    def at(x: float) -> Freezing:
        blend.zs = np.array([x, 1 - x])
        return _freezing(blend, solids)

    def lead(logit: float) -> float:
        """How much nearer to forming the first solid is than the second."""
        return float(np.diff(_undersaturations(blend, solids, at(float(expit(logit))).T))[0])

    ends = -32.0, 32.0  # a eutectic beyond them is the pure compound, to every digit
    is_inside = lead(ends[0]) < 0 < lead(ends[1])
    logit = brentq(lead, *ends, xtol=1e-4) if is_inside else ends[lead(0.0) < 0]
    eutectic = at(float(expit(logit)))
    pure = [
        Freezing(one.Tm, 1.0 - i, one.Tm_interval or (one.Tm, one.Tm), i)
        for i, one in enumerate(solids)
    ]
    return sorted([*pure, eutectic, *map(at, _GRID.tolist())], key=lambda one: one.x), eutectic
