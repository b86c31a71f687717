"""Entrainers for the distillation of two compounds that boil too alike, best first."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from nannoolal_thermo.compounds.lists import compounds_of, label
from nannoolal_thermo.equilibrium.azeotropy.search import Search
from nannoolal_thermo.equilibrium.azeotropy.singular_points import SingularPoint
from nannoolal_thermo.equilibrium.azeotropy.table import AzeotropeMap, different_compounds
from nannoolal_thermo.equilibrium.boiling_intervals import ln_fugacity_margins, ln_Psat_margin
from nannoolal_thermo.equilibrium.cautions import cautions
from nannoolal_thermo.equilibrium.flash import flasher, quiet_flasher
from nannoolal_thermo.equilibrium.solids.solvents import SolventName
from nannoolal_thermo.errors import EstimationError
from nannoolal_thermo.properties import ATMOSPHERE
from nannoolal_thermo.properties.conditions import P_RANGE, within
from nannoolal_thermo.separations.ranking import Labelled, Ranking, labelled, ranked, with_ends
from nannoolal_thermo.storage import PathLike

_NUMBERS = [*with_ends("relative_volatility", 0, 0), "T", "Tb", "Tflash"]
_TEXTS = ["overhead", "use", "azeotropes", "splits", "notes", "source"]
_USES = ("extractive", "heteroazeotropic", "")
_WORTH_A_COLUMN = math.log(1.3)  # of the relative volatility


def _ln_volatility(state: Any) -> float:
    """Of the first compound, relative to the second."""
    return math.log(state.gas.zs[0] / state.zs[0] * state.zs[1] / state.gas.zs[1])


def _decants(lightest: SingularPoint) -> bool:
    """Whether this is an azeotrope with the entrainer whose two liquids part the pair."""
    return lightest.n_liquids > 1 and 2 in lightest.members


class Distillation:
    """Two compounds that are to be parted at one pressure."""

    def __init__(
        self, a: str, b: str, P: float, fraction: float, parameters: PathLike | None = None
    ) -> None:
        self.P, self.parameters = within("P", P, P_RANGE, " Pa"), parameters
        self.fraction = within("fraction", fraction, (0.01, 0.999))
        self.pair = different_compounds([a, b], 2)
        solver = flasher(self.pair, parameters=parameters)
        self.alone = math.exp(_ln_volatility(solver.flash(P=self.P, VF=0, zs=[0.5, 0.5])))

    def _row(self, name: SolventName) -> dict[str, Any]:
        if not isinstance(name, str):
            raise EstimationError("An entrainer is one compound, named by text.")
        compounds = different_compounds([*self.pair, *compounds_of([name])], 3)
        solver, notes = quiet_flasher(compounds, "auto", self.parameters)
        search = Search(solver, None, self.P)
        if 2 not in search.liquids:
            raise EstimationError(f"{name} does not boil at {self.P:.6g} Pa.")
        found = AzeotropeMap(search.run(show_progress=False), compounds, "auto")
        zs = [(1 - self.fraction) / 2] * 2 + [self.fraction]
        state = solver.flash_quietly(zs, P=self.P, VF=0)
        ln_alpha, richest = _ln_volatility(state), max(state.liquids, key=lambda one: one.zs[2])
        of_Psats = (ln_Psat_margin(one, state.T) for one in self.pair)
        margin = math.hypot(*ln_fugacity_margins(richest)[:2], *of_Psats)
        new = [one for one in found.azeotropes if one.zs[2]]
        splits = [solver.labels[i] for i in (0, 1) if self._splits(search, i)]
        is_heaviest = max(search.points[:3], key=lambda one: one.phases.T).members == {2}
        use = 1 if _decants(min(search.points, key=lambda one: one.phases.T)) else 2
        if is_heaviest and not new and len(state.liquids) == 1 and abs(ln_alpha) > _WORTH_A_COLUMN:
            use = 0
        return {
            "rank": (0, use, -abs(ln_alpha)),
            **with_ends("relative_volatility", *np.exp(ln_alpha + margin * np.array([0, -1, 1]))),
            "T": state.T,
            **{key: compounds[2].value(key) or math.nan for key in ("Tb", "Tflash")},
            "overhead": solver.labels[ln_alpha < 0],
            "use": _USES[use],
            "azeotropes": "; ".join(
                f"{one.kind}{' (uncertain)' * bool(one.uncertain)} with "
                f"{' and '.join(one.compounds[:-1])} at {one.T:.1f} K"
                for one in new
            ),
            "splits": "; ".join(splits),
            "notes": " ".join([*notes, *(cautions(solver, state) | found.notes).values()]),
            "source": solver.source,
        }

    def _splits(self, search: Search, place: int) -> bool:
        """Whether the entrainer and one of the pair are two liquids anywhere as they boil."""
        one, entrainer = np.eye(3)[[place, 2]]
        blends = (x * one + (1 - x) * entrainer for x in (0.5, 0.8, 0.2, 0.95))
        states = (search.flasher.flash_quietly(zs.tolist(), P=self.P, VF=0) for zs in blends)
        is_known = any(p.n_liquids > 1 and p.members == {place, 2} for p in search.points)
        return is_known or any(len(state.liquids) > 1 for state in states)

    def table(self, solvents: Labelled) -> Ranking:
        found = ranked(solvents, self._row, _NUMBERS, _TEXTS)
        title = f"Distilling {' and '.join(map(label, self.pair))} at {self.P / 1e3:.6g} kPa"
        found.attrs.update(title=title, fraction=self.fraction, relative_volatility=self.alone)
        return found


def rank_entrainers(
    a: str,
    b: str,
    P: float = ATMOSPHERE,
    solvents: Iterable[str] | None = None,
    *,
    fraction: float = 0.7,
    parameters: PathLike | None = None,
) -> Ranking:
    """Rank entrainers for the distillation of two compounds.

    Those that suit extractive distillation come first, then those that bring a heterogeneous
    azeotrope overhead, then the rest. Within each, the relative volatility furthest from 1 leads.

    Parameters
    ----------
    a, b : str
        Identifiers, as for `flasher`.
    P : float
        Pressure, Pa.
    solvents : list of str, optional
        Up to 500 identifiers. The default is 55 common process solvents.
    fraction : float
        The entrainer's mole fraction in the boiling liquid, whose rest is `a` and `b` alike.
    parameters : path, optional
        A file from ``nannoolal-thermo train-activity``, in place of the shipped one.

    Returns
    -------
    pandas.DataFrame
        A row for each ``solvent``: the ``relative_volatility`` of `a` to `b` in that liquid, its
        90% interval in the columns that end in ``_low`` and ``_high``, the bubble point ``T``, and
        which of the two goes ``overhead``. ``use`` is "extractive", "heteroazeotropic" or empty.
        ``azeotropes`` lists the new ones, and ``splits`` names those of the pair with which the
        solvent boils as two liquids. ``Tb``, ``Tflash``, ``notes`` and ``source`` follow. A refused
        solvent comes last, with the reason in ``error``. ``attrs["relative_volatility"]`` is the
        value with no entrainer, and the table's ``figure()`` draws it all.

    Raises
    ------
    EstimationError
        If one of the pair or a number is refused.

    Examples
    --------
    >>> table = rank_entrainers("ethanol", "water", solvents=["cyclohexane", "ethylene glycol"])
    >>> list(zip(table["solvent"], table["use"]))
    [('ethylene glycol', 'extractive'), ('cyclohexane', 'heteroazeotropic')]
    """
    listed = labelled(solvents)
    return Distillation(a, b, P, fraction, parameters).table(listed)
