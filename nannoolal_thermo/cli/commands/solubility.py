"""The `solubility` command."""

import argparse
from pathlib import Path

import pandas as pd

from nannoolal_thermo.cli.arguments import add_reading_options, quantity
from nannoolal_thermo.cli.commands import describe_command
from nannoolal_thermo.cli.compound_input import identifiers_of, listed_compounds
from nannoolal_thermo.cli.output import print_json, print_report, records, write_table
from nannoolal_thermo.display.solubility import MOST_CURVES, render_curves, solvent_grid
from nannoolal_thermo.equilibrium.solids.solubilities import (
    against_composition,
    against_temperature,
)
from nannoolal_thermo.equilibrium.solids.solute import Solute
from nannoolal_thermo.equilibrium.solids.solvents import SolventName, solvent_label
from nannoolal_thermo.files.writers import format_of
from nannoolal_thermo.separations.solvent_ranking import solvent_table
from nannoolal_thermo.storage import atomic_write, check_destination


def add_options(parser: argparse.ArgumentParser) -> None:
    describe_command(
        parser,
        "Without solvents, it takes 55 common ones. The plots need the plot extra.",
        "paracetamol -T 40C",
        "paracetamol acetone --mix water 0.3 ethanol 0.7 --measured ethanol 25C 0.06",
        "paracetamol ethanol water --plot-temperature cooling.png --plot-pair blend.png",
    )
    add = parser.add_argument
    add("solute", metavar="SOLUTE", help="a SMILES, InChI, name or CAS number")
    add("solvents", metavar="SOLVENT", nargs="*", help="the same")
    add("--solvents", dest="solvent_file", metavar="FILE", help="a list of solvents, as for batch")
    add(
        "--mix",
        nargs="+",
        action="append",
        default=[],
        metavar="SOLVENT AMOUNT",
        help="a mixed solvent, with each compound's amount in moles; may be repeated",
    )
    temperature = quantity("temperature")
    add(
        "-T",
        "--temperature",
        dest="T",
        type=temperature,
        default=298.15,
        help="K, or such as 40C (default: 25C)",
    )
    add("--Tm", type=temperature, metavar="T", help="the solute's measured melting point")
    add(
        "--measured",
        nargs=3,
        metavar=("SOLVENT", "T", "X"),
        help="one measured solubility of the solid, as a mole fraction, to anchor the rest",
    )
    add("--json", action="store_true", help="print JSON")
    add(
        "-o",
        "--output",
        metavar="OUT",
        help="also write the table: .csv, .tsv, .jsonl, .xlsx or .parquet",
    )
    add(
        "--plot-temperature",
        metavar="OUT",
        help="a .png or .svg of the solubility against temperature, in the 6 best solvents",
    )
    add(
        "--range",
        type=temperature,
        nargs=2,
        default=(273.15, 353.15),
        metavar=("FROM", "TO"),
        help="that plot's temperatures (default: 0C 80C)",
    )
    add(
        "--plot-pair",
        metavar="OUT",
        help="a .png or .svg of the solubility in every blend of the two solvents named",
    )
    add_reading_options(parser)


def run(args: argparse.Namespace) -> int:
    _check_outputs(args)
    identifiers = _identifiers(args)
    known = {"Tm": args.Tm} if args.Tm else None
    solute = Solute(identifiers[args.solute], _measurement(args, identifiers), known=known)
    solvents = _solvents(args, identifiers)
    table = solvent_table(solute, args.T, solvents.items() if solvents else None)
    _plot(args, solute, solvents, table)
    if args.output:
        write_table(table, args.output)
    _print(args, solute, table)
    return 0


