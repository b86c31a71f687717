"""The `export` command."""

import argparse
import io
import os
import sys
from collections import Counter
from collections.abc import Mapping
from contextlib import ExitStack, nullcontext
from pathlib import Path
from typing import Any, get_args, get_type_hints

from nannoolal_adapters.cantera_host import cantera_yaml
from nannoolal_adapters.feos_host import feos_binary_json, feos_json
from nannoolal_adapters.registration import registered
from nannoolal_thermo.cli import arguments
from nannoolal_thermo.cli.arguments import add_reading_options
from nannoolal_thermo.cli.commands import describe_command
from nannoolal_thermo.cli.compound_input import listed_compounds
from nannoolal_thermo.compounds.complete import CompleteCompound
from nannoolal_thermo.compounds.lists import named_compounds
from nannoolal_thermo.compounds.own import add_values
from nannoolal_thermo.compounds.resolver import EXPORT, resolve, warned
from nannoolal_thermo.equilibrium.binary.equations import EQUATIONS
from nannoolal_thermo.equilibrium.binary.pairs import Range, checked_range
from nannoolal_thermo.errors import EstimationError
from nannoolal_thermo.files.property_table import Row, property_rows
from nannoolal_thermo.files.writers import FORMATS
from nannoolal_thermo.properties import POINT_KEYWORDS
from nannoolal_thermo.properties.conditions import model_named
from nannoolal_thermo.screening.fields import KNOWN_FIELDS
from nannoolal_thermo.storage import atomic_write, check_destination


def add_options(parser: argparse.ArgumentParser) -> None:
    describe_command(
        parser,
        "The output's ending chooses what is written, with measured data first:\n"
        "  .yaml  Cantera species, with NASA polynomials and critical parameters\n"
        "  .json  PC-SAFT parameters for FeOs\n"
        "  .csv   constants, DIPPR coefficients and binary parameters, in SI units\n"
        "         (or .tsv, .xlsx, .jsonl or .parquet)\n"
        "Known values in a list, such as a column Tb (K), are used.\n"
        "If any compound is refused, no file is written.",
        "ethanol oxygen nitrogen water CO2 -o species.yaml",
        "compounds.csv -o pcsaft.json -o properties.csv --model NRTL -T 25C 120C",
    )
    add = parser.add_argument
    add(
        "compounds",
        nargs="+",
        metavar="ID",
        help="names, CAS numbers, SMILES or InChIs; or one file that lists them",
    )
    add("-o", "--output", action="append", required=True, metavar="OUT", help="may be repeated")
    add(
        "--model",
        action="append",
        metavar="MODEL",
        help="the table's binary parameters: NRTL, UNIQUAC, Wilson, PR or none (default: all four)",
    )
    add(
        "-T",
        "--temperature",
        type=arguments.quantity("temperature"),
        nargs=2,
        metavar=("LOW", "HIGH"),
        help="the range to fit binary parameters over (default: 25C to the higher boiling point)",
    )
    add("--feos-binary", metavar="OUT", help="a second .json for FeOs, with the pairs' fitted kij")
    add_reading_options(parser)


_HOST_FILES = {".yaml": cantera_yaml, ".yml": cantera_yaml, ".json": feos_json}
_LIST_ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".smi", ".sdf", ".gz")
_MOST_FOR_PAIRS = 40  # 780 pairs, which is some minutes of fitting


def run(args: argparse.Namespace) -> int:
    outputs = [Path(text) for text in dict.fromkeys(args.output)]
    inputs = [text for text in args.compounds if _is_list(text)] + [args.compound_file or ""]
    for path in outputs:
        if path.suffix.lower() not in _HOST_FILES | FORMATS:
            endings = ", ".join(_HOST_FILES | FORMATS)
            raise EstimationError(f"cannot tell the format of {path}: end it in {endings}")
        check_destination(path, inputs)
    if args.feos_binary:
        check_destination(args.feos_binary, inputs)
        if Path(args.feos_binary).resolve() in map(Path.resolve, outputs):
            raise EstimationError("--feos-binary needs a file of its own, not one that -o names")
    models, T = _models(args.model), checked_range(args.temperature)
    identifiers, known = _identifiers(args)
    has_table = any(path.suffix.lower() in FORMATS for path in outputs)
    if has_table and models and len(identifiers) > _MOST_FOR_PAIRS:
        raise EstimationError(
            f"binary parameters are fitted for up to {_MOST_FOR_PAIRS} compounds, not "
            f"{len(identifiers)}; shorten the list, or add --model none"
        )
    with registered() if known else nullcontext():
        if known:
            add_values(known)
        compounds = named_compounds(identifiers, "a simulator")
        contents = {path: _content(path, compounds, models, T) for path in outputs}
        if args.feos_binary:
            contents[Path(args.feos_binary)] = feos_binary_json(compounds).encode()
    with ExitStack() as files:
        for path, content in contents.items():
            files.enter_context(atomic_write(path, inputs)).write(content)
    count = "1 compound" if len(compounds) == 1 else f"{len(compounds)} compounds"
    print(f"{count} written to {', '.join(map(str, contents))}", file=sys.stderr)
    return 0


def _is_list(text: str) -> bool:
    return text.lower().endswith(_LIST_ENDINGS) or ("." in text and os.path.isfile(text))


def _models(asked: list[str] | None) -> list[str]:
    chosen = (
        model_named(model, EQUATIONS) for model in asked or EQUATIONS if model.lower() != "none"
    )
    return list(dict.fromkeys(chosen))


def _identifiers(args: argparse.Namespace) -> tuple[dict[str, str], dict[str, dict[str, Any]]]:
    """Each compound's identifier under its name in the output, and the values that a list gives."""
    pairs, known = [], {}
    for text in args.compounds:
        if _is_list(text):
            rows = listed_compounds(text, args, KNOWN_FIELDS)
            pairs += [(row.label, row.identifier) for row in rows]
            for row in (row for row in rows if row.values):
                known[row.identifier] = {POINT_KEYWORDS.get(k, k): v for k, v in row.values.items()}
        else:
            pairs.append((text, warned(resolve(text, EXPORT)).identifier))
    for name, count in Counter(name for name, _ in pairs).items():
        if count > 1:
            raise EstimationError(f"{name!r} is listed {count} times; each name must be unique")
    return dict(pairs), known


def _content(
    path: Path, compounds: Mapping[str, CompleteCompound], models: list[str], T: Range | None
) -> bytes:
    ending = path.suffix.lower()
    if ending in _HOST_FILES:
        return _HOST_FILES[ending](compounds).encode()
    types = tuple((*get_args(hint), hint)[0] for hint in get_type_hints(Row).values())
    table, stream = FORMATS[ending](Row._fields, types), io.BytesIO()
    with table.open(stream) as append:
        append(table.encode(list(zip(*property_rows(compounds, models, T), strict=True))))
    return stream.getvalue()
