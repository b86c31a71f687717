"""The `kernel` decorator, and when a kernel is compiled.

A kernel is plain NumPy, in the subset that numba takes. It is compiled once, for the types in its
annotations. Arguments of any other type, such as a strided array, go to the plain function.
"""

import hashlib
import os
import pickle
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, cached_property, wraps
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from types import FunctionType
from typing import Annotated, Any, TypeVar, cast

import numpy as np

Vector = Annotated[np.ndarray, "f8[::1]"]
Matrix = Annotated[np.ndarray, "f8[:, ::1]"]
Stack = Annotated[np.ndarray, "f8[:, :, ::1]"]  # of matrices
Flags = Annotated[np.ndarray, "b1[::1]"]
Function = TypeVar("Function", bound=Callable[..., Any])

# The modules of the kernels and their constants. Their text names the cache, because numba would
# not notice a change in one kernel that another holds.
MODULES = (
    "compiled.stacks",
    "activity.quasichemical",
    "activity.contact.network",
    "activity.contact.liquids",
    "activity.pairs.terms",
    "phases.peng_robinson",
    "phases.cubic_mixture",
    "phases.fluids",
    "equilibrium.phase_amounts",
    "equilibrium.phase_iterate",
)
PATIENCE = 500  # calls of uncompiled kernels, some twenty flashes, before the compiler is worth it
_SCALARS = {float: "f8", int: "i8", bool: "b1"}
_OPTIONS = {"error_model": "numpy"}
_BAD_CACHE = (OSError, EOFError, RuntimeError, pickle.UnpicklingError)


class _Policy:
    may_load = may_compile = True
    plain_calls = 0


_LOCK = threading.RLock()
_ENTRIES: list["_Entry"] = []
_UNREGISTERED: list[tuple[Callable[..., Any], Callable[..., Any], dict[str, Any]]] = []


@cache
def _numba() -> Any:
    if os.environ.get("NUMBA_DISABLE_JIT", "0") in ("", "0") and find_spec("numba"):
        with suppress(ImportError):  # as beside a NumPy that is too new for it
            import_module("numba.extending")
            return sys.modules["numba"]
    return None


@cache
def _edition() -> str:
    package = Path(__file__).parents[1]
    paths = [package.joinpath(*name.split(".")).with_suffix(".py") for name in MODULES]
    return hashlib.sha256(b"".join(map(Path.read_bytes, [Path(__file__), *paths]))).hexdigest()[:10]


@cache
def _announce() -> None:
    if "ipykernel" in sys.modules or (sys.stderr and sys.stderr.isatty()):
        print(
            "nannoolal-thermo is compiling its kernels, for this and later runs.", file=sys.stderr
        )


def _register() -> None:
    """Let compiled code call every kernel and primitive."""
    while _UNREGISTERED:
        called, choose, options = _UNREGISTERED.pop()
        _numba().extending.overload(called, jit_options=_OPTIONS | options, strict=False)(choose)


class _Entry:
    """A kernel as Python calls it. `run` is replaced once it is known what should run."""

    def __init__(self, function: Any) -> None:
        self.function, self.run = function, self._undecided
        self.is_compiled = False

    def _undecided(self, *arguments: Any) -> Any:
        if _Policy.may_load and _numba() is None:
            self.run = self.function
        elif _Policy.may_load:
            _Policy.plain_calls += 1
            is_due = _Policy.may_compile and _Policy.plain_calls > PATIENCE
            if is_due and not self._is_cached:
                _announce()
            if is_due or self._is_cached:
                self.compile()
                return self.run(*arguments)
        return self.function(*arguments)

    def _dispatcher(self, on_disk: bool) -> Any:
        plain = self.function
        renamed = FunctionType(plain.__code__, plain.__globals__, plain.__name__)
        renamed.__qualname__ = f"{plain.__name__}_{_edition()}"
        return _numba().njit(cache=on_disk, **_OPTIONS)(renamed)

    def _stored(self) -> list[Path]:
        with _LOCK, suppress(*_BAD_CACHE):
            python = "py{}{}".format(*sys.version_info)
            pattern = f"*.{self.function.__name__}_{_edition()}-*.{python}*.nb?"
            return list(Path(self._dispatcher(True).stats.cache_path).glob(pattern))
        return []

    @cached_property
    def _is_cached(self) -> bool:
        return bool(self._stored())

    def _compiled(self, signature: str) -> Any:
        """A cache that cannot be written is done without, and a damaged one is removed."""
        dispatcher = None
        with suppress(*_BAD_CACHE):
            dispatcher = self._dispatcher(True)
            dispatcher.compile(signature)
        if not (dispatcher and dispatcher.signatures):
            with suppress(OSError):
                for path in self._stored():
                    path.unlink()
            dispatcher = self._dispatcher(False)
            dispatcher.compile(signature)
        dispatcher.disable_compile()
        return dispatcher

    def compile(self) -> None:
        """From the cache if it is there."""
        hints = (one for name, one in self.function.__annotations__.items() if name != "return")
        signature = f"({', '.join(_SCALARS.get(one) or one.__metadata__[0] for one in hints)},)"
        with _LOCK:
            if self.is_compiled:
                return
            _register()
            try:
                self.run, self.is_compiled = self._compiled(signature), True
            except (_numba().NumbaError, NotImplementedError) as error:
                self.run = self.function
                message = f"This numba cannot compile {self.function.__name__}, so it is slower"
                warnings.warn(f"{message}: {error}"[:500], RuntimeWarning, stacklevel=1)


def inner(function: Function) -> Function:
    """A function that kernels may call. Python always runs it as it is."""
    _UNREGISTERED.append((function, lambda *_: function, {}))
    return function


def primitive(loops: Callable[..., Any]) -> Callable[[Function], Function]:
    """A NumPy operation that numba lacks. In compiled code the `loops` stand in for it."""

    def decorate(function: Function) -> Function:
        _UNREGISTERED.append((function, lambda *_: loops, {"fastmath": {"reassoc", "contract"}}))
        return function

    return decorate


def kernel(function: Function) -> Function:
    """A function that runs compiled when it can. It takes its arguments by position."""
    _ENTRIES.append(entry := _Entry(function))

    @wraps(function)
    def call(*arguments: Any) -> Any:
        try:
            return entry.run(*arguments)
        except TypeError:  # no compiled form for these types; a true fault is raised again
            return function(*arguments)

    _UNREGISTERED.append((call, lambda *_: function, {}))
    return cast(Function, call)


@contextmanager
def no_waiting(use_cache: bool) -> Iterator[None]:
    """For a command: nothing is compiled, and without `use_cache` numba is not even imported."""
    before = _Policy.may_load, _Policy.may_compile
    _Policy.may_load, _Policy.may_compile = use_cache, False
    try:
        yield
    finally:
        _Policy.may_load, _Policy.may_compile = before


def uncompiled_kernels() -> list[Callable[[], None]]:
    """For each kernel that could be compiled and is not yet, the call that does it."""
    for name in MODULES:
        import_module(f"{__package__.partition('.')[0]}.{name}")
    return [one.compile for one in _ENTRIES if _numba() and not one.is_compiled]


def has_compiler() -> bool:
    """Whether numba is installed, and not switched off."""
    return _numba() is not None
