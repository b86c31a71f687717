"""`add_mixture_data`: the user's measurements of a pair, checked, fitted and put in force."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from os import PathLike
from typing import Any, TypeAlias

import pandas as pd

from nannoolal_thermo.activity.contact.parameters import load_parameters
from nannoolal_thermo.activity.models import ACTIVITY_MODELS
from nannoolal_thermo.compounds import session
from nannoolal_thermo.compounds.complete import CompleteCompound, compound_in
from nannoolal_thermo.compounds.lists import compounds_of, label
from nannoolal_thermo.compounds.mixture_data import KINDS, MixtureData, checked_points
from nannoolal_thermo.compounds.session import Session
from nannoolal_thermo.equilibrium.own_mixtures.comparison import Predictions
from nannoolal_thermo.equilibrium.own_mixtures.flags import Flag, pure_ends, swapped_columns
from nannoolal_thermo.equilibrium.own_mixtures.measured_pair import MeasuredPair
from nannoolal_thermo.equilibrium.own_mixtures.mixture_fit import MixtureFit
from nannoolal_thermo.equilibrium.own_mixtures.own_terms import (
    key_of,
    with_implied_values,
    with_own_terms,
)
from nannoolal_thermo.errors import EstimationError, warn_caller
from nannoolal_thermo.extras import provided
from nannoolal_thermo.phases.routes import suits_equation_of_state
from nannoolal_thermo.storage import PathLike as Path

Table: TypeAlias = pd.DataFrame | Path
Given: TypeAlias = Iterable[Sequence[float | None]] | Table | None


def add_mixture_data(
    ids: Iterable[str],
    data: Table | None = None,
    *,
    vle: Given = None,
    lle: Given = None,
    solubility: Given = None,
    gamma_infinite: Given = None,
    HE: Given = None,
    rhol: Given = None,
    mul: Given = None,
    replace: bool = False,
) -> MixtureFit:
    """Give your measurements of two compounds. Every later result for that pair follows them.

    The prediction is the prior, so one point helps and twenty rule. Numbers are SI, and x1 and y1
    are mole fractions of the first compound. Points add to those of earlier calls, except that a
    point at the same state takes the earlier one's place. Registers the plugin if it is not
    registered; `unregister` forgets the points, and `save_compounds` saves them.

    Parameters
    ----------
    ids : list of str
        Two identifiers, as for `flasher`.
    data : DataFrame or path, optional
        A table whose headers say what each column is, such as ``T (°C)``, ``P/kPa`` and ``x1``.
    vle : list, optional
        Bubble points (T, P, x1, y1). y1 may be None, or left out.
    lle : list, optional
        Two liquids in equilibrium: (T, x1_I, x1_II).
    solubility : list, optional
        (T, x1) at saturation with the first compound: a solid, a liquid, or 1 atm of a gas.
    gamma_infinite : list, optional
        (T, activity coefficient) of the first compound, infinitely dilute in the second.
    HE : list, optional
        Heats of mixing: (T, x1, J/mol).
    rhol, mul : list, optional
        The liquid's density, (T, x1, kg/m3), and its viscosity, (T, x1, Pa s).
    replace : bool
        Forget the pair's earlier points first.

    Returns
    -------
    MixtureFit
        Its ``table`` has each point's error before and after, and its ``figure()`` draws them.

    Raises
    ------
    EstimationError
        For a number that cannot be true, a table that could be read in two ways, over 2,000
        points, or a compound that the activity model does not cover. Nothing is changed.

    Warns
    -----
    EstimationWarning
        Of an outlier, which is left out; of pure ends that disagree with a measured vapour
        pressure; and of columns that look swapped.

    Examples
    --------
    >>> import nannoolal_thermo as nt
    >>> ids = ["smiles=CC(C)(C)C1(O)CCOC1", "toluene"]
    >>> with nt.registered():
    ...     fit = add_mixture_data(ids, vle=[(380.0, 60e3, 0.5, None)])
    ...     round(nt.flasher(ids).flash(T=380.0, VF=0, zs=[0.5, 0.5]).P, -3)
    60000.0
    """
    pair = checked_pair(ids)
    given = dict(zip(KINDS, (vle, lle, solubility, gamma_infinite, HE, rhol, mul), strict=True))
    points: dict[str, list[Any]] = {}
    notes: list[str] = []
    for kind, source in [(None, data), *given.items()]:
        if isinstance(source, pd.DataFrame | str | PathLike):
            found, more = provided("table of mixture data")(source, pair, kind)
            notes += more
        elif kind is None and source is not None:
            raise EstimationError(
                "`data` is a DataFrame or a file. Give a list of points under its kind: "
                f"{', '.join(KINDS)}."
            )
        else:
            found = {} if kind is None or source is None else _of_one_kind(kind, source)
        for name, listed in found.items():
            points.setdefault(name, []).extend(listed)
    return add_points(pair, points, notes, replace)


def _of_one_kind(kind: str, points: Any) -> Mapping[str, Any]:
    is_empty = isinstance(points, list | tuple) and not points
    return {} if is_empty else checked_points({kind: points})


def checked_pair(ids: Iterable[str | CompleteCompound]) -> list[CompleteCompound]:
    """Two compounds that the activity model takes, and can tell apart."""
    pair = compounds_of(ids)
    if len(pair) != 2:
        raise EstimationError(f"Mixture data are for two compounds, not {len(pair)}.")
    names = ACTIVITY_MODELS["auto"](pair, [0.5, 0.5], 298.15, load_parameters(own=False)).smiles
    if names[0] == names[1]:
        raise EstimationError(
            f"{label(pair[0])} and {label(pair[1])} are one compound, or stereoisomers, which the "
            "activity model does not tell apart."
        )
    return pair


def add_points(
    pair: Sequence[CompleteCompound], points: Mapping[str, Any], notes: list[str], replace: bool
) -> MixtureFit:
    """As `add_mixture_data`, once the tables are read."""
    first, second = pair
    new = MixtureData(
        (first.CAS, second.CAS), (first.smiles, second.smiles), checked_points(points)
    )
    with session.LOCK:
        state = session.current or session.unregistered
        others = [one for one in state.mixtures if not (replace and key_of(one) == key_of(new))]
        state = state.changed(mixtures=others).with_mixture(new)
        fit, state = _fitted(state, new, (label(first), label(second)), notes)
        for text in fit.flags:  # first, since a warning may have been made an error
            warn_caller(text)
        provided("own data in the hosts")(state)
    return fit


def _fitted(
    state: Session, new: MixtureData, names: tuple[str, str], notes: list[str]
) -> tuple[MixtureFit, Session]:
    shipped, key = load_parameters(own=False), key_of(new)
    unfitted = [compound_in(state.changed(implied={}), CAS, session.ignore) for CAS in new.CASs]
    data = [one for one in state.mixtures if key_of(one) == key]
    pair = MeasuredPair(unfitted, data, shipped)
    is_new = (m for m in pair.measurements if not m.side and m.values in new.points.get(m.kind, ()))
    flags = [*swapped_columns(pair, frozenset(m.number for m in is_new)), *pure_ends(pair)]
    state = with_implied_values(state)
    parameters = with_own_terms(state, shipped)
    fitted = [compound_in(state, CAS, session.ignore) for CAS in new.CASs]
    outliers = parameters.own.outliers(key, suits_equation_of_state(fitted))
    flags += [_outlier(pair, number) for number in sorted(outliers)]
    notes = [*notes, *_moved_pressures(state, unfitted if "vle" in new.points else [])]
    before, after = Predictions(unfitted, shipped), Predictions(fitted, parameters)
    return MixtureFit(names, tuple(notes), before, after, pair, tuple(flags)), state


def _outlier(pair: MeasuredPair, number: int) -> Flag:
    kind, values, *_ = pair.measurements[number]
    named = zip(KINDS[kind].columns, values, strict=True)
    point = ", ".join(f"{name} = {value:.6g}" for name, value in named if value is not None)
    text = f"The point {point} is an outlier: the others contradict it, and it is left out."
    return Flag(text, "outlier", frozenset([number]))


def _moved_pressures(state: Session, compounds: Sequence[CompleteCompound]) -> Iterator[str]:
    for compound in compounds:
        for T, P in state.implied.get(compound.CAS, {}).get("Psat_points", ()):
            yield (
                f"The bubble points move the estimated vapour pressure of {label(compound)} at "
                f"{T:.1f} K from {compound.require_curve('Psat')(T):.4g} to {P:.4g} Pa."
            )
