"""A compound with every value, stored or estimated, and where each came from."""

import os
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

from nannoolal_thermo.compounds import session, thermochemistry
from nannoolal_thermo.compounds.compound import Compound, checked_values
from nannoolal_thermo.compounds.curves.complete_curve import CompleteCurve
from nannoolal_thermo.compounds.host_names import HOST_CONSTANTS, HOST_CURVES
from nannoolal_thermo.compounds.records import Record
from nannoolal_thermo.compounds.resolver import record_of, resolve, warned
from nannoolal_thermo.compounds.selection import Selection
from nannoolal_thermo.compounds.values import USER, Constant
from nannoolal_thermo.errors import EstimationError

if TYPE_CHECKING:
    from nannoolal_thermo.pure.result import Estimate

CONSTANT_NAMES = (*HOST_CONSTANTS, "Gf", "Hc")


class CompleteCompound:
    """A compound's constants and curves, each worked out when it is first asked for.

    `complete_compound` makes these. The names are those of `estimate`, with "Zc", "S0" (the
    ideal gas's entropy) and "Hfl" and "Hfs" (the liquid's and the solid's formation enthalpy).
    """

    def __init__(self, record: Record, selection: Selection) -> None:
        self._record, self._selection = record, selection

    def __repr__(self) -> str:
        return f"CompleteCompound({self.name!r}, {self.CAS!r})"

    @property
    def record(self) -> Record:
        """Its `ChemicalMetadata`, as chemicals' search gives it."""
        return self._record

    @property
    def selection(self) -> Selection:
        """The ranking behind its values, for the hosts' modules."""
        return self._selection

    @property
    def name(self) -> str:
        """The user's name for it, or else the database's."""
        return str(self.record.common_name)

    @property
    def CAS(self) -> str:
        """Its CAS number, or our identifier for a compound in no database."""
        return self.selection.compound.CAS

    @property
    def smiles(self) -> str:
        """Its structure."""
        return self.selection.compound.smiles

    @property
    def InChI_key(self) -> str:
        """Its standard InChIKey."""
        return str(self.record.InChI_key)

    @property
    def formula(self) -> str:
        """Its Hill formula."""
        return str(self.record.formula)

    @property
    def atoms(self) -> dict[str, float]:
        """The count of each element."""
        return dict(self.selection.thermo_objects.atoms)

    @property
    def MW(self) -> float:
        """Molar mass in g/mol, as in thermo."""
        return self.selection.thermo_objects.MW

    @property
    def phase(self) -> str | None:
        """Its phase at 298.15 K and 1 atm, as in thermo: "s", "l" or "g"."""
        return self.selection.thermo_objects.phase

    @property
    def estimate(self) -> "Estimate | None":
        """The estimate anchored on the user's and the stored values; None if we refuse it."""
        return self.require_estimate() if self.selection.compound.is_covered else None

    def require_estimate(self) -> "Estimate":
        """As `estimate`, but a refusal is raised as `EstimationError`, with its reason."""
        return self.selection.estimate

    def constant(self, name: str) -> Constant | None:
        """A constant with its origin, or None if nothing gives it."""
        if name not in CONSTANT_NAMES:
            raise _unknown_name("constant", name, CONSTANT_NAMES)
        if name in HOST_CONSTANTS:
            return self.selection.constant(name)
        if name in (own := self.selection.compound.own):
            return Constant(own[name], "user", USER)
        if name == "Gf":
            return thermochemistry.gibbs_formation(self.selection, self.atoms)
        return thermochemistry.heat_of_combustion(self.selection)

    def value(self, name: str) -> float | None:
        """A constant in SI units, or None if nothing gives it."""
        constant = self.constant(name)
        return constant.value if constant else None

    def require(self, name: str) -> float:
        """As `value`, but a gap is raised as `EstimationError`, with its reason."""
        if (value := self.value(name)) is None:
            raise self._gap(name)
        return value

    def curve(self, name: str) -> CompleteCurve | None:
        """A property of temperature with its origin, or None if nothing gives it."""
        if name not in HOST_CURVES:
            raise _unknown_name("curve", name, tuple(HOST_CURVES))
        return self.selection.thermo_objects.curve(name)

    def require_curve(self, name: str) -> CompleteCurve:
        """As `curve`, but a gap is raised as `EstimationError`, with its reason."""
        if (curve := self.curve(name)) is None:
            raise self._gap(name)
        return curve

    def _gap(self, name: str) -> EstimationError:
        try:
            self.selection.compound.require_estimate()
        except EstimationError as refusal:
            reason = f"it cannot be estimated. {refusal}"
        else:
            reason = "there is no estimate of it. Give a value to add_compound."
        return EstimationError(f"{self.name} ({self.CAS}) has no stored {name}, and {reason}")


def _unknown_name(kind: str, name: str, names: tuple[str, ...]) -> EstimationError:
    return EstimationError(f"No {kind} is called {name!r}; choose from {', '.join(names)}.")


def complete_compound(
    identifier: str | CompleteCompound,
    *,
    policy: str = "suspect",
    known: Mapping[str, Any] | None = None,
    calibration: str | os.PathLike[str] | None = None,
) -> CompleteCompound:
    """Find a compound, and join its stored data with our estimates. It needs no `register()`.

    Parameters
    ----------
    identifier : str
        A name, CAS number, SMILES or InChI, or a name given to `add_compound`.
    policy : str
        As for `register`. The default passes over, with a warning, stored values that are
        impossible or far off.
    known : mapping, optional
        Keywords of `estimate`, in SI units. They come before all else, for this call only.
    calibration : path, optional
        A parameter file of your own. The default is the one given to `register`, if any.

    Returns
    -------
    CompleteCompound

    Raises
    ------
    EstimationError
        If the compound is unknown, or the known values cannot be true.

    Examples
    --------
    >>> ethanol = complete_compound("ethanol")
    >>> ethanol.constant("Tc")[:3]
    (514.71, 'stored', 'HEOS')
    >>> round(ethanol.curve("rhol")(298.15))
    785
    """
    if isinstance(identifier, CompleteCompound):
        return identifier
    session.checked_policy(policy)
    current = session.current or session.unregistered
    record = current.with_own_name(record_of(warned(resolve(identifier))))
    cached = current.selection(record.CASs)
    if cached is None:
        raise EstimationError(f"chemicals' record for {identifier!r} has no CAS number.")
    compound = cached.compound
    if known or calibration is not None:
        path = session.checked_calibration(calibration) or compound.calibration
        compound = Compound(compound.CAS, path, {**compound.own, **checked_values(known or {})})
        if known:
            compound.require_estimate()
    warn = current.warn_once if session.current else session.Session(current.settings).warn_once
    return CompleteCompound(record, Selection(compound, policy, warn))


def compound_in(state: session.Session, CAS: str, warn: Callable[[str], None]) -> CompleteCompound:
    """A compound under a session that need not be in force."""
    cached = state.selection(CAS)
    assert cached is not None  # the number is a complete compound's
    record = state.with_own_name(cached.compound.record)
    return CompleteCompound(record, Selection(cached.compound, "suspect", warn))
