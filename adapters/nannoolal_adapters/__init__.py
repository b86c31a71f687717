"""The plugin: puts nannoolal_thermo's estimates into chemicals, thermo and CoolProp.

Only this package touches the hosts' internals; docs/host-internals.md lists each use.
"""

from nannoolal_adapters.coolprop_host import to_coolprop
from nannoolal_adapters.origins import provenance
from nannoolal_adapters.own_data import add_compound, load_compounds, save_compounds
from nannoolal_adapters.registration import register, registered, unregister

__all__ = [
    "add_compound",
    "load_compounds",
    "provenance",
    "register",
    "registered",
    "save_compounds",
    "to_coolprop",
    "unregister",
]
