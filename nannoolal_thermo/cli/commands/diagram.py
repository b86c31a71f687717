"""The `diagram` command."""

import argparse
import math
from typing import Any

from nannoolal_thermo.cli.arguments import add_model, picture_path, quantity
from nannoolal_thermo.cli.commands import describe_command
from nannoolal_thermo.cli.output import (
    collected_warnings,
    print_json,
    print_report,
    wrapped_source,
    write_picture,
)
from nannoolal_thermo.compounds.resolver import COMMAND, resolve_all
from nannoolal_thermo.display.grid import Grid, rounded
from nannoolal_thermo.equilibrium.diagrams import (
    Azeotrope,
    LiquidSplit,
    PhaseDiagram,
    phase_diagram,
)
from nannoolal_thermo.equilibrium.ternary.diagram import TernaryDiagram
from nannoolal_thermo.properties import ATMOSPHERE


def add_options(parser: argparse.ArgumentParser) -> None:
    describe_command(
        parser,
        "Give -P for a T-x-y diagram (the default, at 1 atm) or -T for a P-x-y diagram.\n"
        "Three compounds give residue curves at -P, and tie lines at -T. With --compounds, your\n"
        "own points are drawn too. Drawing needs the plot extra.",
        "1-butanol water -P 1atm -o butanol.png",
        "acetone chloroform -T 50C --json",
        "ethanol water cyclohexane -o map.png",
    )
    add = parser.add_argument
    add(
        "identifiers",
        metavar="ID",
        nargs="+",
        help="two or three SMILES, InChI, names or CAS numbers",
    )
    fix = parser.add_mutually_exclusive_group().add_argument
    fix("-P", "--pressure", dest="P", type=quantity("pressure"), help="Pa, or such as 1.5bar")
    fix("-T", "--temperature", dest="T", type=quantity("temperature"), help="K, or such as 80C")
    add("-o", "--output", type=picture_path, metavar="OUT", help="a .png or .svg file to draw in")
    add("--solids", action="store_true", help="add the freezing points and the eutectic")
    add_model(parser)
    add("--json", action="store_true", help="print JSON with the curves too, in SI units")


def run(args: argparse.Namespace) -> int:
    if len(args.identifiers) not in (2, 3):
        args.usage_error("a diagram is of two or three compounds")
    P = ATMOSPHERE if args.T is None and args.P is None else args.P
    with collected_warnings() as notes:
        ids = [one.identifier for one in resolve_all(args.identifiers, COMMAND)]
        diagram = phase_diagram(ids, T=args.T, P=P, model=args.model, solids=args.solids)
    write_picture(diagram, args.output)
    if args.json:
        print_json({"model": args.model, **_as_json(diagram), "warnings": notes})
        return 0
    if isinstance(diagram, TernaryDiagram):
        print_report(_ternary_heading(diagram), _ternary_grids(diagram), [])
    else:
        print_report(_heading(diagram), _grids(diagram), [])
    print()
    print_report(wrapped_source(diagram.source), [], notes)
    return 0


def _plain(value: Any) -> Any:
    """With a named tuple as a dict, and None for NaN."""
    if hasattr(value, "_asdict"):
        return {name: _plain(one) for name, one in value._asdict().items()}
    if isinstance(value, tuple):
        return list(map(_plain, value))
    return None if isinstance(value, float) and math.isnan(value) else value


def _as_json(diagram: PhaseDiagram | TernaryDiagram) -> dict[str, Any]:
    result = {name: _plain(value) for name, value in vars(diagram).items()}
    return {"compounds": result.pop("names"), **result}


def _heading(diagram: PhaseDiagram) -> list[str]:
    heading = [diagram.title, f"Mole fractions are those of {diagram.names[0]}."]
    if not diagram.azeotropes:
        heading.append("There is no azeotrope.")
    if not diagram.liquid_splits:
        heading.append("The boiling liquid does not split.")
    if point := diagram.eutectic:
        heading.append(f"The eutectic is at {point.T:.1f} K and {_fraction(point.x)}.")
    return heading


def _ternary_heading(diagram: TernaryDiagram) -> list[str]:
    heading = [diagram.title, "Mole fractions are in that order."]
    if diagram.P and not diagram.azeotropes:
        heading.append("There is no azeotrope.")
    if not diagram.tie_lines:
        heading.append(f"The {'boiling ' * bool(diagram.P)}liquid does not split.")
    return heading


def _ternary_grids(diagram: TernaryDiagram) -> list[Grid]:
    def point(zs: Any) -> str:
        return "  ".join(f"{z:.4f}" for z in zs)

    azeotropes = [
        [one.kind, f"{one.T:.2f}", point(one.zs), one.stability, "uncertain" * bool(one.uncertain)]
        for one in diagram.azeotropes
    ]
    lines = [line for band in diagram.tie_lines for line in band[:: max(len(band) // 6, 1)]]
    header = ["Azeotrope", "T (K)", "Mole fractions", "On the map", "Doubt"]
    return [
        Grid("", header, azeotropes, [1]).without_empty_columns(),
        Grid("Tie lines", ["Liquid"] * 2, [list(map(point, line)) for line in lines]),
        Grid(
            "Three liquids",
            ["Liquid"] * 3,
            [list(map(point, one)) for one in diagram.three_liquids],
        ),
    ]


def _grids(diagram: PhaseDiagram) -> list[Grid]:
    def state(point: Azeotrope | LiquidSplit) -> list[str]:
        return [f"{point.T:.2f}", rounded(point.P / 1e3)]

    azeotropes = [[one.kind, *state(one), rounded(one.x)] for one in diagram.azeotropes]
    splits = [
        ["not boiling" if one.y is None else "boiling", *state(one), *map(_fraction, one.xs)]
        + ["" if one.y is None else _fraction(one.y)]
        for one in diagram.liquid_splits
    ]
    conditions = ["T (K)", "P (kPa)"]
    return [
        Grid("", ["Azeotrope", *conditions, "Mole fraction"], azeotropes, range(1, 4)),
        Grid("", ["Liquid split", *conditions, "Liquid", "Liquid", "Vapour"], splits, range(1, 6)),
    ]


def _fraction(x: float) -> str:
    """With the digits that tell how far it is from 1."""
    return f"1 - {rounded(1 - x, 2)}" if x > 0.9995 else rounded(x)
