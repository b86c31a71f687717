"""The properties of a flash's phases that size equipment, with their sources."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from nannoolal_thermo.display.grid import Grid, rounded


class _Shown(NamedTuple):
    label: str
    unit: str
    scale: float
    rule: str  # thermo's object for it in a gas, if it has one


# By thermo's own call on a phase.
_PROPERTIES = {
    "rho_mass": _Shown("Density", "kg/m3", 1.0, ""),
    "H": _Shown("Enthalpy", "J/mol", 1.0, ""),
    "Cp": _Shown("Heat capacity", "J/mol/K", 1.0, ""),
    "mu": _Shown("Viscosity", "mPa s", 1e-3, "ViscosityGasMixture"),
    "k": _Shown("Conductivity", "W/m/K", 1.0, "ThermalConductivityGasMixture"),
    "sigma": _Shown("Surface tension", "mN/m", 1e-3, ""),
}


def phase_properties(phase: Any, is_vapour: bool) -> dict[str, dict[str, Any]]:
    """Each property's ``value`` in SI units, its ``interval`` and its ``source``."""
    found = {}
    for name, shown in _PROPERTIES.items():
        value = None if is_vapour and name == "sigma" else getattr(phase, name)()
        if value is not None:
            source = "the flash's model, on the pure compounds' data; no interval"
            if is_vapour and shown.rule:
                rule = getattr(phase.correlations, shown.rule).method
                source = f"thermo's rule {rule}, on its pure gases; no interval"
            ends = getattr(value, "interval", (math.nan,))
            interval = list(ends) if ends[0] < ends[-1] else None
            found[name] = {
                "value": float(value),
                "interval": interval,
                "source": getattr(value, "source", source),
            }
    return found


def stream_grids(phases: Sequence[Mapping[str, Any]]) -> list[Grid]:
    """The values and the sources, for phases that each have a ``phase`` and its ``properties``."""
    header, rows = ["Stream", "Unit"], []
    sources: dict[tuple[str, str], list[str]] = {}
    for one in phases:
        header += [one["phase"].capitalize(), "90% interval"]
    for name, (label, unit, scale, _) in _PROPERTIES.items():
        rows.append([label, unit])
        for one in phases:
            found = one["properties"].get(name)
            ends = (rounded(end / scale) for end in (found and found["interval"]) or ())
            rows[-1] += [rounded(found["value"] / scale) if found else "", " to ".join(ends)]
            if found:
                sources.setdefault((one["phase"], found["source"]), []).append(label.lower())
    listed = [
        [phase, ", ".join(dict.fromkeys(labels)), text] for (phase, text), labels in sources.items()
    ]
    return [
        Grid("", header, rows, range(2, len(header))).without_empty_columns(),
        Grid("", ["Phase", "Property", "Source"], listed),
    ]
