"""kij of the plain Peng-Robinson equation for a pair with a gas, fitted to the default flasher."""

import math
import warnings
from collections.abc import Sequence

import numpy as np
from thermo import PRMIX

from nannoolal_thermo.compounds.complete import CompleteCompound
from nannoolal_thermo.equilibrium.binary.regression import least_kij
from nannoolal_thermo.equilibrium.cautions import MAX_REAL_PRESSURE
from nannoolal_thermo.equilibrium.flash import flasher
from nannoolal_thermo.errors import EstimationError, EstimationWarning
from nannoolal_thermo.properties import T_STANDARD
from nannoolal_thermo.properties.curves import Floats

_SHARES = (0.05, 0.25, 0.5, 0.75)  # of the most gas that is tried


class BubblePoints:
    """The default flasher's, with one liquid, over a range of T and up to 10 MPa."""

    def __init__(self, pair: Sequence[CompleteCompound], T: tuple[float, float] | None) -> None:
        self._pair = sorted(pair, key=lambda one: one.require("Tc"))
        Tc = self._pair[1].require("Tc")
        usual = (T_STANDARD, min(0.8 * Tc, 423.15)) if Tc > 420 else (0.6 * Tc, 0.9 * Tc)
        self.T = T or (round(usual[0], 2), round(usual[1], 2))
        if not 0.25 * Tc < self.T[0] <= self.T[1] < Tc:
            raise EstimationError(
                f"T is in kelvin, and {self._pair[1].name} is a liquid only from about "
                f"{0.25 * Tc:.0f} to {Tc:.5g} K."
            )
        with warnings.catch_warnings(action="ignore", category=EstimationWarning):
            solver = flasher(self._pair)
        self.splits = False
        self.states: list[tuple[float, float, list[float], list[float]]] = []
        for T_now in np.linspace(*self.T, 4).tolist():
            dilute = solver.flash_quietly(zs=[0.0, 1.0], T=T_now, VF=0)
            most = min(1.0, MAX_REAL_PRESSURE / (dilute.P * dilute.liquid0.phis()[0]))
            for x in (share * most for share in _SHARES):
                try:
                    state = solver.flash_quietly(zs=[x, 1 - x], T=T_now, VF=0)
                except EstimationError:
                    break
                self.splits |= len(state.liquids) > 1
                if state.P < MAX_REAL_PRESSURE or not self.states:
                    self.states.append((T_now, state.P, state.liquids[-1].zs, state.gas.zs))
        if not self.states:
            raise EstimationError("the pair has no bubble point in that range of T")

    def errors(self, kij: float) -> Floats:
        """The plain equation's relative errors in pressure, to first order."""
        constants = {f"{n}s": [one.require(n) for one in self._pair] for n in ("Tc", "Pc", "omega")}
        found = []
        for T, P, xs, ys in self.states:
            liquid, gas = (
                PRMIX(T=T, P=P, zs=zs, kijs=[[0.0, kij], [kij, 0.0]], fugacities=False, **constants)
                for zs in (xs, ys)
            )
            Z_l, Z_g = getattr(liquid, "Z_l", 0) or liquid.Z_g, getattr(gas, "Z_g", 0) or gas.Z_l
            ln_Ks = np.subtract(liquid.fugacity_coefficients(Z_l), gas.fugacity_coefficients(Z_g))
            found.append(math.log(np.exp(ln_Ks) @ xs) / max(Z_g - Z_l, 0.4))
        return np.expm1(np.minimum(found, 50.0))

    def best_kij(self) -> float:
        """The one with the least squared error in ln P."""

        def cost(kij: float) -> float:
            return float((np.log1p(self.errors(kij)) ** 2).sum())

        return least_kij(cost, np.linspace(-1.0, 1.5, 11))
