"""Select the method of one of thermo's property objects by the policy."""

from contextlib import suppress
from functools import lru_cache
from itertools import product
from typing import Any

from fluids.constants import atm

from nannoolal_thermo.compounds.candidates import SCREENED_CURVES
from nannoolal_thermo.compounds.choices import Choices
from nannoolal_thermo.compounds.curves import our_curves
from nannoolal_thermo.compounds.curves.thermo_models import MODELS
from nannoolal_thermo.compounds.host_names import HOST_CURVES, MISREAD_CURVES
from nannoolal_thermo.compounds.records import record_by_CAS
from nannoolal_thermo.compounds.shortcuts import ROWLINSON_POLING, suits_rowlinson_poling
from nannoolal_thermo.compounds.stored import stock_object, stock_value, stored_curves, value_at
from nannoolal_thermo.properties import DERIVED_CURVES, T_STANDARD

# The curves in which we add a method or select another.
EXTENDED_CURVES = (*MODELS, "kg", "mug")
# How far a stored vapour pressure that ends below Tb may be, as a factor, from 1 atm and from Pc.
_WORST_AT_TB, _WORST_AT_TC = 1.15, 2.0
# A liquid's stored heat capacity that is off by this factor has another row's numbers or unit.
_CORRUPT = 1.5
_SUBCOOLED = 60.0  # K below the melting point, where a liquid has seldom been measured


def extend(
    thermo_object: Any, name: str, selection: Choices, may_select: bool, asked: bool = False
) -> None:
    """Bring an object that thermo has just built under the policy. `asked`: for our method."""
    if name not in MODELS:
        if may_select:
            _keep_gas_transport(thermo_object, name, selection)
        return
    compound, selected = selection.compound, thermo_object.method
    has_data = selected is not None and selected not in HOST_CURVES[name].predictive
    if (name == "Cpg" and has_data) or not compound.is_covered:
        return
    theirs = our_curves.callers_constants(thermo_object, name, selection)
    if _can_defer(name, selection, selected, has_data, bool(theirs)):
        ours: str | None = our_curves.list_deferred(thermo_object, name, selection, theirs)
        may_select = may_select and not has_data
    else:
        fitted = our_curves.curve_estimate(selection, name, theirs)
        if fitted is None and (asked or selected is None):
            our_curves.warn_of_unfitted(selection, name, theirs)
        estimate = fitted or compound.screening.estimate
        ours = our_curves.list_ours(thermo_object, name, selection, estimate)
        may_select = may_select and bool(fitted or selected is None)
    if may_select and ours:
        _select(thermo_object, name, selection, ours, theirs)


def _select(
    thermo_object: Any, name: str, selection: Choices, ours: str, theirs: dict[str, float]
) -> None:
    thermo_object.method = _host_method(thermo_object, name, selection, bool(theirs)) or ours
    if _is_corrupt(thermo_object, name, selection, ours):
        thermo_object.method = ours
    if thermo_object.method != ours:
        return
    if name == "Psat":
        selection.relay_warnings(our_curves.curve_estimate(selection, name, theirs))
    for method in HOST_CURVES[name].pressure_methods:
        if method in thermo_object.all_methods_P:
            thermo_object.method_P = method
            return


def _can_defer(
    name: str, selection: Choices, selected: str | None, has_data: bool, is_customised: bool
) -> bool:
    """Whether the method can be selected without the estimate."""
    if name == "Psub":  # seldom read, and its estimate is a fit of its own
        return selection.value("Tm") is not None and "Psub_points" not in selection.compound.own
    if not selection.compound.can_defer_estimate or selected in MISREAD_CURVES:
        return False
    if not has_data:
        return (name in DERIVED_CURVES or name == "mul") and not is_customised
    return not (name in (*SCREENED_CURVES, "Cpl") and selection.policy == "suspect")


def _host_method(
    thermo_object: Any, name: str, selection: Choices, is_customised: bool
) -> str | None:
    """The host's method that the policy lets stand, or None if ours takes its place."""
    selected, host = thermo_object.method, HOST_CURVES[name]
    if selected is None or f"{name}_points" in selection.compound.own:
        return None
    if selected not in host.predictive:
        return _stored_method(thermo_object, name, selection)
    may_choose = name == "Cpl" and selection.policy != "missing" and not is_customised
    if (
        may_choose
        and selection.takes_shortcuts
        and suits_rowlinson_poling(thermo_object, selection.compound)
    ):
        return ROWLINSON_POLING
    if is_customised or name in DERIVED_CURVES:
        return str(selected) if selection.policy == "missing" or host.keeps_prediction else None
    # Our constants can unlock a prediction that thermo ranks above what it had before,
    # even above a measured point, so go by its choice without them.
    before = _stock_method(name, selection.compound.CAS)
    if before not in thermo_object.all_methods:
        return None
    return before if selection.policy == "missing" or before not in host.predictive else None


