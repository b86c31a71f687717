"""The `fit` command."""

import argparse
import sys

import nannoolal_adapters as adapters
from nannoolal_thermo.cli.arguments import (
    add_reading_options,
    picture_path,
    quantity,
    reading_options,
)
from nannoolal_thermo.cli.commands import describe_command
from nannoolal_thermo.cli.output import (
    collected_warnings,
    print_json,
    print_report,
    records,
    write_picture,
)
from nannoolal_thermo.compounds.mixture_data import KINDS
from nannoolal_thermo.compounds.resolver import COMMAND, resolve_all
from nannoolal_thermo.display.grid import Grid, rounded
from nannoolal_thermo.equilibrium.own_mixtures.adding import add_points, checked_pair
from nannoolal_thermo.equilibrium.own_mixtures.mixture_fit import ABSOLUTE, MixtureFit
from nannoolal_thermo.files.mixture_table import read_mixture_table
from nannoolal_thermo.storage import check_destination


def add_options(parser: argparse.ArgumentParser) -> None:
    describe_command(
        parser,
        "The headers say what each column is: T (°C), P/kPa, x1, y1, wt% water, solubility,\n"
        "x1_I and x1_II, gamma_infinite, HE, density or viscosity. Compound 1 is the first named.\n"
        "Save the result with -o, and give that file to any command with --compounds.",
        "'CCCCOCCCC(C)(C)CO' toluene vle.csv -o mine.json --plot fit.png",
        "paracetamol ethanol solubility.xlsx --compounds mine.json -o mine.json",
    )
    add = parser.add_argument
    add("identifiers", metavar="ID", nargs=2, help="a SMILES, InChI, name or CAS number")
    add("table", metavar="TABLE", help="a CSV, TSV or XLSX file of measurements")
    add("-T", "--temperature", dest="T", type=quantity("temperature"), help="if the table has none")
    add("-P", "--pressure", dest="P", type=quantity("pressure"), help="if the table has none")
    add("--kind", choices=KINDS, help="read only points of this kind")
    add("--replace", action="store_true", help="forget the pair's points in --compounds first")
    add("-o", "--output", metavar="OUT", help="a compound file, with --compounds and these points")
    add("--plot", type=picture_path, metavar="OUT", help="a .png or .svg of the points and errors")
    add("--json", action="store_true", help="print JSON, in SI units")
    add_reading_options(parser)


def run(args: argparse.Namespace) -> int:
    for path in filter(None, [args.output, args.plot]):
        check_destination(path, [args.table])
    if args.output and not args.compound_file:
        check_destination(args.output, keep="to add to it, give it with --compounds too")
    given = {name: value for name in "TP" if (value := getattr(args, name)) is not None}
    with collected_warnings() as warnings, adapters.registered():
        pair = checked_pair(one.identifier for one in resolve_all(args.identifiers, COMMAND))
        points, notes = read_mixture_table(
            args.table, pair, args.kind, reading_options(args), given
        )
        fit = add_points(pair, points, [], args.replace)
        write_picture(fit, args.plot)
        if args.output:
            adapters.save_compounds(args.output)
    for note in notes:
        print(f"note: {note}", file=sys.stderr)
    if args.json:
        found = {"compounds": fit.names, "source": fit.source, "points": records(fit.table)}
        print_json(found | {"notes": fit.notes, "warnings": warnings})
    else:
        heading = [f"{fit.names[0]} (1) and {fit.names[1]}, in SI units", *fit.notes]
        print_report(heading, _grids(fit), warnings)
    return 0


def _error(quantity: str, error: float) -> str:
    text = rounded(error if quantity in ABSOLUTE else 100 * error, 2)
    return text + "%" * (quantity not in ABSOLUTE and text != "-")


def _grids(fit: MixtureFit) -> list[Grid]:
    errors = ["Error before", "Error after"]
    points = [
        [rounded(T, 5), rounded(x).strip("-"), name, *(rounded(v, 5) for v in values)]
        + [_error(name, before), _error(name, after), flag]
        for _, T, x, name, *values, before, after, flag in fit.table.itertuples(index=False)
    ]
    medians = [
        [name, str(count), _error(name, before), _error(name, after)]
        for name, before, after, count in fit.summary.itertuples()
    ]
    header = ["T", "x1", "Quantity", "Measured", "Before", "After", *errors, "Flag"]
    return [
        Grid("", header, points, (0, 1, *range(3, 8))).without_empty_columns(),
        Grid("Medians", ["Quantity", "Points", *errors], medians, range(1, 4)),
    ]
