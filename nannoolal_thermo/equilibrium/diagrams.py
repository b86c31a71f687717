"""The T-x-y or P-x-y diagram of two compounds, with its azeotropes and liquid splits."""

import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import brentq

from nannoolal_thermo.compounds import session
from nannoolal_thermo.equilibrium.azeotropy.table import different_compounds
from nannoolal_thermo.equilibrium.boiling_intervals import boiling_interval, has_intervals
from nannoolal_thermo.equilibrium.cautions import cautions
from nannoolal_thermo.equilibrium.flash import flasher
from nannoolal_thermo.equilibrium.phase_split import split
from nannoolal_thermo.equilibrium.pictured import Pictured
from nannoolal_thermo.equilibrium.solids.freezing import Freezing, liquidus
from nannoolal_thermo.equilibrium.ternary.diagram import TernaryDiagram, ternary_diagram
from nannoolal_thermo.errors import EstimationError, EstimationWarning
from nannoolal_thermo.properties import T_STANDARD
from nannoolal_thermo.properties.conditions import fixed_condition

_ENDS = [1e-4, 1e-3, 3e-3]  # a dilute, volatile compound bends the curves sharply
_GRID = sorted({*_ENDS, *(1 - x for x in _ENDS), *(np.sin(np.linspace(0, np.pi / 2, 41)) ** 2)})
_MOST_POINTS = 120


Intervals = tuple[tuple[float, ...], ...]


class Azeotrope(NamedTuple):
    """T in K, P in Pa, the first compound's mole fraction, and the kind of azeotrope."""

    T: float
    P: float
    x: float
    kind: str


class OwnPoint(NamedTuple):
    """One of your measurements: a "liquid", a "vapour", a "split" or a "solid", at K or Pa."""

    kind: str
    x: float
    value: float


class LiquidSplit(NamedTuple):
    """T in K, P in Pa, and the first compound's mole fraction in each liquid and any vapour."""

    T: float
    P: float
    xs: tuple[float, float]
    y: float | None


@dataclass(frozen=True)
class PhaseDiagram(Pictured):
    """The bubble and dew curves of two compounds. Mole fractions are the first compound's.

    Attributes
    ----------
    names : tuple of str
        The two compounds.
    source : str
        The models used.
    T, P : float or None
        The one that is fixed, in K or Pa.
    azeotropes : tuple of Azeotrope
        Where the vapour has the composition of the liquid, or of the two liquids together.
    liquid_splits : tuple of LiquidSplit
        Where two liquids boil, and at fixed P also the two liquids at 298.15 K.
    x, y, values : tuple of float
        The liquid, the vapour and the temperature in K or pressure in Pa of each point.
    bubble_intervals, dew_intervals : tuple or None
        The 90% (low, high) of each value, at its x and at its y.
    binodal : tuple of LiquidSplit
        At fixed P, the two liquids below the bubble curve.
    liquidus : tuple of Freezing
        If it was asked for: each T and x where crystals form, T's interval, and the solid's place.
    eutectic : Freezing or None
        The one of those where both solids form.
    own_points : tuple of OwnPoint
        Those of your measurements from `add_mixture_data` that are at this T or P.

    Examples
    --------
    >>> diagram = phase_diagram(["benzene", "toluene"], T=350.0)
    >>> diagram.title, diagram.azeotropes
    ('benzene and toluene at 350 K', ())
    """

    FIGURE = "phase diagram as figure"

    names: tuple[str, str]
    source: str = field(repr=False)
    T: float | None
    P: float | None
    azeotropes: tuple[Azeotrope, ...]
    liquid_splits: tuple[LiquidSplit, ...]
    x: tuple[float, ...] = field(repr=False)
    y: tuple[float, ...] = field(repr=False)
    values: tuple[float, ...] = field(repr=False)
    bubble_intervals: Intervals | None = field(repr=False)
    dew_intervals: Intervals | None = field(repr=False)
    binodal: tuple[LiquidSplit, ...] = field(repr=False)
    liquidus: tuple[Freezing, ...] = field(default=(), repr=False)
    eutectic: Freezing | None = field(default=None, repr=False)
    own_points: tuple[OwnPoint, ...] = field(default=(), repr=False)

    @property
    def title(self) -> str:
        """The compounds and the fixed condition."""
        fixed = f"{self.T:.5g} K" if self.P is None else f"{self.P / 1e3:.6g} kPa"
        return f"{self.names[0]} and {self.names[1]} at {fixed}"


