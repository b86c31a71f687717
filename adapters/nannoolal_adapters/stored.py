"""What the hosts hold for a compound, read past our hooks."""

import inspect
import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import thermo
from chemicals import critical, data_reader, phase_change, reaction

from nannoolal_adapters.method_names import MIXED_TABLES, PREDICTED_TABLES, PREDICTIVE_METHODS
from nannoolal_adapters.patching import Internal

# Our name for a constant: the module with chemicals' ordered tables, and its name there.
TABLES = {
    "Tb": (phase_change, "Tb"),
    "Tc": (critical, "Tc"),
    "Pc": (critical, "Pc"),
    "Vc": (critical, "Vc"),
    "omega": (critical, "omega"),
    "Zc": (critical, "Zc"),
    "Tm": (phase_change, "Tm"),
    "Hfus": (phase_change, "Hfus"),
    "Hf": (reaction, "Hfg"),
    "S0": (reaction, "S0g"),
}
# Our name for a curve: thermo's class, and the constants that its own predictions use.
CURVES = {
    "Psat": ("VaporPressure", ("Tb", "Tc", "Pc", "omega")),
    "Hvap": ("EnthalpyVaporization", ("Tb", "Tc", "Pc", "omega")),
    "mul": ("ViscosityLiquid", ("Tc", "Pc", "Vc", "omega")),
    "Cpg": ("HeatCapacityGas", ()),
}
# Checking for the tables also loads them, which chemicals cannot do safely from several threads.
INTERNALS = [
    Internal("chemicals.data_reader:retrieve_from_df"),
    *(Internal(f"{module.__name__}:{key}_sources") for module, key in TABLES.values()),
]


class Stored(NamedTuple):
    """A value in one of chemicals' tables."""

    method: str
    value: float

    @property
    def may_be_estimated(self) -> bool:
        """Whether its table mixes estimates in with measurements."""
        return self.method in MIXED_TABLES


@dataclass(frozen=True)
class StoredCurve:
    """A curve of thermo's that rests on measurements; call it with T in K inside its range."""

    method: str
    Tmin: float
    Tmax: float
    _holder: Any = field(repr=False, compare=False)

    def __call__(self, T: float) -> float:
        try:
            return float(self._holder.calculate(float(T), self.method))
        except (ValueError, ArithmeticError, TypeError):
            return math.nan


def table_values(CAS: str, name: str) -> Iterator[Stored]:
    """Every table's value for a constant, predictions included, in the host's order."""
    module, key = TABLES[name]
    for method, table in getattr(module, f"{key}_sources").items():
        value = data_reader.retrieve_from_df(table, CAS, key)
        if value is not None:
            yield Stored(method, value)


def stored_values(CAS: str, name: str) -> Iterator[Stored]:
    """As `table_values`, without the tables of predictions."""
    return (entry for entry in table_values(CAS, name) if entry.method not in PREDICTED_TABLES)


def stock_value(CAS: str, name: str) -> float | None:
    """The constant as the host gives it without us."""
    return next((entry.value for entry in table_values(CAS, name)), None)


def stock_property(CAS: str, name: str, **arguments: float | None) -> Any:
    """thermo's object for a curve, built as it is without us."""
    kind = getattr(thermo, CURVES[name][0])
    holder = kind.__new__(kind)
    inspect.unwrap(kind.__init__)(holder, CASRN=CAS, **arguments)
    return holder


def stored_curves(CAS: str, name: str) -> list[StoredCurve]:
    """The compound's stored "Psat", "Hvap", "mul" or "Cpg" curves, thermo's choice first."""
    # The range of one viscosity correlation is worked out from these.
    limits = {key: stock_value(CAS, key) for key in ("Tm", "Tc")} if name == "mul" else {}
    holder = stock_property(CAS, name, **limits)
    ranked = [holder.method, *holder.ranked_methods, *sorted(holder.all_methods)]
    usable = holder.all_methods - PREDICTIVE_METHODS[CURVES[name][0]]
    return [
        StoredCurve(method, holder.T_limits[method][0], holder.T_limits[method][1], holder)
        for method in dict.fromkeys(ranked)
        if method in usable and method in holder.T_limits
    ]
