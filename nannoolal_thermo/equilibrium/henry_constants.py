"""The Henry constant of a solute in a solvent, as the default flasher has it."""

import math
import warnings
from typing import Any

from nannoolal_thermo.activity.contact.parameters import load_parameters
from nannoolal_thermo.compounds.complete import CompleteCompound
from nannoolal_thermo.compounds.lists import compounds_of, label
from nannoolal_thermo.equilibrium.boiling_intervals import ln_fugacity_margins, ln_Psat_margin
from nannoolal_thermo.equilibrium.cautions import cautions
from nannoolal_thermo.equilibrium.flash import flasher
from nannoolal_thermo.errors import EstimationError, EstimationWarning
from nannoolal_thermo.phases.gases import measured_in_water
from nannoolal_thermo.properties import T_STANDARD
from nannoolal_thermo.properties.conditions import T_RANGE, within
from nannoolal_thermo.properties.sourced_value import SourcedValue

# In ln H: how far thermo's two tables for water may differ at 298 K, and then for each 100 K.
_TABLE_MARGIN, _TABLE_DRIFT = 0.15, 0.3


def henry_constant(
    solute: str | CompleteCompound,
    solvent: str | CompleteCompound,
    T: float = T_STANDARD,
    *,
    parameters: Any = None,
) -> SourcedValue:
    """The solute's fugacity over its mole fraction, at infinite dilution in the boiling solvent.

    Parameters
    ----------
    solute, solvent : str
        Identifiers, as for `flasher`.
    T : float
        Temperature, K.
    parameters : path, optional
        A file from ``nannoolal-thermo train-activity``, in place of the shipped one.

    Returns
    -------
    float
        In Pa. It also has a 90% ``interval`` and a ``source``.

    Raises
    ------
    EstimationError
        As `flasher` does, or if the solvent is above its critical temperature.

    Examples
    --------
    >>> H = henry_constant("hydrogen", "toluene", 298.15)
    >>> round(1e4 * 101325 / H), H.interval[0] < H < H.interval[1]
    (3, True)
    """
    T, pair = within("T", T, T_RANGE, " K"), compounds_of([solute, solvent])
    if pair[0].CAS == pair[1].CAS:
        raise EstimationError(f"{label(pair[0])} is both the solute and the solvent")
    if (Tc := pair[1].require("Tc")) <= T:
        raise EstimationError(f"{label(pair[1])} is no liquid above its Tc, {Tc:.5g} K")
    solver = flasher(pair, parameters=parameters)
    state = solver.flash_quietly(zs=[0.0, 1.0], T=T, VF=0)
    for text in cautions(solver, state).values():
        warnings.warn(text, EstimationWarning, stacklevel=2)
    H = state.P * state.liquid0.phis()[0]
    margin = math.hypot(ln_fugacity_margins(state.liquid0)[0], ln_Psat_margin(pair[0], T))
    if (0, 1) in measured_in_water(pair, [], load_parameters(parameters)):
        margin = _TABLE_MARGIN + _TABLE_DRIFT * abs(T - T_STANDARD) / 100
    if math.isnan(margin):
        raise EstimationError("these parameters are from before the gases were fitted")
    return SourcedValue(H, (H * math.exp(-margin), H * math.exp(margin)), solver.source)
