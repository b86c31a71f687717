"""One pair's points in one order, beside the models that they are to correct."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from nannoolal_thermo.activity.contact.atoms import standard_smiles
from nannoolal_thermo.activity.contact.parameters import ContactParameters
from nannoolal_thermo.activity.pairs.misfits import stabilities, trial_liquids
from nannoolal_thermo.compounds.complete import CompleteCompound
from nannoolal_thermo.compounds.mixture_data import KINDS, MixtureData, Point
from nannoolal_thermo.equilibrium.solids.fusion import Solid, solid_of
from nannoolal_thermo.phases.cubic_mixture import Vapour
from nannoolal_thermo.phases.excess_volume import ExcessVolume, volume_terms_of
from nannoolal_thermo.phases.gases import contact_liquids
from nannoolal_thermo.phases.solutions.terms import solution_terms
from nannoolal_thermo.properties import ATMOSPHERE, T_STANDARD

_FRACTIONS = ("x1", "y1", "x1_I", "x1_II", "solubility")


class Measurement(NamedTuple):
    """A point, with fractions of the pair's first compound. `side` is that of its own first."""

    kind: str
    values: Point
    side: int
    number: int  # among the pair's

    @property
    def T(self) -> float:
        return float(self.values[0])


def _turned(kind: str, point: Point) -> Point:
    named = zip(KINDS[kind].columns, point, strict=True)
    return tuple(1 - v if name in _FRACTIONS and v is not None else v for name, v in named)


class MeasuredPair:
    """`data` has the pair in one order or in both. `parameters` know nothing of it."""

    def __init__(
        self,
        compounds: Sequence[CompleteCompound],
        data: Sequence[MixtureData],
        parameters: ContactParameters,
    ) -> None:
        self.compounds, self.parameters = list(compounds), parameters
        self.model, self.fluids = contact_liquids(self.compounds, parameters)
        self.sizes = np.array(self.model.profiles)[:, -1]
        self.measurements: list[Measurement] = []
        for one in data:
            side = self.model.smiles.index(standard_smiles(one.smiles[0]))
            for kind, points in one.points.items():
                for point in points:
                    values = _turned(kind, point) if side else point
                    self.measurements.append(
                        Measurement(kind, values, side, len(self.measurements))
                    )

    def of(self, kind: str) -> list[Measurement]:
        return [one for one in self.measurements if one.kind == kind]

    @cached_property
    def vapour(self) -> Vapour:
        return Vapour(self.fluids)

    @cached_property
    def excess_volume(self) -> ExcessVolume:
        terms = solution_terms(self.compounds, self.parameters)
        return ExcessVolume(**volume_terms_of(self.fluids, terms))

    @cached_property
    def solids(self) -> list[Solid | None]:
        return [solid_of(one, self.parameters) for one in self.compounds]

    def ln_gammas(self, Ts: np.ndarray, xs: np.ndarray) -> np.ndarray:
        """[row, liquid, compound], at each row's temperature."""
        return np.array(
            [self.model.ln_gammas_at(*row) for row in zip(Ts.tolist(), xs, strict=True)]
        )

    def least_stability(self, T: float) -> float:
        """Below zero if the pair splits."""
        trials = trial_liquids(self.sizes[None])
        return float(stabilities(self.ln_gammas(np.array([T]), trials)).min())

    def saturated_with(self, solubility: Measurement) -> tuple[str, int]:
        """The phase beside the solution, and whose it is: if possible, the point's first's."""
        T, own = solubility.T, solubility.side
        for side in (own, 1 - own):
            solid = self.solids[side]
            if solid and solid.Tm > T:
                return "solid", side
            if (self.compounds[side].value("Tb") or math.inf) < min(T, T_STANDARD):
                return "gas", side
        solid = self.solids[own]
        may_be_solid = solid and solid.Tm_interval and solid.Tm_interval[1] > T
        return "solid" if may_be_solid and self.least_stability(T) > 0 else "liquid", own

    def solubilities(self, phase: str, side: int | None = None) -> list[Measurement]:
        """Those beside one kind of phase, of either compound or of one."""
        return [m for m, found in self._saturated if found[0] == phase and side in (None, found[1])]

    @cached_property
    def _saturated(self) -> list[tuple[Measurement, tuple[str, int]]]:
        return [(one, self.saturated_with(one)) for one in self.of("solubility")]

    @cached_property
    def bubble_points(self) -> list[Measurement]:
        """With the solubilities of a gas, which are under 1 atm of it."""
        found = self.of("vle")
        for side in (0, 1):
            for one in self.solubilities("gas", side):
                T, x = one.values
                solvent = self.vapour.pure.at(T)[0].ln_fugacity[1 - side]
                P = ATMOSPHERE + (x if side else 1 - x) * math.exp(solvent)
                found.append(one._replace(values=(T, P, x, None)))
        return found


def columns(measurements: Sequence[Measurement]) -> np.ndarray:
    """Their numbers, a row for each column, with NaN for a vapour that was not measured."""
    return np.array([one.values for one in measurements], float).T


def both(x: np.ndarray) -> np.ndarray:
    """The two compounds' fractions along a last axis."""
    return np.stack([x, 1 - x], axis=-1)


def has_estimated_Psat(compound: CompleteCompound) -> bool:
    return compound.require_curve("Psat").origin == "estimated"