class _Point(NamedTuple):
    """A boiling liquid, and the flash in which it was found."""

    x: float
    y: float
    state: Any


def phase_diagram(
    ids: Iterable[str],
    *,
    T: float | None = None,
    P: float | None = None,
    model: str = "auto",
    solids: bool = False,
    parameters: Any = None,
) -> PhaseDiagram | TernaryDiagram:
    """Compute the phase diagram of two or three compounds.

    Parameters
    ----------
    ids : list of str
        Identifiers, as for `flasher`. With two, mole fractions are those of the first.
    T : float, optional
        Temperature in K, for a P-x-y diagram, or for the liquid splits of three compounds.
    P : float, optional
        Pressure in Pa, for a T-x-y diagram, or for the residue curves of three. Give T or P.
    model : str
        As for `flasher`. Only "auto" and "PR" give the curves an interval.
    solids : bool
        Whether a T-x-y diagram also has the freezing points and the eutectic.
    parameters : path or DataFrame, optional
        As for `flasher`.

    Returns
    -------
    PhaseDiagram or TernaryDiagram
        The curves, the azeotropes and the liquid splits. Its ``figure()`` draws them.

    Raises
    ------
    EstimationError
        As `flasher` does, or if the liquids do not boil at these conditions.

    Examples
    --------
    >>> diagram = phase_diagram(["ethanol", "water"], P=101325, model="unifac")
    >>> [(round(one.x, 1), round(one.T)) for one in diagram.azeotropes]
    [(0.9, 351)]
    """
    T, P = fixed_condition(T, P)
    fixed, compounds = {"P": P} if T is None else {"T": T}, different_compounds(ids, 3)
    if solids and (T is not None or len(compounds) > 2 or str(model).lower() != "auto"):
        raise EstimationError("solids are for two compounds at a given P, with the default model")
    if len(compounds) == 3:
        return ternary_diagram(compounds, T, P, model, parameters)
    frozen, eutectic = liquidus(compounds, parameters) if solids else ([], None)
    solver = flasher(compounds, model, parameters=parameters)
    points = _bubble_curve(solver, fixed)
    notes: dict[str, str] = {}
    for point in points:
        notes = cautions(solver, point.state) | notes
    if points[0].x > 0 or points[-1].x < 1:
        notes["gap"] = (
            f"Only liquids with mole fractions from {points[0].x:.3g} to {points[-1].x:.3g} have "
            "a bubble point here."
        )
    for text in notes.values():
        warnings.warn(text, EstimationWarning, stacklevel=2)
    boiling = [_split_of(p.state) for p in points if len(p.state.liquids) > 1][::2]
    binodal = _binodal(solver, points, boiling, frozen) if T is None else []
    unknown = "T" if T is None else "P"
    bubble, dew = (
        tuple(boiling_interval(point.state, compounds, unknown, VF) for point in points)
        if has_intervals(solver, model)
        else None
        for VF in (0, 1)
    )
    return PhaseDiagram(
        names=(solver.labels[0], solver.labels[1]),
        source=solver.source,
        T=fixed.get("T"),
        P=fixed.get("P"),
        x=tuple(point.x for point in points),
        y=tuple(point.y for point in points),
        values=tuple(getattr(point.state, unknown) for point in points),
        bubble_intervals=bubble,
        dew_intervals=dew,
        azeotropes=tuple(_azeotropes(solver, fixed, points)),
        liquid_splits=(*boiling, *(one for one in binodal if one.T == T_STANDARD)),
        binodal=tuple(binodal),
        liquidus=tuple(frozen),
        eutectic=eutectic,
        own_points=tuple(_own_points([one.CAS for one in compounds], T, P, solids)),
    )


def _own_points(CASs: list[str], T: Any, P: Any, solids: bool) -> Iterator[OwnPoint]:
    """Boiling points count if they are within 0.5 K or 2% of the fixed condition."""
    for data in session.current.mixtures if session.current else ():
        found: list[tuple[str, float | None, float]] = []
        for at_T, at_P, x, y in data.points.get("vle", ()):
            if abs(at_P / P - 1) < 0.02 if T is None else abs(at_T - T) < 0.5:
                value = at_T if T is None else at_P
                found += [("liquid", x, value), ("vapour", y, value)]
        if T is None:
            found += [("split", x, at) for at, *xs in data.points.get("lle", ()) for x in xs]
            found += [("solid", x, at) for at, x in data.points.get("solubility", ()) if solids]
        for kind, x, value in found if set(data.CASs) == set(CASs) else ():
            if x is not None:
                yield OwnPoint(kind, x if data.CASs[0] == CASs[0] else 1 - x, value)


