"""The liquid splits of three compounds at given T, or their residue curves at given P."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from nannoolal_thermo.compounds.complete import CompleteCompound
from nannoolal_thermo.equilibrium.azeotropy.search import Search
from nannoolal_thermo.equilibrium.azeotropy.table import AzeotropeMap, MixtureAzeotrope
from nannoolal_thermo.equilibrium.cautions import cautions
from nannoolal_thermo.equilibrium.flash import flasher
from nannoolal_thermo.equilibrium.liquids import formed
from nannoolal_thermo.equilibrium.phase_split import split
from nannoolal_thermo.equilibrium.pictured import Pictured
from nannoolal_thermo.equilibrium.ternary.residue_curves import Still
from nannoolal_thermo.equilibrium.ternary.tie_lines import Regions
from nannoolal_thermo.errors import EstimationError, warn_caller
from nannoolal_thermo.progress import with_progress
from nannoolal_thermo.properties import ATMOSPHERE

Curve = tuple[tuple[float, ...], ...]  # each point's three mole fractions


@dataclass(frozen=True)
class TernaryDiagram(Pictured):
    """The diagram of three compounds. A point is their three mole fractions.

    Attributes
    ----------
    names : tuple of str
        The three compounds.
    source : str
        The models used.
    T, P : float or None
        The one that is fixed, in K or Pa.
    tie_lines : tuple
        For each region of two liquids, its tie lines in order; their ends are the binodal. At
        fixed P, these are the liquids as they boil.
    three_liquids : tuple
        The three corners of each region of three liquids.
    azeotropes : tuple
        At fixed P, each with the fields of a row of `azeotropes`.
    boiling_points : tuple of float
        At fixed P, those of the three compounds, K.
    residue_curves, boundaries : tuple
        At fixed P, the points of each curve and distillation boundary, from its colder end.

    Examples
    --------
    >>> from nannoolal_thermo import phase_diagram
    >>> diagram = phase_diagram(["water", "acetone", "toluene"], T=298.15)
    >>> diagram.title, len(diagram.tie_lines)
    ('water, acetone and toluene at 298.15 K', 1)
    """

    FIGURE = "ternary diagram as figure"

    names: tuple[str, ...]
    source: str = field(repr=False)
    T: float | None
    P: float | None
    tie_lines: tuple[tuple[Curve, ...], ...] = field(repr=False)
    three_liquids: tuple[Curve, ...] = field(repr=False)
    azeotropes: tuple[MixtureAzeotrope, ...] = ()
    boiling_points: tuple[float, ...] = ()
    residue_curves: tuple[Curve, ...] = field(default=(), repr=False)
    boundaries: tuple[Curve, ...] = field(default=(), repr=False)

    @property
    def title(self) -> str:
        """The compounds and the fixed condition."""
        fixed = f"{self.T:.5g} K" if self.P is None else f"{self.P / 1e3:.6g} kPa"
        return f"{self.names[0]}, {self.names[1]} and {self.names[2]} at {fixed}"


def _frozen(values: Any) -> Any:
    return tuple(map(_frozen, values)) if np.iterable(values) else float(values)


def _isothermal(solver: Any, T: float) -> Regions:
    """At 1 atm, or at a pressure that keeps any blend a liquid."""
    for name, Tc in zip(solver.labels, solver.constants.Tcs, strict=True):
        if Tc and Tc <= T:
            raise EstimationError(f"{name} is no liquid above its Tc, {Tc:.5g} K")
    P = max(ATMOSPHERE, 1.2 * sum(curve(T) for curve in solver.correlations.VaporPressures))
    notes: dict[str, str] = {}

    def liquids(zs: np.ndarray) -> np.ndarray:
        model, feed = solver.feed(zs.tolist())
        found = formed(split(model, T, P, feed, barred="vapour"))
        return model.widen(found.xs)

    for zs in 0.01 + 0.97 * np.eye(3):
        notes = cautions(solver, solver.flash_quietly(zs.tolist(), T, P)) | notes
    for text in notes.values():
        warn_caller(text)
    return Regions(liquids)


def ternary_diagram(
    compounds: list[CompleteCompound], T: float | None, P: float | None, model: str, parameters: Any
) -> TernaryDiagram:
    """What `phase_diagram` gives for three compounds."""
    solver = flasher(compounds, model, parameters=parameters)
    heading = tuple(solver.labels), solver.source, T, P
    if T is not None:
        regions = _isothermal(solver, T)
        return TernaryDiagram(*heading, _frozen(regions.bands), _frozen(regions.triangles))
    search = Search(solver, None, P)
    if lacking := [name for i, name in enumerate(solver.labels) if i not in search.liquids]:
        raise EstimationError(f"{lacking[0]} does not boil at that pressure, so there is no map")
    found, still = AzeotropeMap(search.run(), compounds, model), Still(search)
    for text in found.notes.values():
        warn_caller(text)
    boundaries = still.boundaries()
    curves: list[np.ndarray] = []
    for zs in with_progress(still.starts(), "curve"):
        if (curve := still.curve_through(zs, boundaries + curves)) is not None:
            curves.append(curve)
    regions = Regions(lambda zs: still.boil(zs)[0])
    return TernaryDiagram(
        *heading,
        tie_lines=_frozen(regions.bands),
        three_liquids=_frozen(regions.triangles),
        azeotropes=tuple(found.azeotropes),
        boiling_points=tuple(one.phases.T for one in search.points[:3]),
        residue_curves=_frozen(curves),
        boundaries=_frozen(boundaries),
    )
