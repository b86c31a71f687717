"""thermo's interface to a phase that is one Gibbs energy.

A subclass gives ln phi, and the enthalpy and volume that follow from it exactly. The entropy
is (H - G)/T, and second derivatives are differences.
"""

import math
from collections.abc import Callable
from typing import Any, Self

import numpy as np
from scipy.optimize import brentq
from thermo.phases import Phase

from nannoolal_thermo.errors import EstimationError
from nannoolal_thermo.properties import R

_STEP = 2e-5  # relative, in T and P
_VERSION = 1  # of the pickled state
_SOLVED = ("mixture", "excess_volume", "_of_mixing", "_departed", "_ln_phis", "_by_T")


class DeparturePhase(Phase):
    """thermo's interface, from `_find_ln_phis`, `_find_departures` and `to_TP_zs`."""

    non_json_attributes = [*Phase.non_json_attributes, *_SOLVED]
    ideal_gas_basis, vectorized = True, False
    STIFFNESS = 0.0  # Pa; below about this pressure the phase hardly feels it

    def _find_ln_phis(self) -> np.ndarray:
        raise NotImplementedError

    def _find_departures(self) -> tuple[float, float]:
        """H less the ideal gas's, and V."""
        raise NotImplementedError

    def _custom_from_json(self, *_: Any) -> None:
        """Build what is not stored."""
        raise NotImplementedError

    def __getstate__(self) -> dict[str, Any]:
        """Plain numbers and thermo's objects, so that a later release may change the solvers."""
        state: Any = super().__getstate__()
        named = state[0] | state[1] if isinstance(state, tuple) else state
        return {"version": _VERSION} | {key: named[key] for key in named.keys() - _SOLVED}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state.pop("version") > _VERSION:
            raise EstimationError("A later release of nannoolal-thermo wrote this phase.")
        for name, value in state.items():
            setattr(self, name, value)
        self._custom_from_json()

    def _kept(self, name: str, find: Callable[[], Any]) -> Any:
        if name not in self.__dict__:
            self.__dict__[name] = find()
        return self.__dict__[name]

    def to(self, zs: Any, T: Any = None, P: Any = None, V: Any = None) -> Self:
        """The phase at two of T, P and V."""
        if T is not None and P is not None:
            return self.to_TP_zs(T, P, zs)
        if V is None or (T is None and P is None):
            raise EstimationError("give two of T, P and V")

        def phase(ln_unknown: float) -> Any:
            return self.to_TP_zs(T or math.exp(ln_unknown), P or math.exp(ln_unknown), zs)

        position, step = (math.log(self.T), 0.05) if T is None else (math.log(self.P), -0.5)
        step *= math.copysign(1.0, V - phase(position).V())
        for _ in range(80):
            if (phase(position).V() - V) * (phase(position + step).V() - V) <= 0:
                found = phase(brentq(lambda at: phase(at).V() / V - 1, position, position + step))
                if math.isclose(found.V(), V, rel_tol=1e-6):
                    return found
                break
            position += step
        raise EstimationError(f"this phase has no state with V = {V:.6g} m3/mol there")

    def lnphis(self) -> list[float]:
        return self._kept("_ln_phis", self._find_ln_phis).tolist()

    def phis(self) -> list[float]:
        return np.exp(np.minimum(self.lnphis(), 700.0)).tolist()

    def H_dep(self) -> float:
        return self._kept("_departed", self._find_departures)[0]

    def V(self) -> float:
        return self._kept("_departed", self._find_departures)[1]

    def S_dep(self) -> float:
        return self.H_dep() / self.T - R * float(np.dot(self.zs, self.lnphis()))

    def H(self) -> float:
        return self.H_ideal_gas() + self.H_dep()

    def S(self) -> float:
        return self.S_ideal_gas() + self.S_dep()

    def _slope(self, name: str, by: str) -> Any:
        """A method's derivative by "T" or "P", with the other fixed."""

        def neighbours() -> tuple[Self, Self]:
            if by == "T":
                low, high = (self.T * (1 + step) for step in (-_STEP, _STEP))
                return self.to_TP_zs(low, self.P, self.zs), self.to_TP_zs(high, self.P, self.zs)
            step = _STEP * (self.P + self.STIFFNESS * (name not in ("lnphis", "S_dep")))
            low = max(self.P - step, self.P / 2)
            return self.to_TP_zs(self.T, low, self.zs), self.to_TP_zs(
                self.T, low + 2 * step, self.zs
            )

        low, high = self._kept("_by_T", neighbours) if by == "T" else neighbours()
        change = np.subtract(getattr(high, name)(), getattr(low, name)())
        return (change / (getattr(high, by) - getattr(low, by))).tolist()

    def dlnphis_dT(self) -> list[float]:
        return self._slope("lnphis", "T")

    def dlnphis_dP(self) -> list[float]:
        return self._slope("lnphis", "P")

    def dphis_dT(self) -> list[float]:
        return np.multiply(self.phis(), self.dlnphis_dT()).tolist()

    def Cp_dep(self) -> float:
        return self._slope("H_dep", "T")

    def Cp(self) -> float:
        return self.Cp_ideal_gas() + self.Cp_dep()

    dH_dT = Cp

    def dS_dT(self) -> float:
        return self.Cp() / self.T

    def dV_dT(self) -> float:
        return self._slope("V", "T")

    def dV_dP(self) -> float:
        return self._slope("V", "P")

    def dH_dP(self) -> float:
        return self._slope("H_dep", "P")

    def dS_dP(self) -> float:
        return -self.dV_dT()

    def dP_dV(self) -> float:
        return 1 / self.dV_dP()

    def dP_dT(self) -> float:
        return -self.dV_dT() / self.dV_dP()

    def d2V_dT2(self) -> float:
        return self._slope("dV_dT", "T")

    def d2V_dP2(self) -> float:
        return self._slope("dV_dP", "P")

    def d2P_dV2(self) -> float:
        return self.d2P_dVdP() * self.dP_dV()

    def d2P_dTdV(self) -> float:
        return self.d2P_dTdP() * self.dP_dV()

    def d2P_dT2(self) -> float:
        return self.d2P_dT2_PV() + self.d2P_dTdP() * self.dP_dT()

    def dH_dT_V(self) -> float:
        return self.Cp() + self.dH_dP() * self.dP_dT()

    def dH_dP_V(self) -> float:
        return self.dH_dT_V() / self.dP_dT()

    def dH_dV_T(self) -> float:
        return self.dH_dP() * self.dP_dV()

    def dH_dV_P(self) -> float:
        return self.Cp() / self.dV_dT()

    def dS_dT_V(self) -> float:
        return self.Cv() / self.T

    def dS_dP_V(self) -> float:
        return self.dS_dT_V() / self.dP_dT()

    def d2H_dT2(self) -> float:
        return self._slope("Cp", "T")

    def d2H_dTdP(self) -> float:
        return -self.T * self.d2V_dT2()

    def d2H_dP2(self) -> float:
        return self._slope("dH_dP", "P")

    def d2S_dP2(self) -> float:
        return self._slope("dS_dP", "P")

    def d2P_dTdP(self) -> float:
        return self._slope("dP_dT", "P")

    def d2P_dVdP(self) -> float:
        return self._slope("dP_dV", "P")

    def d2P_dVdT_TP(self) -> float:
        return self._slope("dP_dV", "T")

    def d2P_dT2_PV(self) -> float:
        return self._slope("dP_dT", "T")

    # These are the partial molar properties, from which thermo gets the derivatives by amounts.

    def dH_dzs(self) -> list[float]:
        return (self.Cpig_integrals_pure() - R * self.T**2 * np.array(self.dlnphis_dT())).tolist()

    def dS_dzs(self) -> list[float]:
        ln_fugacities = np.add(self.log_zs(), self.lnphis()) + math.log(self.P / self.P_REF_IG)
        own = ln_fugacities + self.T * np.array(self.dlnphis_dT())
        return (self.Cpig_integrals_over_T_pure() - R * own).tolist()

    def dV_dzs(self) -> list[float]:
        return (R * self.T * (np.array(self.dlnphis_dP()) + 1 / self.P)).tolist()

    d2P_dT2_V, d2P_dV2_T = d2P_dT2, d2P_dV2
    dS_dT_P, dP_dT_V, dP_dV_T, dV_dT_P, dV_dP_T = dS_dT, dP_dT, dP_dV, dV_dT, dV_dP

    def _transport(self, name: str) -> float:
        is_gas = (self.force_phase or ("g" if self.is_gas else "l")) == "g"
        rule = getattr(self.correlations, f"{name}{'Gas' if is_gas else 'Liquid'}Mixture")
        return rule.mixture_property(self.T, self.P, self.zs, self.ws())

    def mu(self) -> float:
        return self._transport("Viscosity")

    def k(self) -> float:
        return self._transport("ThermalConductivity")
