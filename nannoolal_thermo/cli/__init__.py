"""The `nannoolal-thermo` command."""

import io
import os
import signal
import sys
import threading
import warnings
from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager
from typing import Any

from nannoolal_thermo.cli.commands import PROGRAM
from nannoolal_thermo.cli.parser import build_parser
from nannoolal_thermo.errors import EstimationError

__all__ = ["main"]

_SIGNAL_EXIT = 128  # plus the signal's number, as shells report it
# The commands that gain more from cached kernels than it costs to load them.
_MANY_STATES = ("diagram", "separate", "export")


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit code."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and stream.errors != "backslashreplace":
            stream.reconfigure(errors="backslashreplace")  # a console may lack a name's letters
    try:
        argv = sys.argv[1:] if argv is None else argv
        args = build_parser(argv[:2]).parse_args(argv)
        from nannoolal_thermo.compiled.kernels import no_waiting  # which --help need not wait for

        with _clean_termination(), warnings.catch_warnings():
            warnings.showwarning = _show_warning
            with no_waiting(argv[0] in _MANY_STATES), _own_data(args.compound_file):
                code = int(args.run(args))
        sys.stdout.flush()
    except SystemExit as stop:
        return int(stop.code or 0)
    except KeyboardInterrupt:
        print(f"{PROGRAM}: interrupted", file=sys.stderr)
        return _SIGNAL_EXIT + signal.SIGINT
    except BrokenPipeError:  # as in `| head`; Python would complain again on its last flush
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except BrokenExecutor:
        return _fail("a worker process died, perhaps for lack of memory; try fewer --workers")
    except (EstimationError, ImportError, OSError) as error:
        return _fail(str(error))
    return code


@contextmanager
def _own_data(path: str | None) -> Iterator[None]:
    """They live in a registration, which must end with the command."""
    if path is None:
        yield
        return
    import nannoolal_adapters as adapters

    with adapters.registered():
        adapters.load_compounds(path)
        yield


def _fail(message: str) -> int:
    print(f"{PROGRAM}: error: {message}", file=sys.stderr)
    return 1


def _show_warning(message: Any, *_: Any, **__: Any) -> None:
    print(f"{PROGRAM}: warning: {message}", file=sys.stderr)


@contextmanager
def _clean_termination() -> Iterator[None]:
    """Turn SIGTERM into an exception, so that workers stop and partial files are removed."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(_SIGNAL_EXIT + number))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, previous)
