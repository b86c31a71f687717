"""The solid's part of a solubility: what it costs to melt the crystal below its melting point."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike
from scipy.constants import R
from scipy.optimize import brentq

from nannoolal_thermo.activity.contact import crystal
from nannoolal_thermo.activity.contact.model import profiled
from nannoolal_thermo.activity.contact.parameters import load_parameters
from nannoolal_thermo.activity.models import is_covered
from nannoolal_thermo.compounds.complete import CompleteCompound
from nannoolal_thermo.compounds.host_names import WATER
from nannoolal_thermo.properties import T_STANDARD
from nannoolal_thermo.properties.curves import Floats
from nannoolal_thermo.structure.stereo import configuration, may_be_same

FUSION_CONSTANTS = ("Tm", "Hfus")  # the properties that `ln_ideal_solubility` takes, in its order
EQUATION_ERROR = 0.3  # as a share of the term: for the heat capacity, and for other polymorphs
# J/mol/K. A crystal that melts with less entropy is plastic (Timmermans, J. Phys. Chem. Solids 18,
# 1961, 1), and gives up the rest of Walden's usual value in a colder transition, often near 0.9 Tm.
_PLASTIC_ENTROPY, _USUAL_ENTROPY, TRANSITION = 21.0, 56.5, 0.9
SAME_TM = 15.0  # K, between two reports of one crystal
_ICE_RATIO = 1.73  # a heat capacity of fusion of 38 J/mol/K, over an entropy of 22


def ln_ideal_solubility(
    T: ArrayLike, Tm: ArrayLike, Hfus: ArrayLike, capacity_ratio: ArrayLike = 1.0
) -> Floats:
    """The logarithm of a solid's activity, with its subcooled liquid as the reference.

    ``ln(x gamma) = -(Hfus / (R Tm)) [(1 - c) (Tm / T - 1) + c ln(Tm / T)]``

    Parameters
    ----------
    T : float or array
        Temperature, K.
    Tm : float or array
        Melting point, K.
    Hfus : float or array
        Enthalpy of fusion at the melting point, J/mol.
    capacity_ratio : float or array
        c, the heat capacity of fusion over the entropy of fusion. Hildebrand's form has 1.

    Returns
    -------
    float or array
        The natural logarithm of the ideal solubility as a mole fraction; zero from `Tm` up.

    Examples
    --------
    Naphthalene at 25 °C:

    >>> round(float(np.exp(ln_ideal_solubility(298.15, 353.4, 19010.0))), 2)
    0.33
    """
    crystals = np.stack(np.broadcast_arrays(Tm, np.divide(Hfus, Tm), capacity_ratio), axis=-1)
    return crystal.ln_activities(crystals, np.asarray(T, float))


def is_plastic(entropy: Any) -> Any:
    """Whether, by its entropy of fusion, a crystal's molecules turn freely just below Tm."""
    return entropy < _PLASTIC_ENTROPY


@dataclass(frozen=True)
class Solid:
    """A crystal: its melting point (K) and enthalpy of fusion (J/mol), and how sure they are.

    An interval holds 90% of measurements, and is None for a measured value.

    Examples
    --------
    >>> solid = Solid(400.0, 25e3, Tm_interval=(360.0, 440.0))
    >>> round(solid.ln_activity(298.15), 1), round(solid.ln_margin(298.15), 1)
    (-2.2, 1.0)
    """

    OWN: ClassVar[str] = "your solubilities"

    Tm: float
    enthalpy: float
    Tm_interval: tuple[float, float] | None = None
    enthalpy_interval: tuple[float, float] | None = None
    offset: float = 0.0  # in ln(activity), from an anchor
    capacity_ratio: float = 1.0
    narrowing: float = 1.0  # of the margin, by the solid's own measured solubilities
    basis: str = ""  # what has corrected the constants, if anything

    def _ln_ideal(self, T: float, Tm: ArrayLike, enthalpy: ArrayLike) -> Floats:
        return ln_ideal_solubility(T, Tm, enthalpy, self.capacity_ratio)

    def ln_activity(self, T: float) -> float:
        """The logarithm of the ideal solubility at T (K); zero for the melt."""
        if self.Tm <= T:
            return 0.0
        return min(float(self._ln_ideal(T, self.Tm, self.enthalpy)) + self.offset, 0.0)

    @property
    def is_plastic(self) -> bool:
        """Whether its molecules already turn freely just below the melting point."""
        return bool(is_plastic(self.enthalpy / self.Tm))

    def ln_transition(self, T: float) -> float:
        """How far a plastic crystal's unknown transition may lower `ln_activity`."""
        missing = self.is_plastic * (_USUAL_ENTROPY - self.enthalpy / self.Tm)
        return missing / R * max(math.log(TRANSITION * self.Tm / T), 0.0)

    def ln_margin(self, T: float) -> float:
        """Half the width of the 90% interval of `ln_activity`."""
        Tms = np.array(self.Tm_interval or (self.Tm,))
        by_Tm = self._ln_ideal(T, Tms, self.enthalpy * Tms / self.Tm)
        by_enthalpy = self._ln_ideal(T, self.Tm, self.enthalpy_interval or (self.enthalpy,))
        by_equation = EQUATION_ERROR * self.ln_activity(T)
        parts = np.ptp(by_Tm) / 2, np.ptp(by_enthalpy) / 2, by_equation, self.ln_transition(T)
        return self.narrowing * math.hypot(*parts)

    def through(self, T: float, ln_activity: float) -> "Solid":
        """The solid that has this `ln_activity`, below zero, at T (K).

        An estimated melting point moves, at the same entropy of fusion. A measured one, which must
        be above T, stays: the enthalpy is at most halved or doubled, and an offset does the rest.
        """
        exact = replace(self, Tm_interval=None, enthalpy_interval=None)
        if self.Tm_interval:
            entropy = self.enthalpy / self.Tm
            far = 2 * T * math.exp(-ln_activity * R / entropy)
            Tm = brentq(lambda Tm: self._ln_ideal(T, Tm, entropy * Tm) - ln_activity, T, far)
            return replace(exact, Tm=Tm, enthalpy=entropy * Tm)
        unanchored = float(self._ln_ideal(T, self.Tm, self.enthalpy))
        factor = min(max(ln_activity / unanchored, 0.5), 2.0)
        offset = ln_activity - factor * unanchored
        return replace(exact, enthalpy=factor * self.enthalpy, offset=offset)

    def moved_to(self, Tm: float, entropy: float, capacity_ratio: float) -> "Solid":
        """With its estimated constants, and their intervals, at these values."""
        Tm = Tm if self.Tm_interval else self.Tm
        enthalpy = entropy * Tm if self.enthalpy_interval else self.enthalpy
        intervals = (
            ends and (factor * ends[0], factor * ends[1])
            for ends, factor in (
                (self.Tm_interval, Tm / self.Tm),
                (self.enthalpy_interval, enthalpy / self.enthalpy),
            )
        )
        of_Tm, of_enthalpy = intervals
        return Solid(Tm, enthalpy, of_Tm, of_enthalpy, capacity_ratio=capacity_ratio)


