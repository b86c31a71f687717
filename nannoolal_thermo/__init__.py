"""Physical properties from molecular structure, for thermo, chemicals and CoolProp."""

from importlib import import_module
from typing import Any

from nannoolal_thermo.errors import EstimationError, EstimationWarning

# Loaded on first use, so that importing the package neither imports nor changes a host.
_LAZY_NAMES = {
    "estimate": "nannoolal_thermo.estimation",
    "Estimate": "nannoolal_thermo.result",
    "estimate_many": "nannoolal_thermo.batch",
    "register": "nannoolal_adapters",
    "unregister": "nannoolal_adapters",
    "registered": "nannoolal_adapters",
    "add_compound": "nannoolal_adapters",
    "save_compounds": "nannoolal_adapters",
    "load_compounds": "nannoolal_adapters",
    "provenance": "nannoolal_adapters",
    "to_coolprop": "nannoolal_adapters",
}

__all__ = ["EstimationError", "EstimationWarning", *_LAZY_NAMES]


def __getattr__(name: str) -> Any:
    if name not in _LAZY_NAMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(_LAZY_NAMES[name]), name)
    return value


def __dir__() -> list[str]:
    return sorted({*globals(), *_LAZY_NAMES})
