"""What the product gives for a pair's points, under one set of parameters."""

import math
import warnings
from collections.abc import Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np

from nannoolal_thermo.activity.contact.parameters import ContactParameters
from nannoolal_thermo.activity.models import ACTIVITY_MODELS
from nannoolal_thermo.compounds.complete import CompleteCompound
from nannoolal_thermo.equilibrium.flash import MultiphaseFlash, flasher
from nannoolal_thermo.equilibrium.solids.fusion import solid_of
from nannoolal_thermo.equilibrium.solids.saturation import Dissolution
from nannoolal_thermo.errors import EstimationError, EstimationWarning
from nannoolal_thermo.properties import ATMOSPHERE


class Predictions:
    """Fractions are those of the first of the `compounds`. What has no answer is NaN."""

    def __init__(
        self, compounds: Sequence[CompleteCompound], parameters: ContactParameters
    ) -> None:
        self.compounds, self.parameters = list(compounds), parameters

    @cached_property
    def solver(self) -> MultiphaseFlash:
        with warnings.catch_warnings(action="ignore", category=EstimationWarning):
            return flasher(self.compounds, parameters=self.parameters)

    @cached_property
    def model(self) -> Any:
        return ACTIVITY_MODELS["auto"](self.compounds, [0.5, 0.5], 298.15, self.parameters)

    def bubble(self, x: float, **fixed: float) -> tuple[float, float, float]:
        """T, P and y, at a `fixed` T or P."""
        try:
            state = self.solver.flash_quietly(zs=[x, 1 - x], VF=0, **fixed)
        except EstimationError:
            return math.nan, math.nan, math.nan
        return state.T, state.P, state.gas.zs[0]

    def saturation(self, T: float, phase: str, side: int) -> float:
        """Where a phase of one compound first forms as that compound is added to the other."""
        if phase == "gas":
            zs = np.eye(2)[1 - side].tolist()
            P = ATMOSPHERE + self.bubble(zs[0], T=T)[1]
            liquids = self.solver.flash_quietly(zs=[0.5, 0.5], T=T, P=P).liquids if P > 0 else []
            return liquids[0].zs[0] if liquids else math.nan
        solid = solid_of(self.compounds[side], self.parameters) if phase == "solid" else None
        order = [side, 1 - side]
        ln_gammas = partial(self.model.ln_gammas_at, T)
        dissolution = Dissolution(lambda xs: ln_gammas(xs[:, order])[:, order], [1.0])
        x, beside = dissolution.saturation(solid.ln_activity(T) if solid else 0.0)
        return math.nan if beside == "nothing" else abs(side - x)

    def of_point(self, kind: str, values: Sequence[float], beside: tuple[str, int]) -> list[float]:
        """For each of the point's measured numbers. `beside` is for a solubility."""
        T = values[0]
        if kind == "vle":
            return list(self.bubble(values[2], T=T)[1:])
        if kind == "lle" or (kind == "solubility" and beside[0] == "liquid"):
            ends = [self.saturation(T, "liquid", side) for side in (0, 1)]
            if kind == "solubility":
                return [min(ends, key=lambda end: abs(end - values[1]))]
            return ends if values[1] < values[2] else ends[::-1]
        if kind == "solubility":
            return [self.saturation(T, *beside)]
        if kind == "gamma_infinite":
            return [math.exp(self.model.ln_gammas_at(T, np.eye(2)[1 - beside[1]])[beside[1]])]
        zs = [values[1], 1 - values[1]]
        if kind == "HE":
            return [self.model.to_T_xs(T, zs).HE()]
        liquid = self.solver.liquid.to(zs=zs, T=T, P=ATMOSPHERE)
        liquid.constants, liquid.correlations = self.solver.constants, self.solver.correlations
        return [liquid.rho_mass() if kind == "rhol" else liquid.mu()]
