"""The 90% interval of the temperature or pressure at which a mixture boils or condenses."""

import math
from typing import Any

import numpy as np

from nannoolal_thermo.compounds.complete import CompleteCompound
from nannoolal_thermo.phases.real_phases import CubicLiquid

_NUDGE = 1e-5
_STORED, _BEYOND = (
    0.005,
    0.8,
)  # in ln P: of a stored curve, and more for each unit of ln T beyond it


def has_intervals(flasher: Any, model: str) -> bool:
    """Whether every compound's fugacity in this flasher's liquid has an interval."""
    is_ours = model.lower() == "auto" or isinstance(flasher.liquid, CubicLiquid)
    return is_ours and bool(np.isfinite(ln_fugacity_margins(flasher.liquid)).all())


def ln_fugacity_margins(liquid: Any) -> np.ndarray:
    """The half-widths of the 90% intervals that the mixture's model gives to ln f."""
    if isinstance(liquid, CubicLiquid):
        return liquid.ln_phi_margins()
    low, high = np.transpose(liquid.GibbsExcessModel.gamma_intervals())
    return np.log(high / low) / 2


def ln_Psat_margin(compound: CompleteCompound, T: float) -> float:
    """The same for a vapour pressure. A stored one is less sure beyond its range, up to Tc."""
    if not (curve := compound.curve("Psat")):
        return 0.0
    nearest = min(max(T, curve.Tmin), curve.Tmax)
    if ends := curve.interval(nearest):
        return math.log(ends[1] / ends[0]) / 2
    reached = min(T, max(compound.value("Tc") or T, nearest))
    return _STORED + _BEYOND * abs(math.log(reached / nearest))


def _nudged(state: Any, name: str) -> dict[str, float]:
    return {"T": state.T, "P": state.P} | {name: getattr(state, name) * (1 + _NUDGE)}


def boiling_interval(
    state: Any, compounds: list[CompleteCompound], unknown: str, VF: float
) -> tuple[float, float]:
    """The (low, high) of "T" or "P", for the vapour fraction `VF` between the state's phases.

    It is first order in the errors of gamma or kij, and of Psat. For one compound
    these are independent, and all compounds are taken to err the same way.
    """
    of_liquids = [ln_fugacity_margins(liquid) for liquid in state.liquids]
    # Of two liquids, the one richest in a compound fixes its activity.
    richest = np.argmax([liquid.zs for liquid in state.liquids], axis=0)
    margins = [
        math.hypot(of_liquids[richest[i]][i], ln_Psat_margin(compound, state.T))
        for i, compound in enumerate(compounds)
    ]
    xs, ys = np.array(state.liquid_zs), np.array(state.gas.zs)
    if len(state.liquids) > 1:
        xs = ys  # the vapour over two liquids does not depend on their amounts
    weights = xs * ys / np.maximum(VF * ys + (1 - VF) * xs, 1e-300)  # from Rachford and Rice
    weights /= weights.sum()
    value = getattr(state, unknown)
    moved = (phase.to(phase.zs, **_nudged(state, unknown)) for phase in (state.liquid0, state.gas))
    liquid, gas = (np.array(phase.lnphis()) for phase in moved)
    rates = (liquid - gas - state.liquid0.lnphis() + state.gas.lnphis()) / _NUDGE
    # Near a critical point the K values stop following T or P, and first order would give no end.
    shift = weights @ margins / max(abs(weights @ rates), 0.4)
    return value * math.exp(-shift), value * math.exp(shift)