def _boil(solver: Any, fixed: dict[str, float], x: float) -> list[_Point]:
    """One point, or two if the liquid splits, or none if it cannot boil."""
    try:
        state = solver.flash_quietly(zs=[x, 1 - x], VF=0, **fixed)
    except EstimationError:
        return []
    return [_Point(one.zs[0], state.gas.zs[0], state) for one in state.liquids]


def _bubble_curve(solver: Any, fixed: dict[str, float]) -> list[_Point]:
    points: list[_Point] = []
    for x in _GRID:
        if not points or x > points[-1].x:
            points += sorted(_boil(solver, fixed, float(x)), key=lambda point: point.x)
    if len(points) < 3:
        raise EstimationError(
            "these liquids do not boil at that condition: it is above their critical points"
        )
    # Fill in where the vapour changes quickly, which is between the points of the dew curve.
    for _ in range(_MOST_POINTS - len(points)):
        gaps = [abs(b.y - a.y) * (b.x - a.x > 1e-14) for a, b in pairwise(points)]
        k = int(np.argmax(gaps))
        low, high = points[k].x, points[k + 1].x
        x = high / 10 if low == 0 else 1 - (1 - low) / 10 if high == 1 else (low + high) / 2
        if gaps[k] < 0.04 or len(found := _boil(solver, fixed, x)) != 1:
            break
        points.insert(k + 1, found[0])
    return points


def _split_of(state: Any) -> LiquidSplit:
    xs = sorted(liquid.zs[0] for liquid in state.liquids)
    return LiquidSplit(state.T, state.P, (xs[0], xs[-1]), state.gas.zs[0])


def _azeotropes(solver: Any, fixed: dict[str, float], points: list[_Point]) -> list[Azeotrope]:
    def enrichment(x: float) -> float:
        return solver.flash_quietly(zs=[x, 1 - x], VF=0, **fixed).gas.zs[0] - x

    found = []
    inner = [point for point in points if 1e-9 < point.x < 1 - 1e-9 or len(point.state.liquids) > 1]
    for left, right in pairwise(inner):
        if (left.y > left.x) == (right.y > right.x):
            continue
        state, kind = left.state, "heterogeneous"
        if state is not right.state:
            x = brentq(enrichment, left.x, right.x, xtol=1e-7)
            state = solver.flash_quietly(zs=[x, 1 - x], VF=0, **fixed)
            kind = "minimum-boiling" if left.y > left.x else "maximum-boiling"
        found.append(Azeotrope(state.T, state.P, state.gas.zs[0], kind))
    return found


def _binodal(
    solver: Any, points: list[_Point], boiling: list[LiquidSplit], frozen: list[Freezing]
) -> list[LiquidSplit]:
    """The two liquids below the bubble curve, down to room temperature or 30 K below boiling.

    With the `frozen` points, they go down to those.
    """
    P = points[0].state.P
    top = boiling[0].T if boiling else min(point.state.T for point in points)
    Ts = {
        *np.linspace(
            top, min(T_STANDARD, top - 30, *(one.T for one in frozen)), 40 if frozen else 16
        ).tolist(),
        *[T_STANDARD] * (top > T_STANDARD),
    }
    found: list[LiquidSplit] = []
    for T in sorted(Ts):
        last = [sum(found[-1].xs) / 2] if found else []
        for x in [*last, 0.5, 0.2, 0.8, 0.05, 0.95]:
            model, feed = solver.feed([x, 1 - x])
            phases = split(model, T, P, feed, barred="vapour")
            if len(xs := sorted(phases.xs[phases.betas > 0, 0].tolist())) > 1:
                found.append(LiquidSplit(T, P, (xs[0], xs[-1]), None))
                break
    curve = [one.x for one in frozen] or [0.0], [one.T for one in frozen] or [0.0]
    return [one for one in found if np.interp(sum(one.xs) / 2, *curve) < one.T]
