"""The table of binary parameters: our fit, or ChemSep's where that agrees with our model."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from nannoolal_thermo.activity.contact.parameters import load_parameters
from nannoolal_thermo.compounds.complete import CompleteCompound
from nannoolal_thermo.compounds.lists import MOST_COMPOUNDS, Compounds, named_compounds
from nannoolal_thermo.equilibrium.binary.chemsep import stored_parameters
from nannoolal_thermo.equilibrium.binary.equations import EQUATIONS, Equation, Parameters
from nannoolal_thermo.equilibrium.binary.light_pairs import BubblePoints
from nannoolal_thermo.equilibrium.binary.liquid_grid import Liquid
from nannoolal_thermo.equilibrium.binary.liquid_pairs import COLDEST, Comparison, KnownLiquid, Range
from nannoolal_thermo.equilibrium.binary.simulator_forms import fixed_terms, simulator_columns
from nannoolal_thermo.equilibrium.cautions import ideal_vapour_cautions
from nannoolal_thermo.errors import EstimationError
from nannoolal_thermo.phases.gases import users_kinds
from nannoolal_thermo.phases.routes import is_light
from nannoolal_thermo.progress import with_progress
from nannoolal_thermo.properties.conditions import model_named
from nannoolal_thermo.properties.curves import positive_array

STORED, FITTED = "ChemSep", "fitted to our activity model"
FROM_FLASHER = "fitted to our flasher"
IDEAL = "ideal gas"
REAL = "real gas, as by Peng-Robinson or Redlich-Kwong; near 1 atm an ideal gas will do"
WITH_DIMERS = "real gas with dimers, as by Hayden and O'Connell"
_POOR_FIT, _WRONG_KIJ = 0.05, 0.15  # median errors in bubble pressure


def binary_parameters(
    ids: Compounds, model: str = "NRTL", *, T: Range | None = None, stored: bool = True
) -> pd.DataFrame:
    """Give every pair's interaction parameters, to type into a simulator.

    Each pair is regressed to our best knowledge of it, which includes your `add_mixture_data`:
    its bubble pressures, vapours and liquid split. A row of thermo's ChemSep table is used in
    its place if it agrees with that. "PR" also takes gases, by the flasher's bubble pressures.

    Parameters
    ----------
    ids : list or dict
        From 2 to 100 identifiers, or names and their identifiers.
    model : {"NRTL", "UNIQUAC", "Wilson", "PR"}
        The equation; "PR" gives Peng-Robinson's kij.
    T : (float, float), optional
        The range to fit over, K. By default it is from 298 K to the pair's higher boiling point,
        which is held between 323 and 448 K and below 0.95 of either Tc.
    stored : bool
        False fits the pairs that ChemSep has too.

    Returns
    -------
    pandas.DataFrame
        A row for each pair ``i``, ``j``: the parameters, their ``equation`` and ``source``, and
        ``Tmin`` and ``Tmax`` in K. ``error`` and ``max_error`` are the median and worst relative
        difference from our model's bubble pressure in that range. ``splits`` says whether the
        parameters give two liquids there, and ``note`` what to beware of. ``vapour`` is the model
        that they go with. The columns that start with ``aspen_``, ``dwsim_`` and ``chemsep_`` are
        what those programs ask for.

    Raises
    ------
    EstimationError
        For an unknown model or compound, a range above a Tc, or a pair that neither ChemSep
        nor our activity model has.

    Examples
    --------
    >>> table = binary_parameters(["water", "ethanol", "2-methyltetrahydrofuran"])
    >>> table.source[0], table.source[1]
    ('ChemSep', 'fitted to our activity model')
    >>> table.splits.tolist()
    [False, True, False]
    """
    model = model_named(model, EQUATIONS)
    T = checked_range(T, 0.0 if model == "PR" else COLDEST)
    compounds = named_compounds(ids, model, MOST_COMPOUNDS)
    if len(compounds) < 2:
        raise EstimationError("Binary parameters need two compounds or more.")
    return parameter_table(compounds, model, T, stored, for_simulators=True)


def parameter_table(
    compounds: Mapping[str, CompleteCompound],
    model: str,
    T: Range | None = None,
    stored: bool = True,
    for_simulators: bool = False,
) -> pd.DataFrame:
    rows = []
    for (i, first), (j, second) in with_progress(list(combinations(compounds.items(), 2)), "pair"):
        try:
            row = pair_parameters((first, second), model, T, stored, for_simulators)
        except EstimationError as error:
            raise EstimationError(f"No {model} parameters for {i!r} with {j!r}: {error}") from None
        rows.append({"i": i, "j": j, "CASi": first.CAS, "CASj": second.CAS, "model": model} | row)
    return pd.DataFrame(rows)


def checked_range(T: Any, coldest: float = COLDEST) -> Range | None:
    if T is None:
        return None
    ends, low, high = positive_array("temperature", "K", T)
    if ends.shape != (2,) or ends[0] > ends[1]:
        raise EstimationError(f"T is a range in K, lower end first, such as (300, 370); not {T!r}.")
    if low < coldest:
        raise EstimationError(f"T is in kelvin, and {low:g} K is too cold for the activity model.")
    return low, high


def _stored(pair: Sequence[CompleteCompound], model: str) -> Parameters | None:
    """ChemSep's, unless the user has measured the pair."""
    found = None if users_kinds(load_parameters(), *pair) else stored_parameters(model, pair)
    return found and EQUATIONS[model].defaults(pair) | found