def solid_of(compound: CompleteCompound, parameters: Any = None) -> Solid | None:
    """The compound's solid, or None if it lacks a melting point or an enthalpy of fusion.

    What is estimated of an organic crystal is corrected as the activity model's `parameters` say.
    """
    Tm, enthalpy = map(compound.constant, FUSION_CONSTANTS)
    if Tm is None or enthalpy is None:
        return None
    of_Tm, of_enthalpy = (
        one.interval if one.origin == "estimated" else None for one in (Tm, enthalpy)
    )
    solid, fitted = Solid(Tm.value, enthalpy.value, of_Tm, of_enthalpy), load_parameters(parameters)
    if compound.CAS == WATER:
        return replace(solid, capacity_ratio=_ICE_RATIO, narrowing=0.1)
    if not (fitted.has_real_vapour and "C" in compound.atoms and is_covered(compound)):
        return solid
    molecule, profile = profiled(compound.smiles, fitted)
    if users := fitted.own and fitted.own.solid_of(compound):
        if of_Tm or users.Tm == Tm.value:
            return users
        T = min(T_STANDARD, 0.95 * users.Tm, 0.95 * Tm.value)  # a Tm that is given for one call
        return replace(solid.through(T, users.ln_activity(T)), basis=users.basis)
    stored_Tm = Tm.value if Tm.origin == "stored" else None
    isomers = fitted.pairs.crystals_of(molecule.smiles) if fitted.pairs else {}
    melting = {name: row[0] for name, row in isomers.items()}
    if (name := same_crystal(configuration(compound.smiles), stored_Tm or np.nan, melting)) is None:
        given = np.array([Tm.value, enthalpy.value, not of_Tm, not of_enthalpy])
        solid = solid.moved_to(*crystal.corrected(fitted.weights, profile.packing, given).tolist())
        return replace(solid, basis="the solubilities of other solids")
    own = isomers[name]
    solid = solid.moved_to(*own[:3].tolist())
    fitted_ln_a, ln_a = crystal.ln_activities(own, T_STANDARD), solid.ln_activity(T_STANDARD)
    if stored_Tm and max(fitted_ln_a, ln_a) < -0.1:
        # The tables may differ a little from those of the fit, and the solubilities must not.
        solid = solid.moved_to(own[0], own[1] * min(max(fitted_ln_a / ln_a, 0.5), 2.0), own[2])
        if enthalpy.origin == "stored" and solid.is_plastic and fitted_ln_a < ln_a - 0.1:
            solid = replace(solid, enthalpy=float(own[1]) * solid.Tm)
    return replace(solid, narrowing=float(own[3]), basis="its measured solubilities")


def same_crystal(own: str, Tm: float, isomers: Mapping[str, float]) -> str | None:
    """The configuration itself, or else the only one of the `isomers` that it could be.

    That must also melt like it. The values are melting points, and an unknown one is NaN.
    """
    if own in isomers:
        return own
    alike = [
        other
        for other, melting in isomers.items()
        if may_be_same(own, other) and not abs(melting - Tm) >= SAME_TM
    ]
    return alike[0] if len(alike) == 1 else None
