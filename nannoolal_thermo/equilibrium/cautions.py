"""Reasons to doubt the result of a flash."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
import thermo
from fluids.constants import R

from nannoolal_thermo.activity.contact.carbon_dioxide import MAX_PRESSURE as MAX_PRESSURE_OVER_GAS
from nannoolal_thermo.compounds.complete import CompleteCompound
from nannoolal_thermo.compounds.host_names import CARBON_DIOXIDE, WATER
from nannoolal_thermo.compounds.lists import label
from nannoolal_thermo.equilibrium.solids.fusion import ln_ideal_solubility
from nannoolal_thermo.phases.dimers import dimer_constant
from nannoolal_thermo.phases.peng_robinson import CRITICAL_PACKING
from nannoolal_thermo.phases.real_phases import CompressibleLiquid, CubicLiquid, RealGas
from nannoolal_thermo.structure.speciation import labile_groups, reacting_pairs

MAX_PRESSURE = 2e6  # Pa, under an ideal gas
MAX_REAL_PRESSURE = 1e7  # Pa; few of the activity model's measurements are higher
MAX_CUBIC_PRESSURE = 1e8  # Pa
_DIMERISING_TB = 470.0  # K; an acid that boils higher has few dimers as it does so
LIQUID_RANGE = (150.0, 800.0)  # K


def cautions(flasher: Any, state: Any) -> dict[str, str]:
    """Each reason's text, under a key that is the same at other conditions."""
    found = _past_pressure_range(flasher, state)
    if isinstance(flasher.liquid, CompressibleLiquid):
        found |= _near_critical_point(flasher, state)
    if state.liquids:
        found |= _past_temperature_range(flasher, state) | _solids(flasher, state)
    return found


def compound_cautions(compounds: list[CompleteCompound], gas: Any) -> list[str]:
    """What a model with this vapour leaves out about these compounds, at any conditions."""
    found = [
        f"{label(compounds[i])} and {label(compounds[j])} react: they {outcome}. No model here has "
        "reactions, so the result is for the unreacted compounds, and may be far off."
        for (i, j), outcome in reacting_pairs([one.smiles for one in compounds]).items()
    ]
    has_water = any(compound.CAS == WATER for compound in compounds)
    for compound in compounds:
        if has_water and _ionises(compound.smiles):
            found.append(
                f"{label(compound)} is a strong acid and ionises in water, which no model here "
                "allows for; expect large errors."
            )
        has_dimers = isinstance(gas, RealGas) and dimer_constant(compound.smiles)
        if not has_dimers and (ratio := _latent_heat_ratio(compound)) > 1.25:
            found.append(
                f"{label(compound)}'s vapour pressure implies {ratio:.1f} times its measured "
                "enthalpy of vaporisation, as when a vapour forms dimers. This model lacks "
                "them; the default has those of carboxylic acids."
            )
    return found


def ideal_vapour_cautions(compounds: Iterable[CompleteCompound]) -> list[str]:
    """For a host that puts our activity coefficients under a vapour with no dimers."""
    return [
        f"{label(one)} forms dimers in its vapour, and our values belong with a "
        "vapour that has them, such as Hayden and O'Connell's"
        for one in compounds
        if dimer_constant(one.smiles) and (one.value("Tb") or math.inf) < _DIMERISING_TB
    ]


def _ionises(smiles: str) -> bool:
    return smiles in ("Cl", "Br", "I") or "strong acid" in labile_groups(smiles)


def _latent_heat_ratio(compound: CompleteCompound) -> float:
    """Clausius and Clapeyron's over the stored one, at the boiling point; 1 if not known."""
    Tb, Psat, Hvap = compound.value("Tb"), compound.curve("Psat"), compound.curve("Hvap")
    if (
        not (Tb and Tb > 100 and Psat and Hvap)
        or Hvap.origin != "stored"
        or not Hvap.Tmin < Tb < Hvap.Tmax
    ):
        return 1.0
    return R * Tb**2 * math.log(Psat(Tb + 0.5) / Psat(Tb - 0.5)) / Hvap(Tb)


def _is_gas(flasher: Any, index: int) -> bool:
    return index in flasher.gases or flasher.constants.CASs[index] == CARBON_DIOXIDE


def _is_cubic(flasher: Any) -> bool:
    return isinstance(flasher.liquid, thermo.CEOSLiquid | CubicLiquid)


