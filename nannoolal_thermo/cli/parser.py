"""The parser of the command line, put together from the modules in `commands`."""

import argparse
from collections.abc import Collection
from importlib import import_module
from typing import Any

from nannoolal_thermo.cli import arguments, commands
from nannoolal_thermo.cli.commands import COMMANDS, PROGRAM

_EXIT_CODES = """exit codes:
  0    done (batch: even if some rows were refused)
  1    refused or failed, with the reason on standard error
  2    wrong usage
  3    batch --strict: written, but some rows were refused
  130  interrupted"""


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        print(PROGRAM, import_module("nannoolal_thermo").__version__)
        parser.exit()


def build_parser(wanted: Collection[str] = COMMANDS) -> argparse.ArgumentParser:
    """The parser, with the options of the `wanted` commands."""
    parser = arguments.Parser(
        prog=PROGRAM,
        description="Physical properties from molecular structure, with sources and intervals.",
        epilog=f"{PROGRAM} COMMAND --help gives a command's options.\n\n{_EXIT_CODES}",
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        description = f"{summary[0].upper()}{summary[1:]}."
        command = subparsers.add_parser(name, help=summary, description=description)
        if name in wanted:
            module = import_module(f"{commands.__name__}.{name.replace('-', '_')}")
            command.set_defaults(run=module.run, usage_error=command.error)
            module.add_options(command)
            command.add_argument(
                "--compounds",
                dest="compound_file",
                metavar="FILE",
                help="your own compounds and mixtures, from save_compounds or fit",
            )
    return parser
