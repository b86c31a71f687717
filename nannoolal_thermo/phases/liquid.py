"""thermo's activity-model liquid, with tabulated heats and the reference state of dissolved CO2."""

import math
from collections.abc import Iterator
from typing import Any

from fluids.constants import R
from thermo import GibbsExcessLiquid

from nannoolal_thermo._moved import known_to_json
from nannoolal_thermo.activity.contact.carbon_dioxide import fugacity_slope, ln_reference_fugacity
from nannoolal_thermo.compounds.host_names import CARBON_DIOXIDE
from nannoolal_thermo.phases.liquid_heats import HeatTable, departures
from nannoolal_thermo.phases.solutions.solution import Solution

_STEP = 0.05  # K, for differences of a function that is smooth over tens of kelvin
_STEEPEST = 0.9  # beyond 1, a higher pressure would dissolve less gas


@known_to_json
class HeatTableLiquid(GibbsExcessLiquid):
    """A liquid whose H and S come from `heat_tables`, for the compounds that have one.

    The fugacities are left as they are.
    """

    __slots__ = ("heat_tables",)
    model_attributes = (*GibbsExcessLiquid.model_attributes, "heat_tables")

    def __init__(self, *, heat_tables: list[HeatTable | None], **arguments: Any) -> None:
        super().__init__(**arguments)
        self.heat_tables = heat_tables

    def transfer_data(self, new: Any, *state: Any) -> Any:
        new.heat_tables = self.heat_tables
        return super().transfer_data(new, *state)

    def V(self) -> float:
        """By the mixture's rule, on the saturated volumes. thermo asks for it in every flash."""
        rule = getattr(getattr(self, "correlations", None), "VolumeLiquidMixture", None)
        if not (terms := getattr(rule, "solution", None)):
            return super().V()
        curves, solution = self.VolumeLiquids, Solution(terms, self.T, self.zs)
        return solution.molar_volume(lambda i, T: curves[i].T_dependent_property(T)) or super().V()

    def _tabulated(self) -> Iterator[tuple[int, float, tuple[float, float, float]]]:
        for i, (x, table) in enumerate(zip(self.zs, self.heat_tables, strict=True)):
            if x and table:
                yield i, x, departures(table, self.T)

    # Each takes away what thermo derived from the vapour pressure, and adds the table's value.

    def H(self) -> float:
        slopes, scale = self.dPsats_dT_over_Psats(), R * self.T**2
        return super().H() + sum(
            x * (H + scale * slopes[i]) for i, x, (_, H, _) in self._tabulated()
        )

    def S(self) -> float:
        slopes, ln_Psats = self.dPsats_dT_over_Psats(), self.lnPsats()
        return super().S() + sum(
            x * (S + R * (self.T * slopes[i] + ln_Psats[i]))
            for i, x, (_, _, S) in self._tabulated()
        )

    def dS_dT(self) -> float:
        T, slopes, bends = self.T, self.dPsats_dT_over_Psats(), self.d2Psats_dT2_over_Psats()
        return super().dS_dT() + sum(
            x * (Cp / T + R * (2 * slopes[i] + T * (bends[i] - slopes[i] ** 2)))
            for i, x, (Cp, _, _) in self._tabulated()
        )

    def Cp(self) -> float:
        return self.T * self.dS_dT()

    dH_dT = Cp


@known_to_json
class CarbonDioxideLiquid(HeatTableLiquid):
    """A liquid in which CO2 obeys y P = x gamma f(T) exp(-c(T) P).

    The ratio of that to Raoult's law takes the place of thermo's Poynting factor, through which
    it reaches the fugacities, the enthalpy and the entropy alike.
    """

    __slots__ = ()

    def Poyntings_at(self, T: float, P: float, Psats: Any = None, Vms: Any = None) -> list[float]:
        return [
            math.exp(_ln_fugacity(T, P)) / max(curve(T), 1e-300)
            if curve.CASRN == CARBON_DIOXIDE
            else 1.0
            for curve in self.VaporPressures
        ]

    def _difference(self, *terms: tuple[float, float, float]) -> list[float]:
        """The sum over (weight, change in T, factor on P) of the weighted factors."""
        rows = [self.Poyntings_at(self.T + dT, self.P * factor) for _, dT, factor in terms]
        return [
            sum(term[0] * (value - 1) for term, value in zip(terms, column, strict=True))
            for column in zip(*rows, strict=True)
        ]

    def Poyntings(self) -> list[float]:
        return self.Poyntings_at(self.T, self.P)

    def dPoyntings_dT(self) -> list[float]:
        return self._difference((0.5 / _STEP, _STEP, 1), (-0.5 / _STEP, -_STEP, 1))

    def d2Poyntings_dT2(self) -> list[float]:
        weight = _STEP**-2
        return self._difference((weight, _STEP, 1), (-2 * weight, 0, 1), (weight, -_STEP, 1))

    def dPoyntings_dP(self) -> list[float]:
        return self._difference((500 / self.P, 0, 1.001), (-500 / self.P, 0, 0.999))

    def d2Poyntings_dPdT(self) -> list[float]:
        weight = 250 / (self.P * _STEP)
        signs = [(1, 1), (1, -1), (-1, 1), (-1, -1)]
        return self._difference(*((a * b * weight, a * _STEP, 1 + b / 1000) for a, b in signs))


def _ln_fugacity(T: float, P: float) -> float:
    return float(ln_reference_fugacity(T)) + min(-float(fugacity_slope(T)) * P, _STEEPEST)
