"""The `compile` command."""

import argparse

from nannoolal_thermo.cli.commands import describe_command
from nannoolal_thermo.compiled.kernels import has_compiler, uncompiled_kernels
from nannoolal_thermo.errors import EstimationError
from nannoolal_thermo.progress import with_progress


def add_options(parser: argparse.ArgumentParser) -> None:
    describe_command(
        parser,
        "It needs the fast extra, and takes about two minutes. The code is kept in numba's cache.",
        "",
    )


def run(args: argparse.Namespace) -> int:
    if not has_compiler():
        raise EstimationError(
            "numba is missing, or NUMBA_DISABLE_JIT is set. Install nannoolal-thermo[fast]."
        )
    for compile_kernel in with_progress(uncompiled_kernels(), "kernel"):
        compile_kernel()
    print("The kernels are compiled.")
    return 0
