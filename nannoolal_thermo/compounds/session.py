"""The state of one registration, which every hook consults."""

import os
import re
import threading
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

from nannoolal_thermo.compounds.compound import Compound
from nannoolal_thermo.compounds.mixture_data import MixtureData
from nannoolal_thermo.compounds.records import Record, record_by_CAS
from nannoolal_thermo.compounds.selection import Selection
from nannoolal_thermo.errors import EstimationError, warn_caller

POLICIES = ("missing", "estimated", "suspect")
_CAS_SHAPE = re.compile(r"[1-9][0-9]{1,14}-[0-9]{2}-[0-9]")


class Settings(NamedTuple):
    """The arguments of `register`."""

    policy: str = "estimated"
    calibration: str | None = None


def checked_policy(policy: str) -> str:
    if policy not in POLICIES:
        raise EstimationError(f"Unknown policy {policy!r}. Choose one of {', '.join(POLICIES)}.")
    return policy


def checked_calibration(path: str | os.PathLike[str] | None) -> str | None:
    """The absolute path. Later, a file that cannot be read would look like a refused compound."""
    if path is None:
        return None
    from nannoolal_thermo.pure.estimation import estimate

    estimate("CCO", calibration=path)
    return os.path.abspath(path)


@dataclass(frozen=True)
class OwnCompound:
    """A compound that the user added. `values` are keywords of `estimate`."""

    name: str | None
    smiles: str
    values: Mapping[str, Any]
    record: Record

    @property
    def CAS(self) -> str:
        return str(self.record.CASs)


class Session:
    """The settings and the user's data. Replaced, never changed, so hooks need no lock.

    `implied` has, by CAS number, the values that follow from the `mixtures`.
    """

    def __init__(
        self,
        settings: Settings,
        own: Iterable[OwnCompound] = (),
        warned: set[str] | None = None,
        mixtures: Iterable[MixtureData] = (),
        implied: Mapping[str, Mapping[str, Any]] | None = None,
    ) -> None:
        self.settings, self.mixtures, self.implied = settings, tuple(mixtures), implied or {}
        self.with_mixtures: dict[Any, Any] = {}  # each set of parameters, with their fits
        self.own = {compound.CAS: compound for compound in own}
        self.own_by_name = {c.name.casefold(): c for c in self.own.values() if c.name}
        self.warned = set() if warned is None else warned
        self._selection = lru_cache(maxsize=4096)(self._make_selection)

    def changed(self, **changes: Any) -> "Session":
        """Another session, with these of the constructor's arguments changed."""
        kept = {name: getattr(self, name) for name in ("settings", "warned", "mixtures", "implied")}
        return Session(**{**kept, "own": self.own.values(), **changes})

    def with_mixture(self, new: MixtureData) -> "Session":
        """With these points added to the pair's earlier ones."""
        mixtures = {one.CASs: one for one in self.mixtures}
        mixtures[new.CASs] = new.after(mixtures.get(new.CASs, new))
        return self.changed(mixtures=mixtures.values())

    def values(self, CAS: str) -> Mapping[str, Any]:
        """What the user has given for a compound, or implied, as keywords of `estimate`."""
        given = self.own[CAS].values if CAS in self.own else {}
        return {**self.implied[CAS], **given} if CAS in self.implied else given

    def with_own_name(self, record: Record) -> Record:
        """The record under the user's name for the compound, if they gave it one."""
        own = self.own.get(record.CASs) if record else None
        return own.record if own else record

    def selection(self, CAS: object) -> Selection | None:
        """A compound under our policy, or None for what is not shaped like a CAS number."""
        return self._selection(CAS) if isinstance(CAS, str) else None

    def _make_selection(self, CAS: str) -> Selection | None:
        if not _CAS_SHAPE.fullmatch(CAS):
            return None
        compound = Compound(CAS, self.settings.calibration, self.values(CAS))
        return Selection(compound, self.settings.policy, self.warn_once)

    def warn_once(self, message: str) -> None:
        with _warned_lock:
            if message in self.warned:
                return
            self.warned.add(message)
        warn_caller(message)


def ignore(message: str) -> None:
    """In place of `warn_once`, for a look at a compound that uses none of its values."""


LOCK = threading.RLock()  # held by whoever changes the session in force
_warned_lock = threading.Lock()
current: Session | None = None
unregistered = Session(Settings())  # for the calls that need no registration

# All that was ever in force, so that `provenance` can explain objects that were built earlier.
past_calibrations: list[str | None] = [None]
past_values: dict[str, list[Mapping[str, Any]]] = {}


def activate(session: Session | None) -> None:
    """Put a session in force. The caller holds `LOCK`."""
    global current
    current = session
    if session is None:
        return
    if session.settings.calibration not in past_calibrations:
        past_calibrations.append(session.settings.calibration)
    for CAS in (*session.own, *session.implied):
        now = session.values(CAS)
        past_values[CAS] = [*(values for values in past_values.get(CAS, []) if values != now), now]


def active_selection(CAS: object) -> Selection | None:
    """The compound under the registration in force, if there is one."""
    session = current
    return session.selection(CAS) if session else None


def own_values() -> dict[str, Mapping[str, Any]]:
    """The user's values in force, by InChIKey."""
    state = current or unregistered
    found = {record_by_CAS(CAS): state.values(CAS) for CAS in (*state.own, *state.implied)}
    return {record.InChI_key: values for record, values in found.items() if record and values}
