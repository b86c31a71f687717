"""An ideal solution for IDAES, and the boiling of one compound. This module imports IDAES."""

from typing import Any

from idaes.core.util.math import smooth_max, smooth_min
from idaes.models.properties.modular_properties.eos.ideal import Ideal
from idaes.models.properties.modular_properties.phase_equil import SmoothVLE
from pyomo.environ import Constraint, log, units

_TRACE = 1e-20  # keeps the logarithm of an absent compound finite
_SMOOTHING = 1e-4


class IdealSolution(Ideal):
    """IDAES's ideal liquid, with the entropy of mixing that it lacks."""

    electrolyte_support = False

    @staticmethod
    def entr_mol_phase_comp(b: Any, p: str, j: str) -> Any:
        mixing = -Ideal.gas_constant(b) * log(b.get_mole_frac(p)[p, j] + _TRACE)
        return Ideal.entr_mol_phase_comp(b, p, j) + mixing


class PureVLE(SmoothVLE):
    """For one compound, whose bubble and dew points are the same and so fix no vapour fraction.

    The fugacities make Teq the boiling point. Below it there is no vapour, and above it no liquid.
    """

    @staticmethod
    def phase_equil(b: Any, phase_pair: tuple[str, str]) -> None:
        vapour = b.phase_frac["Vap"]
        pushed = vapour + (b.temperature - b._teq[phase_pair]) / (10 * units.K)
        bounded = smooth_min(smooth_max(pushed, 0, _SMOOTHING), 1, _SMOOTHING)
        b.add_component(
            f"_teq_constraint_{'_'.join(phase_pair)}", Constraint(expr=vapour == bounded)
        )
        b.temperature_bubble, b.temperature_dew  # noqa: B018 (builds them, for IDAES's first guess)

    @staticmethod
    def calculate_teq(b: Any, phase_pair: tuple[str, str]) -> None:
        b._teq[phase_pair].set_value(b.temperature_bubble[phase_pair].value)
