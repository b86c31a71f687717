"""One equation for a pair of liquids, beside our best knowledge of that pair."""

from collections.abc import Sequence

import numpy as np
from scipy.special import expit

from nannoolal_thermo.activity.models import ACTIVITY_MODELS
from nannoolal_thermo.compounds.complete import CompleteCompound
from nannoolal_thermo.compounds.curves.sampling import values_at
from nannoolal_thermo.equilibrium.binary import regression
from nannoolal_thermo.equilibrium.binary.equations import EQUATIONS, LocalComposition, Parameters
from nannoolal_thermo.equilibrium.binary.liquid_grid import FRACTIONS, LOGITS, Liquid, equilibrium
from nannoolal_thermo.errors import EstimationError
from nannoolal_thermo.properties import ATMOSPHERE
from nannoolal_thermo.properties.curves import Floats

Range = tuple[float, float]

COLDEST = 180.0  # K; the activity model has seen few measurements even this cold
_TEMPERATURES = 5
# How far a stored row may be from our model: in median pressure, in ln(x1/x2) at a gap's ends,
# in the vapour, and in an azeotrope's mole fraction. An azeotrope is in doubt where the logarithm
# of the relative volatility stays below the last.
_PRESSURE, _BINODAL, _VAPOUR, _AZEOTROPE, _FLAT = 0.02, 0.25, 0.035, 0.03, 0.08


def usual_temperatures(pair: Sequence[CompleteCompound], T: Range | None) -> Floats:
    """Some in a range; by default from room temperature to the higher boiling point."""
    lighter = min(pair, key=lambda compound: compound.require("Tc"))
    Tc = lighter.require("Tc")
    if T is None:
        boiling = max(compound.require("Tb") for compound in pair)
        high = min(max(boiling, 323.15), 448.15, 0.95 * Tc)
        T = round(max(min(298.15, high - 40.0), COLDEST), 2), round(high, 2)
    if not COLDEST <= T[0] <= T[1] < Tc:
        raise EstimationError(
            f"{lighter.name} is a liquid only below {Tc:.5g} K, and the fit needs a range T from "
            f"{COLDEST:g} K up in which both are. For a dissolved gas, take Henry's law or "
            'model="PR".'
        )
    return np.linspace(*T, _TEMPERATURES)


class KnownLiquid:
    """Our activity model on the grid, with the pair's measurements and the user's.

    The default range ends before a split that only opens under pressure, and `note` says so.
    """

    def __init__(self, pair: Sequence[CompleteCompound], T: Range | None) -> None:
        self.pair, self.note = pair, ""
        self._model = ACTIVITY_MODELS["auto"](list(pair), [0.5, 0.5], 298.15, None)
        self._solve(usual := usual_temperatures(pair, T))
        if T is None and self.liquid.splits.any() and not self.liquid.splits[0]:
            self._solve(np.linspace(usual[0], usual[-1], 21))
            first = int(self.liquid.splits.argmax())
            pressure = self.liquid.bubble_pressures(self.Psat)[first, self.liquid.in_gap[first]]
            if first > 4 and pressure.min() > ATMOSPHERE:
                self.note = (
                    f"our model gives two liquids from about {self.T[first]:.0f} K, under pressure"
                )
                usual = np.linspace(usual[0], round(self.T[first - 2], 2), _TEMPERATURES)
            self._solve(usual)
        self.margin = float(self._model.ln_gamma_margins_at(self.T[2], [0.5, 0.5]).mean())

    def _solve(self, T: Floats) -> None:
        ln_gammas = [self._model.ln_gammas_at(one, FRACTIONS.T) for one in T.tolist()]
        self.T, self.liquid = T, equilibrium(np.transpose(ln_gammas, (2, 0, 1)))
        self.Psat = np.array([values_at(one, "Psat", T) for one in self.pair])[:, :, None]


class Comparison:
    """Fits an equation, and judges any parameters of it."""

    def __init__(self, known: KnownLiquid, model: str) -> None:
        self.known, self.equation = known, EQUATIONS[model](known.pair, known.T, FRACTIONS)

    def fitted(self, a: Sequence[float] | None = None) -> Parameters:
        """With `a`, the terms aij and aji are fixed at those values."""
        equation, ours, Psat = self.equation, self.known.liquid, self.known.Psat
        if isinstance(equation, LocalComposition):
            return equation.defaults(self.known.pair) | regression.regress(equation, ours, Psat, a)

        def ln_gammas(kij: float) -> Floats:
            return equation.ln_gammas({"kij": kij})

        theirs, grid = equation.vapour_pressures(Psat), np.linspace(-0.5, 0.7, 13)
        return {"kij": regression.best_kij(ln_gammas, theirs, ours, Psat, grid)[0]}

    def liquid(self, parameters: Parameters) -> Liquid:
        return equilibrium(self.equation.ln_gammas(parameters))

    def errors(self, parameters: Parameters) -> Floats:
        """Relative, in bubble pressure."""
        ours, Psat = self.known.liquid, self.known.Psat
        return regression.pressure_errors(self.equation, self.liquid(parameters), ours, Psat)

    def disagreement(self, parameters: Parameters) -> str | None:
        """What these parameters have otherwise than our model, beyond its own uncertainty."""
        ours, theirs, Psat = self.known.liquid, self.liquid(parameters), self.known.Psat
        slack = 1 + self.known.margin / (2 * _PRESSURE)
        if self.equation.can_split:
            if (theirs.splits != ours.splits).any() or regression.has_two_gaps(
                self.equation, parameters
            ):
                return "another number of liquids"
            ends = [
                np.subtract(theirs.binodal(k), ours.binodal(k)) for k in np.flatnonzero(ours.splits)
            ]
            if np.abs(ends).max(initial=0.0) > _BINODAL:
                return "other mutual solubilities"
        if np.median(self.errors(parameters)) > _PRESSURE * slack:
            return "other bubble pressures"
        mine, other = (
            ours.enrichments(Psat),
            theirs.enrichments(self.equation.vapour_pressures(Psat)),
        )
        apart = np.abs(expit(mine + LOGITS) - expit(other + LOGITS)) * ~ours.in_gap
        if np.median(apart.max(axis=1)) > _VAPOUR * slack:
            return "another vapour"
        is_opposite = (mine * other < 0) & (np.abs(mine - other) > _FLAT * slack)
        moved = np.median(is_opposite @ np.gradient(FRACTIONS[0]))
        is_wrong = moved > _AZEOTROPE or is_opposite[:, [0, -1]].all(axis=0).any()
        return "another azeotrope" if is_wrong else None