def _stored_method(thermo_object: Any, name: str, selection: Choices) -> str | None:
    """Of the stored curves, the one that stands."""
    selected, compound = str(thermo_object.method), selection.compound
    if name in SCREENED_CURVES and selection.is_passed_over(name, selected):
        others = (curve.method for curve in stored_curves(compound.CAS, name))
        return next((other for other in others if not selection.is_passed_over(name, other)), None)
    is_checked = name == "Psat" and selection.policy == "suspect"
    if is_checked and _strays_beyond_its_range(thermo_object, selection):
        Tmax = thermo_object.T_limits[selected][1]
        selection.warn(
            f"the stored Psat curve ({selected}) ends at {Tmax:.0f} K, and does not lead to the "
            "boiling and critical points. Ours takes its place."
        )
        return None
    if name == "mul" and selection.policy == "suspect":
        Tmax, Tm = thermo_object.T_limits[selected][1], selection.constant("Tm")
        is_cold = Tm and Tm.origin != "estimated" and Tmax < Tm.value - _SUBCOOLED
        # Some stored melting points are boiling points, so the structure must agree.
        if is_cold and (own := compound.unanchored) and Tmax < (own.Tm or 0.0) - _SUBCOOLED:
            selection.warn(
                f"the stored mul curve ({selected}) ends at {Tmax:.0f} K, far below the melting "
                "point, so it is probably a solution's. Ours takes its place."
            )
            return None
    return selected


def _is_corrupt(thermo_object: Any, name: str, selection: Choices, ours: str) -> bool:
    """Whether the selected curve is far from ours, where both hold. If so, it warns."""
    stored = thermo_object.method
    if name != "Cpl" or selection.policy != "suspect" or stored in (ours, "HEOS_FIT"):
        return False
    (low, high), (our_low, our_high) = (thermo_object.T_limits[one] for one in (stored, ours))
    if (T := max(low + 0.2 * (high - low), our_low)) > min(high, our_high):
        return False
    factor = thermo_object.calculate(T, stored) / thermo_object.calculate(T, ours)
    if 1 / _CORRUPT < factor < _CORRUPT:
        return False
    selection.warn(
        f"the stored {name} curve ({stored}) is off our estimate by a factor of {factor:.2g}, and "
        "is taken for a fault in the table. Ours takes its place."
    )
    return True


def _strays_beyond_its_range(vapour_pressure: Any, selection: Choices) -> bool:
    Tb, Tc, Pc = map(selection.value, ("Tb", "Tc", "Pc"))
    if not (Tb and Tc and Pc) or vapour_pressure.T_limits[vapour_pressure.method][1] > 0.97 * Tb:
        return False
    return any(
        not 1.0 / worst < (value_at(vapour_pressure, T) or 0.0) / P < worst
        for T, P, worst in ((Tb, atm, _WORST_AT_TB), (Tc, Pc, _WORST_AT_TC))
    )


def _keep_gas_transport(thermo_object: Any, name: str, selection: Choices) -> None:
    """Our constants can unlock, or upset, equations that give a heavy vapour no value at all."""
    compound = selection.compound
    if compound.is_well_measured or not compound.is_covered:
        return
    first = thermo_object.method, thermo_object.method_P
    if first[0] not in HOST_CURVES[name].predictive:
        return
    corrections = [
        one for one in thermo_object.ranked_methods_P if one in thermo_object.all_methods_P
    ]
    for pair in (first, *product(thermo_object.valid_methods(), corrections), first):
        thermo_object.method, thermo_object.method_P = pair
        with suppress(RuntimeError):  # thermosteam's way to say None
            if thermo_object.TP_dependent_property(T_STANDARD, atm):
                return


@lru_cache(maxsize=4096)
def _stock_method(name: str, CAS: str) -> Any:
    """The method that gives stock thermo a value for this compound, or None."""
    from nannoolal_thermo.structure.notation import is_identifier

    record = record_by_CAS(CAS)
    if is_identifier(CAS) or record is None:
        return None
    arguments = {key: stock_value(CAS, key) for key in HOST_CURVES[name].fitted_to}
    if name in ("mul", "Cpg"):
        arguments["MW"] = record.MW
    if name == "Cpg":
        arguments["similarity_variable"] = 0.2  # any value: only the choice of method matters
    method = stock_object(CAS, name, **arguments).method
    # thermo selects Clapeyron's equation though it lacks the vapour pressure to evaluate it.
    return method if method != "CLAPEYRON" else None
