"""List our curves in thermo's property objects as they are built, and select them by policy."""

from collections.abc import Callable, Mapping
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any

from nannoolal_adapters.candidates import SCREENED_CURVES
from nannoolal_adapters.compound import Compound
from nannoolal_adapters.method_names import (
    ESTIMATE_METHODS,
    MISREAD_CURVES,
    NANNOOLAL,
    PREDICTIVE_METHODS,
    method_name,
)
from nannoolal_adapters.patching import Internal, around
from nannoolal_adapters.records import record_by_CAS
from nannoolal_adapters.session import active_compound
from nannoolal_adapters.stored import CURVES, stock_property, stock_value, stored_curves
from nannoolal_adapters.thermo_host.models import add_curve, add_deferred_curve, make_plain

if TYPE_CHECKING:
    from nannoolal_thermo.result import Estimate

_DEFERRED_FROM = 0.5  # the lower end of a deferred curve, as a fraction of Tb


def _build(name: str, stock: Callable[..., None], holder: Any, *args: Any, **kwargs: Any) -> None:
    # The host would reject one of our names before we had listed it.
    asked = kwargs.pop("method") if kwargs.get("method") in ESTIMATE_METHODS else None
    stock(holder, *args, **kwargs)
    compound = active_compound(holder.CASRN) if kwargs.get("load_data", True) else None
    # The repr of an object holds our curve, and so hands it back among the arguments.
    if compound is not None and holder.all_methods.isdisjoint(ESTIMATE_METHODS):
        _extend(holder, name, compound, may_select=not _brings_own_method(kwargs))
    if asked:
        holder.method = asked


def _brings_own_method(kwargs: Mapping[str, Any]) -> bool:
    return any(
        value and (key in ("method", "tabular_data") or key.endswith("_parameters") or "fit" in key)
        for key, value in kwargs.items()
    )


def _extend(holder: Any, name: str, compound: Compound, may_select: bool) -> None:
    has_data = holder.method is not None and not _is_predictive(name, holder.method)
    if (name == "Cpg" and has_data) or not compound.is_covered:
        return
    needs_checking = compound.policy == "suspect" or holder.method in MISREAD_CURVES
    if has_data and compound.can_wait and not needs_checking:
        limits = (_DEFERRED_FROM * compound.agreeing["Tb"], compound.agreeing["Tc"])
        add_deferred_curve(
            holder, name, NANNOOLAL, limits, lambda: compound.screening.estimate.curve(name)
        )
        _rank(holder, name, [NANNOOLAL], compound.policy)
        return
    theirs = _callers_constants(holder, name, compound)
    fitted = _estimate(compound, name, theirs)
    estimate = fitted or compound.screening.estimate
    curve = estimate.curve(name)
    if curve is None:
        return
    producer = method_name(estimate.source(name))
    # Heat capacity is no part of Nannoolal's methods.
    methods = [producer] if name == "Cpg" else list(dict.fromkeys((producer, NANNOOLAL)))
    for method in methods:
        add_curve(holder, name, method, curve)
    _rank(holder, name, methods, compound.policy)
    if may_select and (fitted or holder.method is None):
        holder.method = _host_method(holder, name, compound, bool(theirs)) or producer
        if holder.method == producer and name == "Psat":
            compound.announce(estimate)


def _is_predictive(name: str, method: str) -> bool:
    return method in PREDICTIVE_METHODS[CURVES[name][0]]


def _rank(holder: Any, name: str, ours: list[str], policy: str) -> None:
    """Give this one object a ranking with our methods in it, as thermo does for its extras."""
    ranked = holder.ranked_methods
    predictive = PREDICTIVE_METHODS[CURVES[name][0]] if policy != "missing" else ()
    place = next((i for i, method in enumerate(ranked) if method in predictive), len(ranked))
    holder.ranked_methods = [*ranked[:place], *ours, *ranked[place:]]


def _callers_constants(holder: Any, name: str, compound: Compound) -> dict[str, float]:
    """The constants given to the object that are not the ones the host would have given it."""
    given = {key: getattr(holder, key) for key in CURVES[name][1]}
    usual = compound.agreeing if compound.is_well_measured else {}
    return {
        key: value
        for key, value in given.items()
        if value is not None and value != (usual.get(key) or compound.chosen_value(key))
    }


def _estimate(compound: Compound, name: str, theirs: Mapping[str, float]) -> "Estimate | None":
    """The estimate that agrees with the caller's own constants, if any can."""
    if name == "Cpg":
        return compound.unanchored
    if not theirs:
        return compound.screening.estimate
    beside_stored = compound.try_estimate(**{**compound.screening.known, **theirs})
    return beside_stored or compound.try_estimate(**theirs)


def _host_method(holder: Any, name: str, compound: Compound, customised: bool) -> str | None:
    """The host's method that the policy lets stand, or None if ours takes its place."""
    selected = holder.method
    if selected is None or f"{name}_points" in compound.own:
        return None
    if not _is_predictive(name, selected):
        if name not in SCREENED_CURVES or not compound.is_doubted(name, selected):
            return str(selected)
        if compound.policy != "suspect":
            return str(selected)
        others = (curve.method for curve in stored_curves(compound.CAS, name))
        return next((other for other in others if not compound.is_doubted(name, other)), None)
    if customised:
        return str(selected) if compound.policy == "missing" else None
    # Our constants can unlock a prediction that thermo ranks above what it had before,
    # even above a measured point, so go by its choice without them.
    before = _stock_method(name, compound.CAS)
    if before not in holder.all_methods:
        return None
    return before if compound.policy == "missing" or not _is_predictive(name, before) else None


@lru_cache(maxsize=4096)
def _stock_method(name: str, CAS: str) -> Any:
    """The method that gives stock thermo a value for this compound, or None."""
    from nannoolal_thermo.structure.identity import is_identifier

    record = record_by_CAS(CAS)
    if is_identifier(CAS) or record is None:
        return None
    arguments = {key: stock_value(CAS, key) for key in CURVES[name][1]}
    if name in ("mul", "Cpg"):
        arguments["MW"] = record.MW
    if name == "Cpg":
        arguments["similarity_variable"] = 0.2  # any value: only the choice of method matters
    holder = stock_property(CAS, name, **arguments)
    # thermo selects Clapeyron's equation though it lacks the vapour pressure to evaluate it.
    return holder.method if holder.method != "CLAPEYRON" else None


def _as_json(stock: Callable[..., None], holder: Any, state: dict[str, Any], cache: Any) -> None:
    stock(holder, state, cache)
    make_plain(state)


INTERNALS = [
    Internal("thermo.utils:TDependentProperty.add_correlation"),
    Internal("thermo.utils:TDependentProperty.correlation_models"),
    Internal("thermo.utils:TDependentProperty._custom_as_json", around(_as_json)),
    *(Internal(f"thermo:{kind}.ranked_methods") for kind, _ in CURVES.values()),
    *(
        Internal(f"thermo:{kind}.__init__", around(partial(_build, name)))
        for name, (kind, _) in CURVES.items()
    ),
]
