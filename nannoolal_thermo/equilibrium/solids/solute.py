"""One solute, ready to be dissolved in any solvent at any temperature."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property, partial
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import brentq

from nannoolal_thermo.activity.contact.model import T_RANGE, ContactModel
from nannoolal_thermo.activity.contact.parameters import load_parameters
from nannoolal_thermo.compounds.host_names import WATER
from nannoolal_thermo.compounds.lists import label
from nannoolal_thermo.compounds.mixture_data import LEAST_SOLUBILITY
from nannoolal_thermo.equilibrium.solids.fusion import FUSION_CONSTANTS, Solid, solid_of
from nannoolal_thermo.equilibrium.solids.saturation import Dissolution
from nannoolal_thermo.equilibrium.solids.solubility_value import Solubility
from nannoolal_thermo.equilibrium.solids.solvents import Solvent, component, read_solvent
from nannoolal_thermo.errors import EstimationError
from nannoolal_thermo.phases.cubic_mixture import Vapour
from nannoolal_thermo.phases.fluid_fit import fit_fluid
from nannoolal_thermo.properties import ATMOSPHERE, PROPERTIES, T_STANDARD
from nannoolal_thermo.storage import PathLike
from nannoolal_thermo.structure.speciation import labile_groups, speciation_note

_MEASUREMENT_MARGIN = 0.1  # in ln x
LABORATORY_MARGIN = 0.3  # in ln x, between two laboratories, where little dissolves
# What held-out solutes in water need besides: as a share of the margin of ln gamma, and at most.
_OF_WATER, _MOST_OF_WATER = 1.3, 2.2
_SLOPE_MARGIN = 0.4  # as a share of the change in the solid's term since the anchor
_LARGEST_SHIFT = 30.0
_PLASTIC = (
    "its entropy of fusion is so small that the crystal may change on cooling to a far less "
    "soluble form"
)
_EQUILIBRIA = {
    "solid": "solid-liquid equilibrium",
    "liquid": "liquid-liquid equilibrium",
    "gas": "equilibrium with the gas at 1 atm",
    "nothing": "liquids that mix in all proportions",
}


class _Solution(NamedTuple):
    dissolution: Dissolution
    ln_gamma_margin: float  # half the 90% interval, for the solute at infinite dilution
    model_source: str


class _Anchor(NamedTuple):
    solvent: Solvent
    T: float
    x: float
    ln_gamma_margin: float


class Solute:
    """A solute, anchored on a `measured` (solvent, T, mole fraction) if one is given."""

    def __init__(
        self,
        identifier: str,
        measured: Sequence[Any] | None = None,
        parameters: PathLike | None = None,
        known: Mapping[str, float] | None = None,
    ) -> None:
        self.identifier = identifier
        self._component = component(identifier, known)
        self.compound = self._component.compound
        self._parameters = load_parameters(parameters)
        self.groups = labile_groups(self.compound.smiles)
        self.notes = tuple(filter(None, [speciation_note(self.groups)]))
        solid = solid_of(self.compound, self._parameters)
        if solid is None:
            if self.compound.phase == "s":
                self._refuse_inorganic_solid()
            for name in FUSION_CONSTANTS:
                self.compound.require(name)  # raises, with the reason
        assert solid is not None
        if solid.Tm_interval:
            self._component.warn_of_doubts("Tm")
        self._unanchored = solid
        self._solid, self._shift = solid, 0.0
        self._anchor = None if measured is None else self._anchor_on(measured)

    def dissolve(self, solvent: Solvent, T: float) -> Solubility:
        """The solubility in a solvent at T (K)."""
        T = checked_temperature(T)
        notes = (*self.notes, *solvent.check_liquid(T))
        if solvent.shares() == {self.compound.CAS: 1.0} and self._solid.Tm <= T:
            return Solubility(
                1.0, (1.0, 1.0), "the pure liquid", "nothing", self._g_per_L(1.0, solvent, T), notes
            )
        solution = self._solution(solvent, T)
        phase, ln_pure, pure_margin = self._pure_phase(T)
        x, beside = solution.dissolution.saturation(ln_pure, self._shift)
        if beside == "liquid" and phase == "solid":
            notes += ("a second liquid forms before the solid does (oiling out)",)
        if self._solid.narrowing * self._solid.ln_transition(T) > 0.5 and not self._anchor:
            notes += (_PLASTIC,)
        formed = phase if beside == "pure" else beside

        gamma_margin = solution.ln_gamma_margin
        of_water = solvent.shares().get(WATER, 0.0) ** 4
        of_water *= min(_OF_WATER * gamma_margin, _MOST_OF_WATER)
        scatter = math.hypot(LABORATORY_MARGIN, of_water) * min(-math.log(x), 1.0)
        scatter *= formed in ("solid", "liquid")
        if self._solid.basis == Solid.OWN:
            scatter = min(scatter, _MEASUREMENT_MARGIN)
        if self._anchor:
            scatter = _MEASUREMENT_MARGIN
            gamma_margin, pure_margin = self._anchored_margins(solvent, T, gamma_margin)
        # Each error moves by its share of the two in quadrature, so that together they span 90%.
        margin = math.hypot(gamma_margin, pure_margin) or 1.0
        low, high = (
            solution.dissolution.rough_saturation(
                ln_pure - sign * pure_margin**2 / margin,
                self._shift + sign * gamma_margin**2 / margin,
            )
            for sign in (1, -1)
        )
        source = "; ".join([_EQUILIBRIA[formed], self.basis, solution.model_source, *notes])
        down, up = np.hypot(np.log([min(low, x) / x, max(high, x) / x]), scatter).tolist()
        interval = (x * math.exp(-down), min(x * math.exp(up), 1.0))
        return Solubility(x, interval, source, formed, self._g_per_L(x, solvent, T), notes)

    def _g_per_L(self, x: float, solvent: Solvent, T: float) -> float:
        volume = x * self._component.liquid_volume(T) + (1 - x) * solvent.molar_volume(T)
        return x * self.compound.MW / (1e3 * volume)

    def _solution(self, solvent: Solvent, T: float) -> _Solution:
        if self.compound.CAS in solvent.shares():
            raise EstimationError(
                f"{self.identifier} is both the solute and in the solvent. Leave it out of the "
                "solvent: the result is its whole mole fraction."
            )
        components = (self._component, *solvent.components)
        smiles, labels = (
            [one.smiles for one in components],
            [label(one.compound) for one in components],
        )
        dilute = [0.0, *solvent.fractions]
        model = ContactModel.from_smiles(
            smiles, xs=dilute, T=T, parameters=self._parameters, labels=labels
        )
        dissolution = Dissolution(partial(model.ln_gammas_at, T), solvent.fractions)
        if dissolution.solvent_splits():
            raise EstimationError(
                f"The solvent {solvent.label} is two liquids at {T:g} K, so it has no one "
                "solubility. Give the composition of either liquid; flasher finds them."
            )
        return _Solution(dissolution, float(model.ln_gamma_margins_at(T, dilute)[0]), model.source)

    def _refuse_inorganic_solid(self) -> None:
        if "C" not in self.compound.atoms and self.compound.CAS != WATER:
            raise EstimationError(
                f"{self.identifier} is an inorganic solid, and the model knows only organic "
                "crystals and ice. Use a measured solubility."
            )

    def _pure_phase(self, T: float) -> tuple[str, float, float]:
        """The pure solute's phase, the logarithm of its activity, and that value's margin."""
        solid = self._solid
        if solid.Tm > T:
            self._refuse_inorganic_solid()
            return "solid", solid.ln_activity(T), solid.ln_margin(T)
        Tb, Tc = (self._component.constant(name, math.inf) for name in ("Tb", "Tc"))
        if 0.9 * Tc < T:
            raise EstimationError(
                f"{self.identifier} is a gas at {T:g} K, near or above its critical temperature of "
                f"{Tc:.0f} K. How much dissolves depends on the pressure: use flasher."
            )
        if Tb < min(T, T_STANDARD):
            Psat = self.compound.require_curve("Psat")
            low, high = Psat.interval(T) or (1.0, 1.0)
            ln_activity = math.log(ATMOSPHERE / Psat(T))
            if self._parameters.has_real_vapour:
                gas = Vapour([fit_fluid(self.compound)])
                ln_f = gas.state(T, ATMOSPHERE, np.ones(1)).ln_phis + math.log(ATMOSPHERE)
                ln_activity = (ln_f - gas.pure.ln_liquid_fugacities(T, ATMOSPHERE)).item()
            return "gas", ln_activity, math.log(high / low) / 2
        return "liquid", 0.0, solid.ln_margin(T)

    @cached_property
    def basis(self) -> str:
        """The constants of fusion with their origins, and any anchor."""
        parts, solid = [], self._unanchored
        for name, value in zip(FUSION_CONSTANTS, (solid.Tm, solid.enthalpy), strict=True):
            if constant := self.compound.constant(name):
                origin = constant.origin + f", {constant.method}" * (constant.origin == "stored")
                if solid.basis and (constant.origin == "estimated" or value != constant.value):
                    origin += f", and corrected by {solid.basis}"
                parts.append(f"{name} {value:.5g} {PROPERTIES[name].unit} ({origin})")
        if anchor := self._anchor:
            parts.append(f"anchored on {anchor.x:g} in {anchor.solvent.label} at {anchor.T:g} K")
        return "; ".join(parts)

    def _anchor_on(self, measured: Sequence[Any]) -> _Anchor:
        """Change the solid so that the measurement is met, or failing that the solute's γ."""
        solvent, T, x = _read_measurement(measured)
        solution = self._solution(solvent, T)
        dissolution = solution.dissolution
        if (self._solid.Tm_interval or [self._solid.Tm])[-1] <= T:
            raise EstimationError(
                f"{self.identifier} melts at {self._solid.Tm:.0f} K, so at {T:g} K it has no solid "
                "to anchor. Leave the measurement out, or give the right Tm to add_compound."
            )

        def misses(ln_pure: float, shift: float) -> float:
            return math.log(dissolution.saturation(ln_pure, shift).x / x)

        ln_activity = dissolution.ln_activity(x)
        if ln_activity < 0 and abs(misses(ln_activity, 0.0)) < 1e-4:
            self._solid = self._solid.through(T, ln_activity)
            return _Anchor(solvent, T, x, solution.ln_gamma_margin)
        # Not even the melt would dissolve so well.
        ln_pure = self._solid.ln_activity(T)
        if misses(ln_pure, -_LARGEST_SHIFT) > 0:
            self._shift = brentq(lambda shift: misses(ln_pure, shift), -_LARGEST_SHIFT, 0.0)
        if abs(misses(ln_pure, self._shift)) > 1e-3:
            raise EstimationError(
                f"No solid of {self.identifier} could dissolve to {x:g} in {solvent.label} at "
                f"{T:g} K. Check that the measurement is a mole fraction, and of the neutral form."
            )
        self.notes += (
            "the measured solubility is higher than any solid could explain, so the activity "
            f"coefficient was divided by {np.exp(-self._shift):.3g} in every solvent",
        )
        return _Anchor(solvent, T, x, solution.ln_gamma_margin)

    def _anchored_margins(self, solvent: Solvent, T: float, margin: float) -> tuple[float, float]:
        """What is left of the margins of ln γ and of the solid, away from the measurement."""
        anchor = self._anchor
        assert anchor is not None
        shares = anchor.solvent.shares()
        unlike = 1 - sum(min(x, shares.get(CAS, 0.0)) for CAS, x in solvent.shares().items())
        # The errors in two solvents are taken as a quarter correlated.
        difference = math.sqrt(
            margin**2 + anchor.ln_gamma_margin**2 - margin * anchor.ln_gamma_margin / 2
        )
        change = self._solid.ln_activity(T) - self._solid.ln_activity(anchor.T)
        return unlike * difference, _SLOPE_MARGIN * abs(change)


def checked_temperature(T: object) -> float:
    """T as a float, if it is one number in the activity model's range."""
    if not isinstance(T, Real):
        raise EstimationError(f"T is one number, in K, not {T!r}.")
    if not T_RANGE[0] <= float(T) <= T_RANGE[1]:
        raise EstimationError(
            f"T is {T} K, outside the model's {T_RANGE[0]:g} to {T_RANGE[1]:g} K. Give it in "
            "kelvin: 25 °C is 298.15."
        )
    return float(T)


def _read_measurement(measured: Sequence[Any]) -> tuple[Solvent, float, float]:
    if not isinstance(measured, tuple | list) or len(measured) != 3:
        raise EstimationError(
            f"measured is (solvent, T, mole fraction), as in ('ethanol', 298.15, 0.02), "
            f"not {measured!r}."
        )
    solvent, T, x = measured
    if not (isinstance(x, Real) and LEAST_SOLUBILITY <= float(x) < 1):
        raise EstimationError(
            f"The measured solubility is {x!r}; give a mole fraction between 0 and 1, not g/L. "
            f"None below {LEAST_SOLUBILITY:g} can be measured."
        )
    return read_solvent(solvent), checked_temperature(T), float(x)
