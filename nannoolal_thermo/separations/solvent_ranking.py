"""A solute's solubility in many solvents, best first."""

import warnings
from collections.abc import Iterable
from typing import Any

import pandas as pd

from nannoolal_thermo.equilibrium.solids.solubilities import Measurement
from nannoolal_thermo.equilibrium.solids.solute import Solute, checked_temperature
from nannoolal_thermo.equilibrium.solids.solvents import SolventName, read_solvent, solvent_label
from nannoolal_thermo.errors import EstimationError, EstimationWarning
from nannoolal_thermo.properties import T_STANDARD
from nannoolal_thermo.separations.ranking import PROCESS_SOLVENTS
from nannoolal_thermo.storage import PathLike

_NUMBERS = ["solubility", "solubility_low", "solubility_high", "g_per_L", "Tb", "Tflash"]

_TEXTS = ["beside", "notes", "source", "error"]


def rank_solvents(
    solute: str,
    T: float = T_STANDARD,
    solvents: Iterable[SolventName] | None = None,
    *,
    measured: Measurement | None = None,
    parameters: PathLike | None = None,
) -> pd.DataFrame:
    """A table of a solute's solubility in many solvents, the highest mole fraction first.

    Parameters
    ----------
    solute : str
        As for `solubility`.
    T : float
        Temperature, K.
    solvents : list, optional
        Identifiers or mixtures. The default is 55 common process solvents.
    measured : tuple, optional
        As for `solubility`.
    parameters : path, optional
        As for `solubility`.

    Returns
    -------
    pandas.DataFrame
        One row for each ``solvent``: ``solubility`` as a mole fraction, its 90% interval in
        ``solubility_low`` and ``solubility_high``, ``g_per_L`` of solution, a pure solvent's
        ``Tb`` and ``Tflash`` (K), and ``beside``, ``notes`` and ``source`` as in `solubility`. A
        solvent that is refused comes last, with the reason in ``error``.

    Raises
    ------
    EstimationError
        If the solute or `T` is refused, or every solvent is.

    Warns
    -----
    EstimationWarning
        For each solvent of yours that is refused.

    Examples
    --------
    >>> list(rank_solvents("naphthalene", solvents=["water", "toluene", "methanol"])["solvent"])
    ['toluene', 'methanol', 'water']
    """
    listed = [solvents] if isinstance(solvents, str | dict) else solvents
    labelled = None if listed is None else [(solvent_label(one), one) for one in listed]
    table = solvent_table(Solute(solute, measured, parameters), T, labelled)
    if solvents is not None:
        for error in table["error"].dropna():
            warnings.warn(error, EstimationWarning, stacklevel=2)
    return table


def solvent_table(
    solute: Solute, T: float, solvents: Iterable[tuple[str, SolventName]] | None
) -> pd.DataFrame:
    """The table of `rank_solvents`, for solvents with their labels."""
    T = checked_temperature(T)
    if solvents is None:
        solvents = [(name, name) for name in PROCESS_SOLVENTS]
    rows = [{"solvent": label} | _row(solute, name, T) for label, name in solvents]
    if not rows:
        raise EstimationError("The list of solvents is empty. Leave it out for the built-in list.")
    if all(row["error"] for row in rows):
        raise EstimationError(rows[0]["error"])
    table = pd.DataFrame(rows, columns=["solvent", *_NUMBERS, *_TEXTS])
    table = table.astype(dict.fromkeys(_NUMBERS, float))
    order = ["solubility", "solubility_low"]
    return table.sort_values(order, ascending=False, kind="stable", ignore_index=True)


def _row(solute: Solute, name: SolventName, T: float) -> dict[str, Any]:
    try:
        solvent = read_solvent(name)
        x = solute.dissolve(solvent, T)
    except EstimationError as error:
        return {"error": str(error)}
    numbers = [x, *x.interval, x.g_per_L, solvent.constant("Tb"), solvent.constant("Tflash")]
    texts = [x.beside, "; ".join(x.notes), x.source, None]
    return dict(zip([*_NUMBERS, *_TEXTS], [*numbers, *texts], strict=True))
