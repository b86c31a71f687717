"""The `batch` command."""

import argparse
import sys
from dataclasses import replace

from nannoolal_thermo.cli import arguments
from nannoolal_thermo.cli.arguments import add_reading_options, reading_options
from nannoolal_thermo.cli.commands import describe_command
from nannoolal_thermo.files.records import MAX_CELL, MAX_LINE
from nannoolal_thermo.screening.database import ChemicalsDatabase
from nannoolal_thermo.screening.file import screen_file
from nannoolal_thermo.storage import check_destination


def add_options(parser: argparse.ArgumentParser) -> None:
    describe_command(
        parser,
        "Compounds may be given by SMILES, InChI, CAS number or name; the column is found by its\n"
        "header or its content. Your columns are kept, and known values in them are used:\n"
        '"Tb (°C)", "Psat at 25 °C (kPa)". Results are in SI units. A refused row has its reason\n'
        "in the error column.\n"
        f"A line may have {MAX_LINE:,} characters, and a cell {MAX_CELL:,}.",
        "solvents.xlsx -o estimates.xlsx -T 25C",
        "names.txt -o estimates.csv --lookup --properties Tb Tm Psat",
        "library.sdf.gz -o estimates.parquet --parent --workers 4",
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
    arguments.add_properties(parser)
    arguments.add_parent(parser)
    add("--lookup", action="store_true", help="take measured values first, and estimate the gaps")
    add("-j", "--workers", type=arguments.count, metavar="N", help="processes (default: all cores)")
    add(
        "--progress",
        action=argparse.BooleanOptionalAction,
        help="show a progress bar (default: on a terminal)",
    )
    add("--strict", action="store_true", help="exit with 3 if any row is refused")
    add("-q", "--quiet", action="store_true", help="print nothing but errors")
    add_reading_options(parser)


_SOME_ROWS_REFUSED = 3


def run(args: argparse.Namespace) -> int:
    def report(text: str) -> None:
        if not args.quiet:
            print(text, file=sys.stderr)

    database = ChemicalsDatabase.with_own_compounds()
    if args.compound_file:
        from nannoolal_thermo.compounds.session import own_values

        check_destination(args.output, [args.compound_file])
        database = replace(database, values=own_values())
    summary = screen_file(
        args.input,
        args.output,
        args.method,
        args.workers,
        temperatures=args.temperatures or (),
        calibration=args.calibration,
        properties=args.properties,
        parent=args.parent,
        lookup=args.lookup,
        progress=False if args.quiet else args.progress,
        options=reading_options(args),
        database=database,
        on_note=lambda note: report(f"note: {note}"),
    )
    refused = f"; {summary.n_refused:,} refused, see the error column" if summary.n_refused else ""
    rows = "1 row" if summary.n_rows == 1 else f"{summary.n_rows:,} rows"
    report(f"{rows} written to {args.output}{refused}")
    for reason, count in summary.refusals.items():
        report(f"{count:>9,}  {reason}")
    return _SOME_ROWS_REFUSED if args.strict and summary.n_refused else 0
