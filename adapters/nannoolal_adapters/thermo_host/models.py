"""Our curves as thermo's own models, which need nothing of ours to be evaluated or stored."""

import math
from collections.abc import Callable
from typing import Any

from nannoolal_adapters.thermo_host.deferred import DeferredDict

MODELS = {"Psat": "Wagner", "Hvap": "DIPPR106", "mul": "Antoine", "Cpg": "DIPPR127"}
_FIELDS = {
    "Psat": ("Tc", "Pc", "a", "b", "c", "d"),
    "Hvap": ("Tc", "A", "B", "C", "D", "E"),
    "Cpg": ("A", "B", "C", "D", "E", "F", "G"),
}


def coefficients(name: str, curve: Any) -> dict[str, float]:
    """The arguments of thermo's model that make it the same function as our curve."""
    if name == "mul":
        # Vogel's ln(mu) = A + B/(T - T0) is Antoine's equation in base e.
        return {"A": float(curve.A), "B": -float(curve.B), "C": -float(curve.T0), "base": math.e}
    return {field: float(getattr(curve, field)) for field in _FIELDS[name]}


def add_curve(holder: Any, name: str, method: str, curve: Any) -> None:
    """List a curve among the methods of one of thermo's property objects."""
    Tmin, Tmax = float(curve.Tmin), float(curve.Tmax)
    arguments = coefficients(name, curve)
    holder.add_correlation(method, MODELS[name], Tmin, Tmax, select=False, **arguments)


def add_deferred_curve(
    holder: Any, name: str, method: str, limits: tuple[float, float], curve: Callable[[], Any]
) -> None:
    """As `add_curve`, but `curve` is not called until the coefficients are needed."""
    model = MODELS[name]
    Tmin, Tmax = limits
    placeholders = dict.fromkeys(holder.correlation_models[model][0], math.nan)
    holder.add_correlation(method, model, Tmin, Tmax, select=False, **placeholders)
    function, _, _, extra = holder.correlations[method]
    arguments = DeferredDict(lambda: coefficients(name, curve()))
    holder.correlations[method] = (function, arguments, model, extra)
    getattr(holder, f"{model}_parameters")[method] = DeferredDict(
        lambda: {**arguments, "Tmax": Tmax, "Tmin": Tmin}
    )


def make_plain(state: dict[str, Any]) -> None:
    """Put plain dictionaries in a property's JSON state, for encoders that read them raw."""
    for key in {f"{model}_parameters" for model in MODELS.values()} & state.keys():
        state[key] = {method: values.copy() for method, values in state[key].items()}
