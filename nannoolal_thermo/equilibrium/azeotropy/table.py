"""The azeotropes of some compounds as a table, with how sure each is."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from nannoolal_thermo.compounds.complete import CompleteCompound
from nannoolal_thermo.compounds.lists import compounds_of, label
from nannoolal_thermo.equilibrium.azeotropy.search import Search
from nannoolal_thermo.equilibrium.azeotropy.singular_points import SingularPoint
from nannoolal_thermo.equilibrium.boiling_intervals import (
    boiling_interval,
    has_intervals,
    ln_fugacity_margins,
    ln_Psat_margin,
)
from nannoolal_thermo.equilibrium.cautions import cautions
from nannoolal_thermo.equilibrium.flash import flasher
from nannoolal_thermo.errors import EstimationError, warn_caller
from nannoolal_thermo.properties import ATMOSPHERE
from nannoolal_thermo.properties.conditions import fixed_condition

MOST_COMPOUNDS = 10


class MixtureAzeotrope(NamedTuple):
    """One row of `azeotropes`."""

    compounds: tuple[str, ...]
    kind: str
    T: float
    P: float
    zs: tuple[float, ...]
    interval: tuple[float, float]
    stability: str
    uncertain: bool | None
    liquids: tuple[tuple[float, ...], ...]


def different_compounds(ids: Iterable[Any], most: int) -> list[CompleteCompound]:
    """From two to `most` of them, none listed twice."""
    compounds = compounds_of(ids, most)
    if len(compounds) < 2:
        raise EstimationError("give two or more different compounds")
    for k, one in enumerate(compounds):
        if any(other.CAS == one.CAS for other in compounds[:k]):
            raise EstimationError(
                f"{label(one)} is listed twice, in place of two different compounds"
            )
    return compounds


class AzeotropeMap:
    """A finished search, and what its model's intervals say of each azeotrope."""

    def __init__(self, search: Search, compounds: list[CompleteCompound], model: str) -> None:
        self.search, self.compounds, self.flasher = search, compounds, search.flasher
        self._has_intervals = has_intervals(self.flasher, model)
        self.notes: dict[str, str] = {}
        for i, name in enumerate(self.flasher.labels):
            if i not in search.liquids:
                self.notes[name] = f"{name} does not boil at that condition, and is left out."
        for members in search.broken:
            if not any(other < members for other in search.broken):
                names = ", ".join(self.flasher.labels[i] for i in sorted(members))
                self.notes[names] = (
                    f"An azeotrope of {names} may be missing: the map breaks the topological rule."
                )
        self.azeotropes = list(map(self._described, search.azeotropes))

    def _margins(self, point: SingularPoint) -> np.ndarray:
        """Of each compound's ln f, in the liquid that holds most of it."""
        T, P, _, rows, *_ = point.phases
        liquids = [self.flasher.liquid.to(zs=xs.tolist(), T=T, P=P) for xs in rows[:-1]]
        chosen = np.argmax([-np.array(one.lnphis()) for one in liquids], axis=0)
        own = np.array(list(map(ln_fugacity_margins, liquids)))[chosen, np.arange(len(chosen))]
        return np.hypot(own, [ln_Psat_margin(one, T) for one in self.compounds])

    def _is_uncertain(self, point: SingularPoint) -> bool:
        """Whether errors within the intervals could push it out across an edge of its own map."""
        for face in self.search.points:
            if face.members < point.members and len(lacking := point.members - face.members) == 1:
                margins, added = self._margins(face), min(lacking)
                if abs(face.ln_Ks[added]) < math.hypot(margins[added], face.zs @ margins):
                    return True
        own = sorted(point.members)
        zs, margins = point.zs[own], self._margins(point)[own]
        across = np.eye(len(zs)) - zs[:, None]  # changes of composition, which sum to zero
        response = across @ np.linalg.pinv(point.curvature, 1e-7, hermitian=True) @ across.T
        # The vapour of two liquids is where their activities put it, however small its fractions.
        return point.n_liquids == 1 and bool(
            (np.linalg.norm(response * margins, axis=1) > zs).any()
        )

    def _described(self, point: SingularPoint) -> MixtureAzeotrope:
        T, P, _, rows, *_ = point.phases
        state = self.flasher.state_of(point.phases)
        self.notes = cautions(self.flasher, state) | self.notes
        interval, uncertain = (math.nan, math.nan), None
        if self._has_intervals:
            unknown = "T" if self.search.T is None else "P"
            interval = boiling_interval(state, self.compounds, unknown, 0.0)
            uncertain = self._is_uncertain(point)
        return MixtureAzeotrope(
            tuple(self.flasher.labels[i] for i in sorted(point.members)),
            point.kind,
            T,
            P,
            tuple(point.zs.tolist()),
            interval,
            point.stability(frozenset(self.search.liquids)),
            uncertain,
            tuple(map(tuple, rows[:-1].tolist())),
        )


def azeotropes(
    ids: Iterable[str],
    P: float | None = None,
    *,
    T: float | None = None,
    model: str = "auto",
    parameters: Any = None,
) -> pd.DataFrame:
    """Find every azeotrope of up to 10 compounds: binary or higher, with one liquid or more.

    Parameters
    ----------
    ids : list of str
        Identifiers, as for `flasher`.
    P : float, optional
        Pressure, Pa; 1 atm unless `T` is given.
    T : float, optional
        Temperature in K, in place of `P`.
    model, parameters : optional
        As for `flasher`.

    Returns
    -------
    pandas.DataFrame
        A row for each, the most volatile first. It has its ``compounds``, ``T`` and ``P``, the 90%
        ``interval`` of whichever was not given, the mole fractions ``zs`` of all the `ids`, and
        those of its ``liquids``. Its ``kind`` is "minimum-boiling", "maximum-boiling", "saddle" or
        "heterogeneous", and its ``stability`` on the map of all the compounds is "unstable node",
        "saddle" or "stable node". It is ``uncertain`` if the model's intervals also allow none;
        that is None for a model without intervals. ``source`` names the models.

    Raises
    ------
    EstimationError
        As `flasher` does, or for too many compounds.

    Warns
    -----
    EstimationWarning
        If a compound does not boil there, or a map breaks the topological rule.

    Examples
    --------
    >>> table = azeotropes(["acetone", "chloroform", "methanol"])
    >>> list(table["kind"])
    ['minimum-boiling', 'minimum-boiling', 'saddle', 'maximum-boiling']
    """
    T, P = fixed_condition(T, ATMOSPHERE if T is None and P is None else P)
    compounds = different_compounds(ids, MOST_COMPOUNDS)
    solver = flasher(compounds, model, parameters=parameters)
    found = AzeotropeMap(Search(solver, T, P).run(), compounds, model)
    for text in found.notes.values():
        warn_caller(text)
    table = pd.DataFrame(found.azeotropes, columns=MixtureAzeotrope._fields)
    return table.assign(source=solver.source)
