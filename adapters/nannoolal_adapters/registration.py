"""Switch the plugin on and off."""

import os
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import nannoolal_thermo as nt
from nannoolal_adapters import records, session, stored
from nannoolal_adapters.chemicals_host import constants, search
from nannoolal_adapters.compound import Settings
from nannoolal_adapters.patching import Patches, require
from nannoolal_adapters.session import POLICIES, OwnCompound, Session
from nannoolal_adapters.thermo_host import curves, predictions, unifac
from nannoolal_thermo.errors import EstimationError

INTERNALS = [
    *stored.INTERNALS,
    *records.INTERNALS,
    *constants.INTERNALS,
    *search.INTERNALS,
    *curves.INTERNALS,
    *predictions.INTERNALS,
    *unifac.INTERNALS,
]

Path = str | os.PathLike[str]

LOCK = threading.RLock()
_REGISTER = object()
# The settings that register() and each open `with registered()` asked for; the last holds.
_claims: dict[object, Settings] = {}
_patches: Patches | None = None


def register(policy: str = "estimated", *, calibration: Path | None = None) -> None:
    """Make chemicals and thermo fill their gaps with our estimates, in the whole process.

    An estimate takes the place of what is None (policy "missing"), also of the host's own
    estimates ("estimated"), or also of stored values that are impossible or far off
    ("suspect"). `calibration` is a parameter file of your own, as for `estimate`. Calling
    it again only changes these settings.
    """
    _claim(_REGISTER, _settings(policy, calibration))


def unregister() -> None:
    """Restore stock behaviour, and forget the compounds given to `add_compound`.

    Objects built meanwhile keep their values.
    """
    with LOCK:
        _claims.clear()
        _settle()


@contextmanager
def registered(policy: str = "estimated", *, calibration: Path | None = None) -> Iterator[None]:
    """Register for the length of a `with` block, then return to the state before it.

    >>> import chemicals
    >>> with registered():
    ...     "NANNOOLAL" in chemicals.Tc_methods("64-17-5")
    True
    >>> "NANNOOLAL" in chemicals.Tc_methods("64-17-5")
    False
    """
    claimant = object()
    _claim(claimant, _settings(policy, calibration))
    try:
        yield
    finally:
        with LOCK:
            _claims.pop(claimant, None)
            _settle()


def set_own_compounds(compounds: Iterable[OwnCompound]) -> None:
    """Replace the user's compounds, registering first if need be."""
    with LOCK:
        if session.current is None:
            register()
        previous = session.current
        assert previous is not None
        _activate(Session(previous.settings, compounds, previous.warned))


def _settings(policy: str, calibration: Path | None) -> Settings:
    if policy not in POLICIES:
        raise EstimationError(f"Unknown policy {policy!r}. Choose one of {', '.join(POLICIES)}.")
    if calibration is None:
        return Settings(policy)
    # Later, a file that cannot be read would look like a refusal of every compound.
    nt.estimate("CCO", calibration=calibration)
    return Settings(policy, os.path.abspath(calibration))


def _claim(claimant: object, settings: Settings) -> None:
    global _patches
    with LOCK:
        if _patches is None:
            require(INTERNALS)
            _patches = Patches(INTERNALS)
        _claims.pop(claimant, None)
        _claims[claimant] = settings
        _settle()


def _settle() -> None:
    """Bring the hosts into line with the claims."""
    global _patches
    previous = session.current
    if _claims:
        settings = next(reversed(_claims.values()))
        if previous is None:
            _activate(Session(settings))
        elif previous.settings != settings:
            _activate(Session(settings, previous.own.values(), previous.warned))
    elif _patches is not None:
        _activate(None)
        _patches.undo()
        _patches = None


def _activate(new: Session | None) -> None:
    with records.DATABASE_LOCK:
        session.activate(new)
        search.forget_results()
