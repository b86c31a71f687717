"""Switch the plugin on and off."""

from collections.abc import Iterator
from contextlib import contextmanager

from nannoolal_adapters import coolprop_host
from nannoolal_adapters.chemicals_host import constant_hooks, search_hooks
from nannoolal_adapters.patching import ImportWatch, Patches, require
from nannoolal_adapters.thermo_host import hooks as thermo_hooks
from nannoolal_adapters.thermo_host import interaction_tables, mixture_hooks
from nannoolal_thermo.compounds import records, session
from nannoolal_thermo.compounds.session import Session, Settings, checked_policy
from nannoolal_thermo.storage import PathLike

INTERNALS = [
    *constant_hooks.INTERNALS,
    *search_hooks.INTERNALS,
    *thermo_hooks.INTERNALS,
    *interaction_tables.INTERNALS,
    *mixture_hooks.INTERNALS,
]


_REGISTER = object()
# The settings that register() and each open `with registered()` asked for; the last holds.
_requests: dict[object, Settings] = {}
_patches: Patches | None = None
_watch: ImportWatch | None = None


def register(policy: str = "estimated", *, calibration: PathLike | None = None) -> None:
    """Make chemicals and thermo fill their gaps with our estimates, in the whole process.

    Calling it again only changes the settings.

    Parameters
    ----------
    policy : str
        An estimate takes the place of what is None ("missing"), also of the host's own estimates
        ("estimated"), or also of stored values that are impossible or far off ("suspect").
    calibration : path, optional
        A parameter file of your own, as for `estimate`.

    Raises
    ------
    EstimationError
        If a setting is wrong, or the host is a version that we do not fit. Nothing is changed.

    Examples
    --------
    >>> import thermo
    >>> register()
    >>> thermo.Chemical("smiles=CCCCOCCCC(C)(C)CO").phase
    'l'
    >>> unregister()
    """
    _request(_REGISTER, _settings(policy, calibration))


def unregister() -> None:
    """Restore stock behaviour, and forget what was given to `add_compound` and `add_mixture_data`.

    Objects built meanwhile keep their values.

    Examples
    --------
    >>> import chemicals
    >>> register()
    >>> unregister()
    >>> chemicals.omega("675-10-5") is None
    True
    """
    with session.LOCK:
        _requests.clear()
        _apply_requests()


@contextmanager
def registered(policy: str = "estimated", *, calibration: PathLike | None = None) -> Iterator[None]:
    """Register for the length of a `with` block, then return to the state before it.

    Parameters
    ----------
    policy : str
        As for `register`.
    calibration : path, optional
        As for `register`.

    Returns
    -------
    context manager

    Raises
    ------
    EstimationError
        As `register` does.

    Examples
    --------
    >>> import chemicals
    >>> with registered():
    ...     "NANNOOLAL" in chemicals.Tc_methods("64-17-5")
    True
    >>> "NANNOOLAL" in chemicals.Tc_methods("64-17-5")
    False
    """
    requester = object()
    _request(requester, _settings(policy, calibration))
    try:
        yield
    finally:
        with session.LOCK:
            _requests.pop(requester, None)
            _apply_requests()


def set_own_data(state: Session) -> None:
    """Put a session's compounds and mixtures in force, registering first if need be."""
    with session.LOCK:
        if session.current is None:
            register()
        previous = session.current
        assert previous is not None
        updated = state.changed(settings=previous.settings, warned=previous.warned)
        updated.with_mixtures = state.with_mixtures if state.settings == previous.settings else {}
        _activate(updated)
    for CAS, compound in updated.own.items():
        if compound.name and previous.own.get(CAS) is not compound:
            coolprop_host.follow_name(compound.name, CAS)


def _settings(policy: str, calibration: PathLike | None) -> Settings:
    return Settings(checked_policy(policy), session.checked_calibration(calibration))


def _request(requester: object, settings: Settings) -> None:
    global _patches, _watch
    with session.LOCK:
        if _patches is None:
            require(INTERNALS)
            _patches = Patches(INTERNALS)
            _watch = ImportWatch("thermosteam", _patch_thermosteam)
        _requests.pop(requester, None)
        _requests[requester] = settings
        _apply_requests()


def _patch_thermosteam() -> None:
    from nannoolal_adapters.thermosteam_host import hooks as thermosteam_hooks

    with session.LOCK:
        if _patches is not None:
            # Another version of it is no reason to refuse thermo its estimates.
            _patches.add(one for one in thermosteam_hooks.INTERNALS if one.is_present())


def _apply_requests() -> None:
    """Bring the hosts into line with the requests."""
    global _patches
    previous = session.current
    if _requests:
        settings = next(reversed(_requests.values()))
        if previous is None:
            _activate(Session(settings))
        elif previous.settings != settings:
            _activate(previous.changed(settings=settings))
    elif _patches is not None and _watch is not None:
        _activate(None)
        _watch.cancel()
        _patches.undo()
        _patches = None


def _activate(new: Session | None) -> None:
    with records.DATABASE_LOCK:
        session.activate(new)
        search_hooks.clear_search_cache()
    interaction_tables.show_tables()
