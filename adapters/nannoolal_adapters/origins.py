"""Tell where each value in one of thermo's objects came from."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import thermo

from nannoolal_adapters import session
from nannoolal_adapters.candidates import SCREENED_CONSTANTS, SCREENED_CURVES
from nannoolal_adapters.compound import Compound, Settings
from nannoolal_adapters.method_names import (
    ESTIMATE_METHODS,
    MIXED_TABLES,
    PREDICTED_TABLES,
    PREDICTIVE_METHODS,
    USER,
)
from nannoolal_adapters.stored import CURVES, table_values
from nannoolal_thermo.errors import EstimationError

if TYPE_CHECKING:
    import pandas as pd

# Our name for a constant: its attribute on a Chemical, and on a constants package.
_CONSTANTS = {
    "Tb": ("Tb", "Tbs"),
    "Tc": ("Tc", "Tcs"),
    "Pc": ("Pc", "Pcs"),
    "Vc": ("Vc", "Vcs"),
    "omega": ("omega", "omegas"),
    "Tm": ("Tm", "Tms"),
    "Hfus": ("Hfusm", "Hfus_Tms"),
    "Hf": ("Hfgm", "Hfgs"),
    "S0": ("S0gm", "S0gs"),
}
# Our name for a curve: its attribute on a Chemical, and on a correlations package.
_CURVES = {
    "Psat": ("VaporPressure", "VaporPressures"),
    "Hvap": ("EnthalpyVaporization", "EnthalpyVaporizations"),
    "mul": ("ViscosityLiquid", "ViscosityLiquids"),
    "Cpg": ("HeatCapacityGas", "HeatCapacityGases"),
    "Cpl": ("HeatCapacityLiquid", "HeatCapacityLiquids"),
    "Cps": ("HeatCapacitySolid", "HeatCapacitySolids"),
    "Vml": ("VolumeLiquid", "VolumeLiquids"),
    "Vms": ("VolumeSolid", "VolumeSolids"),
    "mug": ("ViscosityGas", "ViscosityGases"),
    "kl": ("ThermalConductivityLiquid", "ThermalConductivityLiquids"),
    "kg": ("ThermalConductivityGas", "ThermalConductivityGases"),
    "sigma": ("SurfaceTension", "SurfaceTensions"),
    "Psub": ("SublimationPressure", "SublimationPressures"),
    "Hsub": ("EnthalpySublimation", "EnthalpySublimations"),
}


class Origin(NamedTuple):
    origin: str
    method: str | None = None
    low: float = math.nan
    high: float = math.nan
    note: str = ""


class Component(NamedTuple):
    name: str
    CAS: str
    constants: dict[str, float | None]
    curves: dict[str, Any]


def provenance(chemical_or_constants: Any) -> "pd.DataFrame":
    """A table with a row for each constant and curve of each compound.

    Takes a `Chemical`, a `Mixture`, a constants or correlations package, or the pair that
    `from_IDs` returns. `origin` is "user", "stored", "estimated" or "missing"; `method` is the
    table or method; `low` and `high` are the 90% interval of a constant that we estimated.

    >>> table = provenance(thermo.Chemical("ethanol")).set_index("property")
    >>> table.loc["Tc", ["origin", "method"]].tolist()
    ['stored', 'HEOS']
    """
    import pandas as pd

    rows = []
    for name, CAS, constants, curves in _components(chemical_or_constants):
        views = _views(CAS)
        for key, value in constants.items():
            rows.append((name, CAS, key, value, *_of_constant(key, value, CAS, views)))
        for key, holder in curves.items():
            rows.append((name, CAS, key, math.nan, *_of_curve(key, holder, views)))
    columns = ["compound", "CAS", "property", "value", *Origin._fields]
    return pd.DataFrame(rows, columns=columns).astype({"value": float})


def _components(subject: Any) -> Iterator[Component]:
    if isinstance(subject, tuple) and len(subject) == 2:
        subject = subject[1]
    if isinstance(subject, thermo.Chemical | thermo.Mixture):
        for chemical in getattr(subject, "Chemicals", [subject]):
            constants = {key: getattr(chemical, names[0]) for key, names in _CONSTANTS.items()}
            curves = {key: getattr(chemical, names[0]) for key, names in _CURVES.items()}
            yield Component(chemical.name, chemical.CAS, constants, curves)
        return
    if isinstance(subject, thermo.ChemicalConstantsPackage):
        # It holds no curves, so report those that thermo builds from it.
        subject = thermo.PropertyCorrelationsPackage(subject)
    if not isinstance(subject, thermo.PropertyCorrelationsPackage):
        raise EstimationError(
            "provenance takes a Chemical, a Mixture, or a constants or correlations package, "
            f"not {type(subject).__name__}."
        )
    package = subject.constants
    for i in range(package.N):
        constants = {key: _item(package, names[1], i) for key, names in _CONSTANTS.items()}
        curves = {key: _item(subject, names[1], i) for key, names in _CURVES.items()}
        yield Component(_item(package, "names", i), _item(package, "CASs", i), constants, curves)


def _item(package: Any, attribute: str, index: int) -> Any:
    values = getattr(package, attribute, None)
    return None if values is None else values[index]


def _views(CAS: str | None) -> list[Compound]:
    """The compound under every registration that could have built the object, latest first."""
    if not CAS:
        return []
    current = session.current
    in_force = current.own[CAS].values if current and CAS in current.own else {}
    owns = [in_force, *reversed(session.past_values.get(CAS, [])), {}]
    latest = current.settings.calibration if current else None
    calibrations = dict.fromkeys([latest, *session.past_calibrations])
    return [
        Compound(CAS, Settings(policy, calibration), own, session.ignore)
        for calibration in calibrations
        for index, own in enumerate(owns)
        if own not in owns[:index]
        for policy in ("estimated", "missing")
    ]


def _of_constant(name: str, value: float | None, CAS: str, views: list[Compound]) -> Origin:
    """Objects do not record their sources, so find the source that gives this very number."""
    if value is None:
        return Origin("missing")
    if any(view.own.get(name) == value for view in views):
        return Origin("user", USER)
    for method, stored in table_values(CAS, name) if CAS else ():
        if stored == value and method in PREDICTED_TABLES:
            return Origin("estimated", method, note="chemicals' own estimate")
        if stored == value:
            return Origin("stored", method, note=_stored_note(name, method, views[0]))
    for view in views:
        offer = view.offer(name)
        if offer is not None and offer.value == value:
            if name == "S0":
                return Origin("estimated", offer.method, note="from the estimated Hf and Gf")
            note = _anchors(view) if name in SCREENED_CONSTANTS else ""
            return Origin("estimated", offer.method, *offer.estimate.interval(name), note)
    return Origin("user", note="set on the object: no table or estimate has this value")


def _of_curve(name: str, holder: Any, views: list[Compound]) -> Origin:
    method = holder.method if holder is not None else None
    if method is None:
        return Origin("missing")
    if method in ESTIMATE_METHODS:
        view = _view_behind(name, holder, views)
        if view is not None and f"{name}_points" in view.own:
            count = len(view.own[f"{name}_points"])
            return Origin("user", method, note=f"fitted to your points ({count})")
        return Origin("estimated", method, note=_anchors(view) if view and name != "Cpg" else "")
    kind = type(holder)
    if method in PREDICTIVE_METHODS.get(kind.__name__, ()):
        return Origin("estimated", method, note="thermo's own estimate")
    if method in kind.ranked_methods or method in _stock_methods(holder):
        return Origin("stored", method, note=_stored_note(name, method, views[0]) if views else "")
    return Origin("user", method, note="added to the object")


def _stock_methods(holder: Any) -> set[str]:
    """A few compounds have stored fits under names that the class does not rank."""
    return set(type(holder)(CASRN=holder.CASRN).all_methods) if holder.CASRN else set()


def _view_behind(name: str, holder: Any, views: list[Compound]) -> Compound | None:
    """The view whose curve the object holds, if the caller's constants have not reshaped it."""
    T = sum(holder.T_limits[holder.method]) / 2.0
    for view in views if name in CURVES else ():
        curve = view.screening.estimate.curve(name) if view.unanchored else None
        if curve is None or not curve.Tmin <= T <= curve.Tmax:
            continue
        if math.isclose(curve(T), holder.calculate(T, holder.method), rel_tol=1e-9):
            return view
    return None


def _stored_note(name: str, method: str, view: Compound) -> str:
    is_screened = name in SCREENED_CURVES or name in SCREENED_CONSTANTS
    if is_screened and view.unanchored and (doubt := view.screening.doubts.get((name, method))):
        return f"doubted: {doubt}"
    return "this table mixes measurements with estimates" if method in MIXED_TABLES else ""


def _anchors(view: Compound) -> str:
    names = (keyword.removesuffix("_points") for keyword in view.screening.known)
    known = [name for name in names if name in SCREENED_CONSTANTS + SCREENED_CURVES]
    return f"anchored on {', '.join(known)}" if known else "from the structure alone"
