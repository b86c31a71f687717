"""A mixture's closed-cup flash point, by Le Chatelier's rule on its vapour.

    sum_i x_i gamma_i Psat_i(T) / Psat_i(Tflash_i) = 1

The sum is over the compounds that burn (Liaw, Tang and Lai, Combustion and Flame 138, 2004, 308).
"""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from nannoolal_thermo.compounds.complete import CompleteCompound
from nannoolal_thermo.compounds.lists import label
from nannoolal_thermo.equilibrium.activities import Blend, crossing
from nannoolal_thermo.errors import EstimationError, warn_caller
from nannoolal_thermo.properties import ATMOSPHERE
from nannoolal_thermo.properties.sourced_value import SourcedValue
from nannoolal_thermo.storage import PathLike

NOT_FOR_SAFETY = "An estimated flash point is no basis for a safety classification: measure it."
_BETWEEN_CUPS = 4.0  # K, that we allow for a stored flash point
_MOSTLY_INERT = 0.6  # of the pressure; so much inert vapour may put the flame out


def _pressure(compound: CompleteCompound, T: float) -> float:
    """Psat, with its logarithm linear in 1/T beyond the curve's range."""
    curve = compound.require_curve("Psat")
    end = min(max(T, curve.Tmin + 1), curve.Tmax - 1)
    if end == T:
        return float(curve(T))
    slope = math.log(curve(end + 0.5) / curve(end - 0.5)) * end**2
    return float(curve(end)) * math.exp(slope * (1 / end - 1 / T))


def _own_flash_point(compound: CompleteCompound) -> tuple[float, float]:
    """With half its interval. It is NaN for what does not burn."""
    if found := compound.constant("Tflash"):
        ends = found.interval if found.origin == "estimated" else None
        return found.value, (ends[1] - ends[0]) / 2 if ends else _BETWEEN_CUPS
    atoms = compound.atoms
    halogens = sum(atoms.get(name, 0) for name in ("F", "Cl", "Br", "I"))
    if compound.formula in ("H2O", "CO2", "N2", "Ar") or halogens >= max(atoms.get("H", 0), 1):
        return math.nan, 0.0
    raise EstimationError(
        f"{label(compound)} may burn, but has no flash point here. Give one with add_compound."
    )


def flash_point(
    ids: Iterable[str], zs: Sequence[float], *, parameters: PathLike | None = None
) -> SourcedValue:
    """A liquid mixture's closed-cup flash point. It is no basis for a safety classification.

    Parameters
    ----------
    ids : list of str
        Identifiers, as for `flasher`.
    zs : list of float
        Mole fractions of the whole liquid, which may be two phases.
    parameters : path, optional
        A file from ``nannoolal-thermo train-activity``, in place of the shipped one.

    Returns
    -------
    float
        In K. It also has an ``interval``, from those of its inputs, and a ``source``.

    Raises
    ------
    EstimationError
        For an unknown name or a salt, if nothing burns, or if the liquid boils first.

    Warns
    -----
    EstimationWarning
        Always, that the value is no basis for a safety classification.

    Examples
    --------
    >>> round(flash_point(["ethanol", "water"], [0.2, 0.8]), -1)
    300.0
    """
    blend = Blend(ids, zs, parameters)
    own, own_margins = np.transpose(list(map(_own_flash_point, blend.compounds)))
    if not (burns := np.isfinite(own)).any():
        raise EstimationError(
            f"No flash point is known or estimated for {', '.join(blend.labels)}."
        )
    fuels = [one for one, is_fuel in zip(blend.compounds, burns, strict=True) if is_fuel]
    limits, raised = (
        np.array(list(map(_pressure, fuels, Ts[burns]))) for Ts in (own, own + own_margins)
    )

    def pressures(T: float) -> np.ndarray:
        return np.exp(blend.activities(T)[0]) * [_pressure(one, T) for one in blend.compounds]

    def richness(T: float) -> float:
        return math.log((pressures(T)[burns] / limits).sum() + 1e-300)

    T = crossing(richness, float(own[burns].min()))
    if T is None or (partial := pressures(T)).sum() > ATMOSPHERE:
        raise EstimationError(
            "This liquid boils before its vapour can burn, so it has no flash point by this rule. "
            f"It may still burn when hot, or once its lighter part is gone. {NOT_FOR_SAFETY}"
        )
    shares = partial[burns] / limits
    margin = math.hypot(
        shares @ blend.activities(T)[1][burns], *(shares * np.log(raised / limits))
    ) / (richness(T + 0.5) - richness(T - 0.5))
    notes = [NOT_FOR_SAFETY]
    if partial[~burns].sum() > _MOSTLY_INERT * ATMOSPHERE:
        notes.append("So much of the vapour is inert that a test may find no flash point.")
    if inert := [name for name, is_fuel in zip(blend.labels, burns, strict=True) if not is_fuel]:
        notes.append(f"{', '.join(inert)} is taken as not burning.")
    warn_caller(" ".join(notes))
    inputs = [
        f"{label(one)} {found.value:.1f} K ({found.origin})"
        for one in fuels
        if (found := one.constant("Tflash"))
    ]
    parts = [f"Le Chatelier's rule on the flash points of {', '.join(inputs)}", *blend.sources(T)]
    return SourcedValue(T, (T - margin, T + margin), f"{'; '.join(parts)}. {' '.join(notes)}")
