"""The mixing rules as a method of thermo's own classes for the properties of a liquid mixture."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, ClassVar

import thermo

from nannoolal_thermo._moved import known_to_json
from nannoolal_thermo.activity.contact.parameters import load_parameters
from nannoolal_thermo.compounds.lists import compounds_of
from nannoolal_thermo.compounds.values import NANNOOLAL
from nannoolal_thermo.errors import EstimationError
from nannoolal_thermo.phases.solutions.solution import Pure, Solution
from nannoolal_thermo.phases.solutions.terms import solution_terms
from nannoolal_thermo.properties.sourced_value import LazySourcedValue

CONDUCTIVITY_SOURCE = (
    "DIPPR's rule 9H, and a geometric mean by mass with water; a rule of thumb, with no interval"
)


class Ruled:
    """`solution` is a mixture's `Terms`, or until it is first needed only {"CASs": [...]}."""

    PROPERTY: ClassVar[str]
    solution: Any
    stock_method: str
    _correct_pressure_pure: bool

    @classmethod
    def in_place_of(cls, stock: Any, solution: Any) -> Any:
        """With everything of thermo's own object, and our method selected."""
        ours: Any = cls.__new__(cls)
        vars(ours).update(vars(stock), solution=solution, stock_method=stock.method)
        ours.all_methods, ours.method = {*stock.all_methods, NANNOOLAL}, NANNOOLAL
        return ours

    def _rule(self, solution: Solution, pure: Pure) -> float | None:
        raise NotImplementedError

    def _pure(self, P: float, i: int, T: float) -> float | None:
        curve = self.pure_objs()[i]  # type: ignore[attr-defined]
        is_pressed = self._correct_pressure_pure and curve.P_dependent
        return (
            curve.TP_dependent_property(T, P) if is_pressed else None
        ) or curve.T_dependent_property(T)

    def calculate(self, T: float, P: float, zs: Any, ws: Any, method: str) -> Any:
        if method == NANNOOLAL:
            if terms := filled(self.solution):
                solution, pure = Solution(terms, T, zs), partial(self._pure, P)
                if (value := self._rule(solution, pure)) is not None:
                    return self._sourced(value, solution, pure)
            method = self.stock_method
        return super().calculate(T, P, zs, ws, method)  # type: ignore[misc]

    def _sourced(self, value: float, solution: Solution, pure: Pure) -> float:
        return sourced(value, self.PROPERTY, lambda: solution, pure)

    def test_method_validity(self, T: float, P: float, zs: Any, ws: Any, method: str) -> bool:
        return method == NANNOOLAL or super().test_method_validity(T, P, zs, ws, method)  # type: ignore[misc]


def filled(solution: dict[str, Any]) -> Any:
    """The terms, worked out in place if need be. They are empty for what is not all molecules."""
    if CASs := solution.get("CASs"):
        with suppress(EstimationError):
            solution.update(solution_terms(compounds_of(CASs), load_parameters()))
        solution.pop("CASs", None)
    return solution


def sourced(
    value: float, name: str, solution: Callable[[], Solution], pure: Pure | None = None
) -> float:
    """The value with its interval and its source, which cost nothing until they are asked for."""

    def details() -> tuple[tuple[float, float], str]:
        factor = math.exp((found := solution()).margin(name, pure))
        return (value / factor, value * factor), found.terms["sources"][name]

    return LazySourcedValue(value, details)


@known_to_json
class SolutionVolume(Ruled, thermo.VolumeLiquidMixture):
    PROPERTY = "rhol"

    def _rule(self, solution: Solution, pure: Any) -> float | None:
        return solution.molar_volume(pure)


@known_to_json
class SolutionViscosity(Ruled, thermo.ViscosityLiquidMixture):
    PROPERTY = "mul"

    def _rule(self, solution: Solution, pure: Any) -> float | None:
        return solution.viscosity(pure)


@known_to_json
class SolutionSurfaceTension(Ruled, thermo.SurfaceTensionMixture):
    PROPERTY = "sigma"

    def _rule(self, solution: Solution, pure: Any) -> float | None:
        return solution.surface_tension(pure)


@known_to_json
class SolutionConductivity(Ruled, thermo.ThermalConductivityLiquidMixture):
    def _rule(self, solution: Solution, pure: Any) -> float | None:
        return solution.conductivity(pure, self.MWs)

    def _sourced(self, value: float, solution: Solution, pure: Pure) -> float:
        return LazySourcedValue(value, lambda: ((math.nan, math.nan), CONDUCTIVITY_SOURCE))


# By the attribute that holds each in a `Mixture`, and in a package of correlations.
KINDS: dict[str, type[Ruled]] = {
    "VolumeLiquidMixture": SolutionVolume,
    "ViscosityLiquidMixture": SolutionViscosity,
    "SurfaceTensionMixture": SolutionSurfaceTension,
    "ThermalConductivityLiquidMixture": SolutionConductivity,
}
_RULES_OF_THUMB = {
    "LINEAR",
    "Logarithmic mixing, molar",
    "Winterfeld, Scriven, and Davis (1978)",
    "DIPPR_9H",
}


def give_rules(owner: Any, solution: Any, keep_fits: bool) -> None:
    """Put our objects in place of thermo's. With `keep_fits`, not of one fitted to measurements."""
    for attribute, kind in KINDS.items():
        stock = getattr(owner, attribute)
        if not keep_fits or stock.method in _RULES_OF_THUMB:
            setattr(owner, attribute, kind.in_place_of(stock, solution))
