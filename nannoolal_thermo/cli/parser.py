"""The commands and their options."""

import argparse
from collections.abc import Callable
from importlib import import_module
from typing import Any

from nannoolal_thermo.batch.files.options import add_reading_options
from nannoolal_thermo.batch.files.records import MAX_CELL, MAX_LINE
from nannoolal_thermo.cli import arguments
from nannoolal_thermo.cli.arguments import quantity

PROGRAM = "nannoolal-thermo"

# Each has `add_commands(subparsers)`, and each of its commands sets `run`.
_OTHER_COMMANDS: tuple[str, ...] = (
    "nannoolal_thermo.calibration.commands",
    "nannoolal_thermo.mixtures.knox.commands",
)

_EXIT_CODES = """exit codes:
  0    done (batch: even if some rows were refused)
  1    refused or failed, with the reason on standard error
  2    wrong usage
  3    batch --strict: written, but some rows were refused
  130  interrupted"""


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib import metadata

        try:
            print(PROGRAM, metadata.version(PROGRAM))
        except metadata.PackageNotFoundError:
            print(PROGRAM, "(not installed: running from source)")
        parser.exit()


def build_parser() -> argparse.ArgumentParser:
    parser = arguments.Parser(
        prog=PROGRAM,
        description="Physical properties from molecular structure, with sources and intervals.",
        epilog=f"{PROGRAM} COMMAND --help gives a command's options.\n\n{_EXIT_CODES}",
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for add in (_add_estimate, _add_flash, _add_plot, _add_batch):
        add(commands)
    for module in _OTHER_COMMANDS:
        import_module(module).add_commands(commands)
    return parser


def _runner(name: str) -> Callable[[argparse.Namespace], int]:
    return lambda args: import_module(f"{__package__}.{name}").run(args)


def _command(
    commands: Any, name: str, summary: str, details: str, *examples: str
) -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = commands.add_parser(
        name,
        help=summary,
        description=f"{summary[0].upper()}{summary[1:]}.\n\n{details}",
        epilog="examples:" + "".join(f"\n  {PROGRAM} {name} {line}" for line in examples),
    )
    parser.set_defaults(run=_runner(name), usage_error=parser.error)
    return parser


def _add_estimate(commands: Any) -> None:
    parser = _command(
        commands,
        "estimate",
        "show one compound's properties, with intervals and sources",
        "Your own values come first, then stored measurements, then estimates anchored on both.",
        "'CCCCOCCCC(C)(C)CO' -T 25C 100C",
        "'CCCCOCCCC(C)(C)CO' --Tb 240C --json",
        "limonene --compare",
    )
    arguments.add_compound(parser)
    arguments.add_temperatures(parser, "298.15")
    parser.add_argument("--compare", action="store_true", help="show all the methods side by side")
    parser.add_argument("--groups", action="store_true", help="list which atoms made which group")
    parser.add_argument("--json", action="store_true", help="print JSON, in SI units")


def _add_flash(commands: Any) -> None:
    parser = _command(
        commands,
        "flash",
        "flash a mixture with thermo, estimating what it lacks",
        "Give two of -T, -P and --VF.",
        "'CCCCOCCCC(C)(C)CO' ethanol -T 400 -P 1atm",
        "ethanol water -z 0.3 0.7 -P 1atm --VF 0 --model UNIFAC",
    )
    add = parser.add_argument
    add("identifiers", metavar="ID", nargs="+", help="a SMILES, InChI, name or CAS number")
    add(
        "-z",
        "--zs",
        type=quantity("fraction"),
        nargs="+",
        metavar="AMOUNT",
        help="each compound's amount in moles, on any scale (default: equal)",
    )
    add("--mass", action="store_true", help="the amounts are masses")
    add("-T", "--temperature", dest="T", type=quantity("temperature"), help="K, or such as 80C")
    add("-P", "--pressure", dest="P", type=quantity("pressure"), help="Pa, or such as 1.5bar")
    add(
        "--VF",
        type=quantity("fraction", positive=False),
        help="molar vapour fraction: 0 at the bubble point, 1 at the dew point",
    )
    add(
        "--model",
        type=str.upper,
        choices=("PR", "SRK", "UNIFAC"),
        default="PR",
        help="Peng-Robinson (the default), Soave-Redlich-Kwong, or Dortmund UNIFAC and ideal gas",
    )
    add("--json", action="store_true", help="print JSON, in SI units")


def _add_plot(commands: Any) -> None:
    parser = _command(
        commands,
        "plot",
        "draw a compound's groups, vapour pressure and viscosity",
        "The curves have their 90% bands, and any stored measured curves. Needs the plot extra.",
        "1-hexanol -o hexanol.png",
        "'CCCCOCCCC(C)(C)CO' -o groups.svg --show groups",
    )
    arguments.add_compound(parser)
    add = parser.add_argument
    add("-o", "--output", required=True, metavar="OUT", help="a .png or .svg file")
    add("--show", nargs="+", choices=("groups", "Psat", "mul"), help="the panels (default: all)")
    add(
        "--range",
        type=quantity("temperature"),
        nargs=2,
        metavar=("FROM", "TO"),
        help="the temperatures to span (default: the liquid's)",
    )


def _add_batch(commands: Any) -> None:
    parser = _command(
        commands,
        "batch",
        "estimate every structure in a file",
        "Structures come from the column headed SMILES or InChI. Your columns are kept, and known\n"
        'values in them are used: "Tb (°C)", "Pc (bar)", "Psat at 25 °C (kPa)". Nothing is looked\n'
        "up, and results are in SI units. A refused row has its reason in the error column.\n"
        f"A line may have {MAX_LINE:,} characters, and a cell {MAX_CELL:,}.",
        "solvents.xlsx -o estimates.xlsx -T 25C",
        "library.sdf.gz -o estimates.parquet --workers 4",
    )
    add = parser.add_argument
    add("input", metavar="IN", help="a CSV, TSV, XLSX, SMILES (.smi) or SDF file")
    add(
        "-o",
        "--output",
        required=True,
        metavar="OUT",
        help="a .csv, .tsv, .xlsx, .jsonl or .parquet file, replaced only when the run is complete",
    )
    arguments.add_method(parser)
    arguments.add_temperatures(parser, "none")
    add("-j", "--workers", type=arguments.count, metavar="N", help="processes (default: all cores)")
    add(
        "--progress",
        action=argparse.BooleanOptionalAction,
        help="show a progress bar (default: on a terminal)",
    )
    add("--strict", action="store_true", help="exit with 3 if any row is refused")
    add("-q", "--quiet", action="store_true", help="print nothing but errors")
    add_reading_options(parser)
