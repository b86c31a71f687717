"""The `separate` command."""

import argparse
from pathlib import Path

from nannoolal_thermo.cli.arguments import add_reading_options, picture_path, quantity
from nannoolal_thermo.cli.commands import describe_command
from nannoolal_thermo.cli.compound_input import identifiers_of, listed_compounds
from nannoolal_thermo.cli.output import (
    collected_warnings,
    print_json,
    print_report,
    records,
    write_picture,
    write_table,
)
from nannoolal_thermo.display.rankings import ranking_grid
from nannoolal_thermo.errors import EstimationError
from nannoolal_thermo.files.writers import format_of
from nannoolal_thermo.properties import ATMOSPHERE, T_STANDARD
from nannoolal_thermo.separations.entrainers import Distillation
from nannoolal_thermo.separations.extractants import Extraction
from nannoolal_thermo.separations.ranking import MOST_SOLVENTS, Labelled, Ranking, labelled
from nannoolal_thermo.storage import check_destination

_DEFAULTS = {
    "extraction": {"temperature": T_STANDARD, "recovery": 0.99, "ratio": 1.0},
    "distillation": {"pressure": ATMOSPHERE, "fraction": 0.7},
}


def add_options(parser: argparse.ArgumentParser) -> None:
    describe_command(
        parser,
        "Without solvents, it takes 55 common ones. The plot needs the plot extra.",
        "furfural water --recovery 0.999 --plot extractants.png",
        "ethanol water 'ethylene glycol' cyclohexane --by distillation",
    )
    add, number = parser.add_argument, quantity("fraction")
    add("first", metavar="SOLUTE", help="a SMILES, InChI, name or CAS number")
    add("second", metavar="CARRIER", help="the liquid that it is to be parted from")
    add("solvents", metavar="SOLVENT", nargs="*", help="the candidates")
    add("--solvents", dest="solvent_file", metavar="FILE", help="a list of solvents, as for batch")
    add("--by", choices=list(_DEFAULTS), default="extraction", help="(default: extraction)")
    add("--json", action="store_true", help="print JSON")
    add(
        "-o",
        "--output",
        metavar="OUT",
        help="also write the table: .csv, .tsv, .jsonl, .xlsx or .parquet",
    )
    add("--plot", type=picture_path, metavar="OUT", help="a .png or .svg of the 20 best")
    add = parser.add_argument_group("extraction").add_argument
    add(
        "-T", "--temperature", type=quantity("temperature"), help="K, or such as 40C (default: 25C)"
    )
    add("--recovery", type=number, help="the share to extract, for the stages (default: 0.99)")
    add("--ratio", type=float, help="kg of extract for each kg of raffinate (default: 1)")
    add = parser.add_argument_group("distillation").add_argument
    add("-P", "--pressure", type=quantity("pressure"), help="Pa, or such as 1.5bar (default: 1atm)")
    add("--fraction", type=number, help="the entrainer's mole fraction (default: 0.7)")
    add_reading_options(parser)


def run(args: argparse.Namespace) -> int:
    options = _options(args)
    if args.output:
        format_of(Path(args.output))
    for path in filter(None, [args.plot, args.output]):
        check_destination(path, filter(None, [args.solvent_file, args.compound_file]))
    with collected_warnings() as notes:
        known = identifiers_of([args.first, args.second])
        kind = Extraction if args.by == "extraction" else Distillation
        task = kind(known[args.first], known[args.second], *options)
        table = task.table(_solvents(args))
    if args.output:
        write_table(table, args.output)
    write_picture(table, args.plot)
    if args.json:
        print_json({**table.attrs, "solvents": records(table), "warnings": notes})
        return 0
    shared = getattr(task, "notes", [])
    shown = table.assign(notes=[_without(one, shared) for one in table["notes"].fillna("")])
    notes += [f"{note[0].upper()}{note[1:]}." for note in shared]
    print_report(_heading(table), [ranking_grid(shown)], notes)
    return 0


def _options(args: argparse.Namespace) -> list:
    """The numbers of this kind of separation. One of the other kind would be silently unused."""
    for kind, defaults in _DEFAULTS.items():
        if kind != args.by and (given := [n for n in defaults if getattr(args, n) is not None]):
            args.usage_error(f"--{given[0]} goes with --by {kind}")
    values = ((getattr(args, name), default) for name, default in _DEFAULTS[args.by].items())
    return [default if value is None else value for value, default in values]


def _solvents(args: argparse.Namespace) -> Labelled:
    """One that is not understood keeps its row, with the reason."""
    solvents: Labelled = []
    for text in args.solvents[: MOST_SOLVENTS + 1]:
        try:
            solvents += identifiers_of([text]).items()
        except EstimationError as refusal:
            solvents.append((text, refusal))
    if args.solvent_file:
        listed = listed_compounds(args.solvent_file, args, keep_refused=True)
        solvents += [
            (one.label, EstimationError(one.error) if one.error else one.identifier)
            for one in listed
        ]
    return solvents or labelled(None)


def _without(notes: str, shared: list[str]) -> str:
    return notes.removeprefix("; ".join(shared)).removeprefix("; ")


def _heading(table: Ranking) -> list[str]:
    facts = table.attrs
    if "recovery" in facts:
        basis = (
            f"K is by mass. The stages recover {100 * facts['recovery']:g}% with "
            f"{facts['solvent_ratio']:g} kg of extract for each kg of raffinate."
        )
    else:
        basis = (
            f"Volatility is the first one's over the second's, in {100 * facts['fraction']:g} mol% "
            f"entrainer. With none it is {facts['relative_volatility']:.3g}."
        )
    return [facts["title"], basis]
