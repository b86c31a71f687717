"""Where thermo must predict a liquid property from our constants, select its best equation."""

from collections.abc import Callable
from functools import partial
from typing import Any

from nannoolal_adapters.method_names import (
    ESTIMATE_METHODS,
    PREDICTIVE_METHODS,
    PREFERRED_METHODS,
    USER,
)
from nannoolal_adapters.patching import Internal, around
from nannoolal_adapters.session import active_compound


def _build(kind: str, stock: Callable[..., None], holder: Any, *args: Any, **kwargs: Any) -> None:
    stock(holder, *args, **kwargs)
    if kwargs.get("method") or holder.method not in PREDICTIVE_METHODS[kind]:
        return
    compound = active_compound(holder.CASRN) if kwargs.get("load_data", True) else None
    if compound is None or compound.policy == "missing" or compound.is_well_measured:
        return
    Tc = compound.choice("Tc")
    if (
        Tc
        and Tc.method in (USER, *ESTIMATE_METHODS)
        and PREFERRED_METHODS[kind] in holder.all_methods
    ):
        holder.method = PREFERRED_METHODS[kind]


INTERNALS = [
    Internal(f"thermo:{kind}.__init__", around(partial(_build, kind))) for kind in PREFERRED_METHODS
]