def _near_critical_point(flasher: Any, state: Any) -> dict[str, str]:
    """An activity model and its vapour are two fluids, which never become one."""
    if state.P < 1e5:
        return {}
    Tcs = flasher.liquid.mixture.Tcs
    is_hot = any(0.96 * np.dot(one.zs, Tcs) < state.T for one in state.liquids)
    is_dense = (
        state.gas
        and 1.2 * np.dot(state.gas.zs, Tcs) > state.T
        and state.gas.solved().root.packing > 0.55 * CRITICAL_PACKING
    )
    if not (is_hot or is_dense):
        return {}
    return {
        "critical": f"At {state.T:.1f} K and {state.P / 1e6:.3g} MPa a phase is near or past its "
        "critical point, which an activity model does not have, so the phases may be wrong. "
        'Model "PR" has one.'
    }


def _past_pressure_range(flasher: Any, state: Any) -> dict[str, str]:
    if state.P <= MAX_PRESSURE:
        return {}
    limit, advice = MAX_PRESSURE, '; an equation of state (model "PR") may do better'
    if _is_cubic(flasher):
        limit, advice = MAX_CUBIC_PRESSURE, ""
    elif isinstance(flasher.liquid, CompressibleLiquid):
        limit, advice = MAX_REAL_PRESSURE, ""
    elif any(z and _is_gas(flasher, i) for i, z in enumerate(state.zs)):
        limit = MAX_PRESSURE_OVER_GAS
    if limit >= state.P:
        return {}
    return {
        "pressure": f"{state.P / 1e6:.3g} MPa is past the model's pressure range, which ends at "
        f"{limit / 1e6:g} MPa{advice}."
    }


def _past_temperature_range(flasher: Any, state: Any) -> dict[str, str]:
    if _is_cubic(flasher):
        return {}
    found = {}
    modelled = [i for i, z in enumerate(state.zs) if z and not _is_gas(flasher, i)]
    if len(modelled) > 1 and not LIQUID_RANGE[0] <= state.T <= LIQUID_RANGE[1]:
        found["temperature"] = (
            f"A liquid at {state.T:.0f} K is outside the activity model's range, "
            f"{LIQUID_RANGE[0]:g} to {LIQUID_RANGE[1]:g} K."
        )
    for i in () if isinstance(flasher.liquid, CompressibleLiquid) else modelled:
        name, Tc = flasher.labels[i], flasher.constants.Tcs[i]
        if Tc and Tc < state.T:
            found[f"critical {name}"] = (
                f"{name} is above its critical temperature, {Tc:.1f} K; the amount that dissolves "
                "follows from its vapour pressure, extrapolated as for Henry's law. The pressure "
                'may be half again too high; model "PR" suits nonpolar mixtures here.'
            )
    return found


def _ln_activity_change_on_halving(liquid: Any, i: int) -> float:
    """With half as much of a solute. That changes little if the solute clusters."""
    amounts = np.array(liquid.zs)
    amounts[i] /= 2
    thinner = liquid.to_TP_zs(liquid.T, liquid.P, (amounts / amounts.sum()).tolist())
    after, before = (one.zs[i] * one.gammas()[i] for one in (thinner, liquid))
    return math.log(max(after / before, 1e-300))


def _solids(flasher: Any, state: Any) -> dict[str, str]:
    found = {}
    constants, liquid = flasher.constants, state.liquids[0]  # an activity is the same in each
    gammas = None
    for i, (Tm, enthalpy) in enumerate(flasher.fusion):
        if not (Tm and enthalpy and liquid.zs[i] and Tm - 1 > state.T):
            continue
        gammas = gammas or liquid.gammas()
        share = sum(
            x for x, CAS in zip(liquid.zs, constants.CASs, strict=True) if constants.CASs[i] == CAS
        )
        ratio = flasher.capacity_ratios[i : i + 1]
        saturated = float(ln_ideal_solubility(state.T, Tm, enthalpy, *ratio))
        excess = math.log(max(share * gammas[i], 1e-300)) - saturated
        # Twice the solubility is more than there can be, just below the melting point.
        if excess > min(math.log(2), -saturated / 2) or (
            excess > 0 and excess + _ln_activity_change_on_halving(liquid, i) > 0
        ):
            name = flasher.labels[i]
            found[f"solid {name}"] = (
                f"Solid {name} would form: it melts at {Tm:.1f} K, and at {state.T:.1f} K the "
                "liquid holds more than its solubility. The flash does not model solids."
            )
    return found
