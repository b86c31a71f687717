"""The `flash` command."""

import argparse
import math
from typing import Any

from nannoolal_thermo.cli.arguments import add_model, quantity
from nannoolal_thermo.cli.commands import describe_command
from nannoolal_thermo.cli.output import collected_warnings, print_json, print_report, wrapped_source
from nannoolal_thermo.compounds.complete import CompleteCompound, complete_compound
from nannoolal_thermo.compounds.resolver import COMMAND, resolve_all
from nannoolal_thermo.display.grid import Grid, rounded
from nannoolal_thermo.display.stream_table import phase_properties, stream_grids
from nannoolal_thermo.equilibrium.boiling_intervals import (
    boiling_interval,
    has_intervals,
    ln_fugacity_margins,
)
from nannoolal_thermo.equilibrium.flash import flasher
from nannoolal_thermo.phases.assembly import CUBICS
from nannoolal_thermo.properties import PROPERTIES


def add_options(parser: argparse.ArgumentParser) -> None:
    describe_command(
        parser,
        "Give two of -T, -P and --VF, or -P and -H. With --duty those are the feed's, and the\n"
        "result is the stream that leaves a heater or a cooler.",
        "'CCCCOCCCC(C)(C)CO' ethanol -T 400 -P 1atm",
        "ethanol water -z 0.3 0.7 -P 1atm --VF 0",
        "ethanol water -T 25C -P 2bar --duty 15kJ/mol --outlet-pressure 1atm",
    )
    add = parser.add_argument
    add("identifiers", metavar="ID", nargs="+", help="a SMILES, InChI, name or CAS number")
    add(
        "-z",
        "--zs",
        type=quantity("fraction", positive=False),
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
    energy = quantity("molar energy", positive=False)
    add("-H", "--enthalpy", dest="H", type=energy, help="J/mol, from the ideal gases at 25C")
    add(
        "--duty", type=energy, metavar="Q", help="heat added, in J or kJ/mol of feed; 0 for a valve"
    )
    add(
        "--outlet-pressure",
        type=quantity("pressure"),
        metavar="P",
        help="after the duty (default: the feed's)",
    )
    add_model(parser)
    add("--json", action="store_true", help="print JSON, in SI units")


def run(args: argparse.Namespace) -> int:
    given = {
        name: value for name in ("T", "P", "VF", "H") if (value := getattr(args, name)) is not None
    }
    amounts = args.zs or [1.0] * len(args.identifiers)
    if len(given) != 2:
        args.usage_error("give exactly two of -T, -P and --VF, or -P and -H")
    if "H" in given and "P" not in given:
        args.usage_error("-H goes with -P")
    if args.outlet_pressure and args.duty is None:
        args.usage_error("--outlet-pressure goes with --duty, which is 0 for a valve")
    if not 0 <= given.get("VF", 0) <= 1:
        args.usage_error("--VF must be from 0 to 1")
    if len(amounts) != len(args.identifiers):
        args.usage_error(f"-z needs {len(args.identifiers)} amounts, one for each compound")
    if min(amounts) < 0 or not sum(amounts) > 0:
        args.usage_error("-z takes amounts that are not negative, and not all zero")
    with collected_warnings() as notes:
        result = _flash(args, amounts, given)
    result["warnings"] = notes
    if args.json:
        print_json(result)
    else:
        grids = [
            _phase_grid(result),
            *stream_grids(result["phases"]),
            _gamma_grid(result),
            _input_grid(result),
        ]
        print_report(_heading(result), grids, [])
        print()
        print_report(wrapped_source(result["source"]), [], notes)
    return 0


def _flash(
    args: argparse.Namespace, amounts: list[float], given: dict[str, float]
) -> dict[str, Any]:
    identities, by_mass, model = resolve_all(args.identifiers, COMMAND), args.mass, args.model
    compounds = [complete_compound(one.identifier) for one in identities]
    solver = flasher(compounds, model)
    names = [one.name or one.smiles for one in identities]
    moles = [a / (one.MW if by_mass else 1) for a, one in zip(amounts, compounds, strict=True)]
    zs = [n / sum(moles) for n in moles]
    state = solver.flash(zs=zs, **given)
    interval = feed = None
    if args.duty is not None:
        feed = {"T": state.T, "P": state.P, "VF": state.VF, "H": state.H(), "duty": args.duty}
        given = {"P": args.outlet_pressure or state.P, "H": state.H() + args.duty}
        state = solver.flash(zs=zs, **given)
    if "VF" in given and has_intervals(solver, model):
        unknown = "P" if "T" in given else "T"
        interval = {unknown: list(boiling_interval(state, compounds, unknown, given["VF"]))}
    used = ("Tc", "Pc", "omega") if model in CUBICS else ("Psat",)
    return {
        "model": model,
        "source": solver.source,
        "T": state.T,
        "P": state.P,
        "VF": state.VF,
        "H": state.H(),
        "feed": feed,
        "interval": interval,
        "compounds": names,
        "CASs": [one.CAS for one in identities],
        "zs": zs,
        "phases": [
            {"phase": "vapour" if phase is state.gas else "liquid", "fraction": beta}
            | {"zs": list(phase.zs), "properties": phase_properties(phase, phase is state.gas)}
            | ({} if phase is state.gas or model in CUBICS else _activity(phase, model))
            for beta, phase in zip(state.betas, state.phases, strict=True)
        ],
        "inputs": [
            {"compound": name, **_input(compound, key)}
            for name, compound in zip(names, compounds, strict=True)
            for key in used
        ],
    }


def _activity(phase: Any, model: str) -> dict[str, Any]:
    """A liquid's activity coefficients, and their intervals where the model has them."""
    gammas = list(phase.gammas())
    margins = ln_fugacity_margins(phase).tolist() if model == "auto" else [math.nan] * phase.N
    intervals = [
        None if math.isnan(margin) else [gamma * math.exp(-margin), gamma * math.exp(margin)]
        for gamma, margin in zip(gammas, margins, strict=True)
    ]
    return {"gammas": gammas, "gamma_intervals": intervals}


def _input(compound: CompleteCompound, name: str) -> dict[str, Any]:
    """Where a value that the model uses came from."""
    found: Any = compound.require_curve(name) if name == "Psat" else compound.constant(name)
    value, ends = (None, None) if name == "Psat" else (found.value, found.interval)
    low, high = ends or (None, None)
    origin = {"origin": found.origin, "method": found.method}
    return {
        "property": name,
        "value": value,
        **origin,
        "low": low,
        "high": high,
        "note": found.note,
    }


def _heading(result: dict[str, Any]) -> list[str]:
    state = f"T = {result['T']:.2f} K, P = {rounded(result['P'] / 1e3, 5)} kPa"
    lines = [f"{state}, vapour fraction {result['VF']:.4f} ({result['model']})"]
    if feed := result["feed"]:
        start = f"{feed['T']:.2f} K and {rounded(feed['P'] / 1e3, 5)} kPa"
        lines.append(f"After a duty of {feed['duty']:g} J/mol on a feed at {start}")
    for name, (low, high) in (result["interval"] or {}).items():
        span = f"{rounded(low / 1e3)} to {rounded(high / 1e3)} kPa"
        if name == "T":
            span = f"{low:.1f} to {high:.1f} K"
        if high > low * 1.00001:
            lines.append(f"90% interval: {span}")
    return lines


def _gamma_grid(result: dict[str, Any]) -> Grid:
    header, rows = ["Activity coefficients"], [[name] for name in result["compounds"]]
    for phase in result["phases"]:
        if "gammas" in phase:
            header += ["Liquid", "90% interval"]
            for row, gamma, ends in zip(
                rows, phase["gammas"], phase["gamma_intervals"], strict=True
            ):
                row += [rounded(gamma), " to ".join(rounded(end, 3) for end in ends or ())]
    if len(header) == 1 or len(rows) == 1:
        return Grid("", header, [], ())
    return Grid("", header, rows, range(1, len(header))).without_empty_columns()


def _phase_grid(result: dict[str, Any]) -> Grid:
    phases = result["phases"]
    rows = [
        [name, rounded(z), *(rounded(phase["zs"][i]) for phase in phases)]
        for i, (name, z) in enumerate(zip(result["compounds"], result["zs"], strict=True))
    ]
    rows.append(["share of the feed", rounded(1), *(rounded(one["fraction"]) for one in phases)])
    header = ["Mole fractions", "Feed", *(phase["phase"].capitalize() for phase in phases)]
    return Grid("", header, rows, range(1, len(header)))


def _input_grid(result: dict[str, Any]) -> Grid:
    rows = []
    for row in result["inputs"]:
        shown = PROPERTIES[row["property"]]
        value, low, high = (
            "" if row[key] is None else rounded(row[key] / shown.shown_scale)
            for key in ("value", "low", "high")
        )
        source = f"{row['origin']}: " + ", ".join(filter(None, (row["method"], row["note"])))
        unit, interval = value and shown.shown_unit, low and f"{low} to {high}"
        rows.append([row["compound"], shown.name, value, unit, interval, source])
    header = ["Compound", "Property", "Value", "Unit", "90% interval", "Source"]
    return Grid("", header, rows, (2, 4)).without_empty_columns()