def _passed_over(comparison: Comparison, model: str, found: Parameters) -> str | None:
    """Why a stored row is not used. One kij is so rough that only a better one displaces it."""
    if model != "PR":
        fault = comparison.disagreement(found)
        return fault and f"ChemSep's parameters give {fault} than our model, and are not used"
    ours, error = comparison.known.liquid.splits, np.median(comparison.errors(found))
    invents = (comparison.liquid(found).splits & ~ours).any()
    is_far = error > _WRONG_KIJ and error > 2 * np.median(comparison.errors(comparison.fitted()))
    return _far_kij(found) if invents or is_far else None


def _constant(comparison: Comparison, model: str, parameters: Parameters) -> Parameters:
    """In the form with one constant energy each way, which they may have already."""
    a = fixed_terms(model, comparison.known.pair)
    is_so = np.allclose([parameters["aij"], parameters["aji"]], a, atol=0.02)
    return parameters | {"aij": a[0], "aji": a[1]} if is_so else comparison.fitted(a)


def constant_energies(pair: Sequence[CompleteCompound], model: str) -> tuple[Parameters, str]:
    """The parameters in that form alone, and their source."""
    comparison, found = Comparison(KnownLiquid(pair, None), model), _stored(pair, model)
    if found and not comparison.disagreement(found):
        return _constant(comparison, model, found), STORED
    return comparison.fitted(fixed_terms(model, pair)), FITTED


def pair_parameters(
    pair: Sequence[CompleteCompound],
    model: str,
    T: Range | None,
    stored: bool = True,
    for_simulators: bool = False,
) -> dict[str, Any]:
    """One row of the table, from its parameters on."""
    kind, found = EQUATIONS[model], _stored(pair, model) if stored else None
    if model == "PR" and any(map(is_light, pair)):
        return _light_pair(pair, T, found)
    try:
        known = KnownLiquid(pair, T)
    except EstimationError as error:
        if found is None:
            raise
        more = (
            simulator_columns(model, pair, found, found) if for_simulators and model != "PR" else {}
        )
        return _row(kind, found, STORED) | {"note": f"not compared: {error}"} | more
    comparison = Comparison(known, model)
    passed = _passed_over(comparison, model, found) if found else None
    parameters, source = (found, STORED) if found and not passed else (comparison.fitted(), FITTED)
    liquid, errors = comparison.liquid(parameters), comparison.errors(parameters)
    dimers = ideal_vapour_cautions(pair)
    notes = [passed, known.note, _note(liquid, known.liquid, float(np.median(errors))), *dimers]
    row = _row(kind, parameters, source) | {
        "Tmin": float(known.T[0]),
        "Tmax": float(known.T[-1]),
        "error": float(np.median(errors)),
        "max_error": float(errors.max()),
        "splits": bool(liquid.splits.any()),
        "note": "; ".join(filter(None, notes)),
    }
    if model != "PR" and dimers:
        row["vapour"] = WITH_DIMERS
    if model != "PR" and for_simulators:
        constant = _constant(comparison, model, parameters)
        row |= simulator_columns(model, pair, parameters, constant)
        row["constant_energy_error"] = float(np.median(comparison.errors(constant)))
    return row


def _light_pair(
    pair: Sequence[CompleteCompound], T: Range | None, found: dict[str, float] | None
) -> dict[str, Any]:
    points = BubblePoints(pair, T)

    def row(kij: float, source: str) -> dict[str, Any]:
        errors = np.abs(points.errors(kij))
        return _row(EQUATIONS["PR"], {"kij": kij}, source) | {
            "Tmin": points.T[0],
            "Tmax": points.T[1],
            "error": float(np.median(errors)),
            "max_error": float(errors.max()),
            "note": "; ".join(
                ["our model gives two liquids; these were not checked for that"] * points.splits
                + _poor_fit(float(np.median(errors)))
            ),
        }

    fitted = row(points.best_kij(), FROM_FLASHER)
    if not found:
        return fitted
    stored = row(found["kij"], STORED)
    is_wrong = stored["error"] > max(_WRONG_KIJ, 2 * fitted["error"])
    return _in_place_of(found, fitted) if is_wrong else stored


def _far_kij(found: Parameters) -> str:
    return f"ChemSep's kij, {found['kij']:g}, is far from our model and is not used"


def _in_place_of(found: Parameters, fitted: dict[str, Any]) -> dict[str, Any]:
    passed = _far_kij(found)
    return fitted | {"note": "; ".join(filter(None, [passed, fitted["note"]]))}


def _poor_fit(error: float) -> list[str]:
    return [f"bubble pressures differ from our model's by a median of {error:.0%}"] * (
        error > _POOR_FIT
    )


def _row(kind: type[Equation], parameters: dict[str, float], source: str) -> dict[str, Any]:
    unknown = dict.fromkeys(("Tmin", "Tmax", "error", "max_error"), math.nan) | {"splits": None}
    vapour = "the same equation" if "kij" in parameters else IDEAL if source == STORED else REAL
    return (
        parameters | {"source": source} | unknown | {"equation": kind.convention, "vapour": vapour}
    )


def _note(liquid: Liquid, ours: Liquid, error: float) -> str:
    notes = []
    if ours.splits.any() and not liquid.splits.any():
        notes.append("our model gives two liquids, and these parameters do not")
    if liquid.splits.any() and not ours.splits.any():
        notes.append("these parameters give two liquids, and our model does not")
    return "; ".join(notes + _poor_fit(error))
