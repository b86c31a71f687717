"""A solubility in one solvent, and against temperature or the composition of a pair."""

import warnings
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from nannoolal_thermo.compounds.host_names import WATER
from nannoolal_thermo.equilibrium.solids.solubility_value import Solubility
from nannoolal_thermo.equilibrium.solids.solute import Solute, checked_temperature
from nannoolal_thermo.equilibrium.solids.solvents import (
    Solvent,
    SolventName,
    read_solvent,
)
from nannoolal_thermo.errors import EstimationError, EstimationWarning
from nannoolal_thermo.properties import T_STANDARD
from nannoolal_thermo.storage import PathLike
from nannoolal_thermo.structure.speciation import is_zwitterion

Measurement = tuple[SolventName, float, float]


def solubility(
    solute: str,
    solvent: SolventName,
    T: float = T_STANDARD,
    *,
    measured: Measurement | None = None,
    parameters: PathLike | None = None,
) -> Solubility:
    """The mole fraction of a solute at saturation.

    For a solid this solves ``x gamma(x) = x_ideal``, with the melting point and
    enthalpy of fusion that are given to `add_compound`, stored, or else estimated. For a liquid it
    is where a second liquid appears, or 1 if none does. For a gas that can be liquefied at `T`,
    such as butane, it is under 1 atm of the gas. An acid's or a base's is that of its neutral form.

    Parameters
    ----------
    solute : str
        A name, a CAS number, ``"smiles=..."``, an InChI or the name of your own compound.
    solvent : str or dict
        The same, or a mixture as mole fractions without the solute:
        ``{"water": 0.3, "ethanol": 0.7}``.
    T : float
        Temperature, K.
    measured : tuple, optional
        One measured solubility of the solid, as (solvent, T in K, mole fraction). It is met
        exactly, and sets the solid's part for every other solvent and temperature.
    parameters : path, optional
        A file from ``nannoolal-thermo train-activity``, in place of the shipped one.

    Returns
    -------
    Solubility
        A float, with ``interval`` (90%), ``source``, ``g_per_L``, ``beside`` and ``notes``.

    Raises
    ------
    EstimationError
        For a salt, an inorganic solid, a permanent gas, an unknown name, a solvent that is two
        liquids or above its critical temperature, or `T` outside 150 to 800 K.

    Warns
    -----
    EstimationWarning
        If the solute ionises or reacts in the solvent's water, or the solvent freezes or boils.

    Examples
    --------
    >>> x = solubility("naphthalene", "toluene", 298.15)
    >>> round(x, 1), x.beside
    (0.3, 'solid')
    >>> solubility("ethanol", "water")
    1.0
    """
    dissolving, liquid = Solute(solute, measured, parameters), read_solvent(solvent)
    result = dissolving.dissolve(liquid, T)
    # A weak acid or base, or a dry solvent, leaves the neutral form's value standing.
    is_labile = any(not kind.startswith("weak") for kind in dissolving.groups)
    matters = "reactive" in dissolving.groups or is_zwitterion(dissolving.groups)
    matters |= is_labile and WATER in liquid.shares()
    for note in result.notes[bool(dissolving.groups) and not matters :]:
        warnings.warn(f"{solute} in {liquid.label}: {note}.", EstimationWarning, stacklevel=2)
    return result


_POINTS = 41


def against_temperature(
    solute: Solute, solvent: SolventName, T_range: Sequence[float]
) -> pd.DataFrame:
    """``solubility``, its interval and ``solvent_is_liquid`` (at 1 atm), indexed by T (K)."""
    liquid = read_solvent(solvent)
    coldest, hottest = map(checked_temperature, T_range)
    temperatures = np.linspace(coldest, hottest, _POINTS)
    return _sweep(solute, [(liquid, T) for T in temperatures], temperatures)


def against_composition(solute: Solute, pair: Sequence[str], T: float) -> pd.DataFrame:
    """The same, indexed by the mole fraction of the second solvent; NaN where the pair splits."""
    shares = np.linspace(0, 1, _POINTS)
    solvents = [read_solvent({pair[0]: 1 - share, pair[1]: share}) for share in shares]
    if len(solvents[1].components) == 1:
        raise EstimationError(f"{pair[0]} and {pair[1]} are one solvent; give two different ones.")
    return _sweep(solute, [(solvent, T) for solvent in solvents], shares)


def _sweep(
    solute: Solute, states: Sequence[tuple[Solvent, float]], index: Iterable[float]
) -> pd.DataFrame:
    rows, refusals = [], []
    for solvent, T in states:
        try:
            x = solute.dissolve(solvent, T)
            rows.append((float(x), *x.interval, not solvent.check_liquid(T)))
        except EstimationError as error:
            rows.append((np.nan, np.nan, np.nan, False))
            refusals.append(error)
    if len(refusals) == len(states):
        raise refusals[0]
    columns = ["solubility", "solubility_low", "solubility_high", "solvent_is_liquid"]
    return pd.DataFrame(rows, pd.Index(index), columns)