def _check_outputs(args: argparse.Namespace) -> None:
    plots = list(filter(None, [args.plot_temperature, args.plot_pair]))
    for path in plots:
        if _kind(path) not in ("png", "svg"):
            args.usage_error(f"{path} must end in .png or .svg")
    if len({Path(path).resolve() for path in plots}) < len(plots):
        args.usage_error("the two plots need two files")
    if args.plot_pair and len(args.solvents) != 2:
        args.usage_error("--plot-pair needs exactly two solvents, named after the solute")
    if args.range[0] >= args.range[1]:
        args.usage_error("--range takes the lower temperature first")
    if args.output:
        format_of(Path(args.output))
    for path in filter(None, [*plots, args.output]):
        check_destination(path, filter(None, [args.solvent_file, args.compound_file]))


def _identifiers(args: argparse.Namespace) -> dict[str, str]:
    mixed = [name for words in args.mix for name in words[::2]]
    return identifiers_of([args.solute, *args.solvents, *mixed, *(args.measured or ())[:1]])


def _kind(path: str) -> str:
    return Path(path).suffix.lower().removeprefix(".")


def _number(args: argparse.Namespace, option: str, kind: str, text: str) -> float:
    try:
        return quantity(kind)(text)
    except argparse.ArgumentTypeError as error:
        return args.usage_error(f"{option}: {error}")


def _measurement(
    args: argparse.Namespace, identifiers: dict[str, str]
) -> tuple[str, float, float] | None:
    if not args.measured:
        return None
    solvent, T, x = args.measured
    return (
        identifiers[solvent],
        _number(args, "--measured", "temperature", T),
        _number(args, "--measured", "fraction", x),
    )


def _solvents(args: argparse.Namespace, identifiers: dict[str, str]) -> dict[str, SolventName]:
    """The user's solvents by their labels; empty for the built-in list."""
    solvents: dict[str, SolventName] = {text: identifiers[text] for text in args.solvents}
    for words in args.mix:
        names, amounts = words[::2], words[1::2]
        if len(names) != len(amounts) or len(set(names)) < len(names):
            args.usage_error(
                "--mix takes each solvent once, with its amount: water 0.3 ethanol 0.7"
            )
        numbers = [_number(args, "--mix", "fraction", amount) for amount in amounts]
        label = solvent_label(dict(zip(names, numbers, strict=True)))
        solvents[label] = {identifiers[name]: x for name, x in zip(names, numbers, strict=True)}
    if args.solvent_file:
        listed = listed_compounds(args.solvent_file, args)
        solvents |= {compound.label: compound.identifier for compound in listed}
    return solvents


def _plot(
    args: argparse.Namespace, solute: Solute, solvents: dict[str, SolventName], table: pd.DataFrame
) -> None:
    figures = {}
    if path := args.plot_temperature:
        best = table.loc[table["error"].isna(), "solvent"][:MOST_CURVES]
        curves = {
            label: against_temperature(solute, solvents.get(label, label), args.range)
            for label in best
        }
        figures[path] = render_curves(curves, args.solute, "Temperature (K)", _kind(path))
    if path := args.plot_pair:
        first, second = args.solvents
        pair = [str(solvents[text]) for text in args.solvents]
        curves = {f"{first} + {second}": against_composition(solute, pair, args.T)}
        x_label = f"Mole fraction of {second} in the solvent"
        if curves[f"{first} + {second}"]["solubility"].isna().any():
            x_label += " (blank where the solvent is two liquids)"
        figures[path] = render_curves(
            curves, f"{args.solute} at {args.T:g} K", x_label, _kind(path)
        )
    for path, content in figures.items():
        with atomic_write(path) as stream:
            stream.write(content)


def _print(args: argparse.Namespace, solute: Solute, table: pd.DataFrame) -> None:
    compound = solute.compound
    if args.json:
        named = {"name": compound.name, "smiles": compound.smiles, "T": args.T}
        print_json(named | {"solvents": records(table), "warnings": list(solute.notes)})
        return
    heading = [f"{compound.name} ({compound.smiles}) at {args.T:g} K", solute.basis]
    notes = [f"{note[0].upper()}{note[1:]}." for note in solute.notes]
    print_report(heading, [solvent_grid(table, solute.notes)], notes)
