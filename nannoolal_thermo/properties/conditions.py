"""Checks on what a user gives for a mixture: its mole fractions, its state and its model."""

import math
from collections.abc import Collection
from typing import Any

from nannoolal_thermo.errors import EstimationError

T_RANGE = (2.0, 3000.0)  # K

P_RANGE = (1e-60, 1e9)  # Pa


def model_named(model: str, names: Collection[str]) -> str:
    """The one of `names` that `model` spells, in any case."""
    for name in names:
        if isinstance(model, str) and name.lower() == model.lower():
            return name
    raise EstimationError(f"there is no model {model!r}; choose from {', '.join(names)}")


def mole_fractions(values: Any, count: int) -> list[float]:
    """The fractions as a list that sums to 1. Only rounding is corrected."""
    try:
        fractions = [float(value) for value in values]
    except (TypeError, ValueError):
        raise EstimationError(f"give {count} mole fractions as a list, not {values!r}") from None
    if len(fractions) != count:
        raise EstimationError(
            f"{count} compounds need {count} mole fractions, not {len(fractions)}"
        )
    if not all(value > -1e-12 for value in fractions):
        raise EstimationError(f"mole fractions lie between 0 and 1, unlike {fractions}")
    fractions = [max(value, 0.0) for value in fractions]
    total = math.fsum(fractions)
    if abs(total - 1) > 2e-3:
        raise EstimationError(f"the mole fractions sum to {total:g}, not 1; divide them by that")
    return fractions if abs(total - 1) < 1e-14 else [value / total for value in fractions]


def within(name: str, value: Any, limits: tuple[float, float], unit: str = "") -> float:
    """The value as a float, if it is inside its limits."""
    try:
        number = float(value)
    except (TypeError, ValueError):
        number = math.nan
    if not limits[0] <= number <= limits[1]:
        raise EstimationError(
            f"{name} must be a number from {limits[0]:g} to {limits[1]:g}{unit}, not {value!r}"
        )
    return number


def fixed_condition(T: Any, P: Any) -> tuple[Any, Any]:
    """The two as given, if just one is, and is inside its limits."""
    if (T is None) == (P is None):
        raise EstimationError("give either P or T, not both")
    if T is None:
        return None, within("P", P, P_RANGE, " Pa")
    return within("T", T, T_RANGE, " K"), None
