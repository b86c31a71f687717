"""Switch the plugin on and off."""

import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from nannoolal_adapters import records, session, stored
from nannoolal_adapters.chemicals_host import constants, search
from nannoolal_adapters.patching import Patches, require
from nannoolal_adapters.session import DEFAULT_POLICY, POLICIES, OwnCompound, Session
from nannoolal_adapters.thermo_host import curves, unifac
from nannoolal_thermo.errors import EstimationError

INTERNALS = [
    *stored.INTERNALS,
    *records.INTERNALS,
    *constants.INTERNALS,
    *search.INTERNALS,
    *curves.INTERNALS,
    *unifac.INTERNALS,
]

LOCK = threading.RLock()
_REGISTER = object()
# The policy that register() and each open `with registered()` asked for; the last one holds.
_claims: dict[object, str] = {}
_patches: Patches | None = None


def register(policy: str = DEFAULT_POLICY) -> None:
    """Make chemicals and thermo fill their gaps with our estimates, in the whole process.

    An estimate takes the place of what is None (policy "missing"), also of the host's own
    estimates ("estimated"), or also of stored values that are impossible or far off
    ("suspect"). Calling it again only sets the policy.
    """
    _claim(_REGISTER, policy)


def unregister() -> None:
    """Restore stock behaviour, and forget the compounds given to `add_compound`.

    Objects built meanwhile keep their values.
    """
    with LOCK:
        _claims.clear()
        _settle()


@contextmanager
def registered(policy: str = DEFAULT_POLICY) -> Iterator[None]:
    """Register for the length of a `with` block, then return to the state before it.

    >>> import chemicals
    >>> with registered():
    ...     "NANNOOLAL" in chemicals.Tc_methods("64-17-5")
    True
    >>> "NANNOOLAL" in chemicals.Tc_methods("64-17-5")
    False
    """
    claimant = object()
    _claim(claimant, policy)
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
        _activate(Session(previous.policy, compounds, previous.warned))


def _claim(claimant: object, policy: str) -> None:
    global _patches
    if policy not in POLICIES:
        raise EstimationError(f"Unknown policy {policy!r}. Choose one of {', '.join(POLICIES)}.")
    with LOCK:
        if _patches is None:
            require(INTERNALS)
            _patches = Patches(INTERNALS)
        _claims.pop(claimant, None)
        _claims[claimant] = policy
        _settle()


def _settle() -> None:
    """Bring the hosts into line with the claims."""
    global _patches
    previous = session.current
    if _claims:
        policy = next(reversed(_claims.values()))
        if previous is None:
            _activate(Session(policy))
        elif previous.policy != policy:
            _activate(Session(policy, previous.own.values(), previous.warned))
    elif _patches is not None:
        _activate(None)
        _patches.undo()
        _patches = None


def _activate(new: Session | None) -> None:
    with records.DATABASE_LOCK:
        session.current = new
        search.forget_results()
