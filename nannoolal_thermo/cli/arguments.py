"""Options that several commands share, and the reading of numbers with units."""

import argparse
import re
from collections.abc import Callable
from typing import Any

from nannoolal_thermo.errors import EstimationError
from nannoolal_thermo.files.quantities import read_quantity, si_unit
from nannoolal_thermo.files.records import ReadOptions
from nannoolal_thermo.properties import CONSTANTS, POINT_KEYWORDS, PROPERTIES, chosen_properties

METHODS = ("auto", "nannoolal", "joback", "constantinou_gani")


class Parser(argparse.ArgumentParser):
    """Takes "-20C" and "-2.3e5" for values, where argparse would take them for options."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        kwargs.setdefault("formatter_class", argparse.RawDescriptionHelpFormatter)
        super().__init__(*args, **kwargs)
        self._negative_number_matcher = re.compile(r"-\.?\d")


def quantity(kind: str, positive: bool = True) -> Callable[[str], float]:
    """An option's type: a number with an optional unit, as an SI float."""

    def read(text: str) -> float:
        try:
            value = read_quantity(text, kind, decimal=None if "," in text else ".")
        except EstimationError as error:
            advice = "use a decimal point" if "ambiguous" in str(error) else ""
            raise argparse.ArgumentTypeError(
                f"{text!r} is ambiguous: {advice}" if advice else str(error)
            ) from None
        if positive and value <= 0:
            raise argparse.ArgumentTypeError(f"{text!r} is not above 0 {si_unit(kind).symbol}")
        return value

    return read


def count(text: str) -> int:
    """An option's type: a whole number from 1."""
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 1")
    return int(text)


def picture_path(text: str) -> str:
    """An option's type: a file to draw in."""
    if not text.lower().endswith((".png", ".svg")):
        raise argparse.ArgumentTypeError(f"{text} must end in .png or .svg")
    return text


def _point(kind: str) -> Callable[[str], tuple[float, float]]:
    def read(text: str) -> tuple[float, float]:
        T, colon, value = text.partition(":")
        if not colon:
            raise argparse.ArgumentTypeError(f"write TEMPERATURE:VALUE, not {text!r}")
        return quantity("temperature")(T), quantity(kind)(value)

    return read


def add_method(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-m",
        "--method",
        type=lambda text: text.lower().replace("-", "_"),
        choices=METHODS,
        default="auto",
        help="auto, the default, is the most accurate and has intervals; the rest are as published",
    )
    parser.add_argument(
        "--calibration", metavar="FILE", help="a calibration of your own, for the auto method"
    )


def add_model(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--model",
        type=lambda text: "auto" if text.lower() == "auto" else text.upper(),
        choices=("auto", "UNIFAC", "KNOX", "PR", "SRK"),
        default="auto",
        help="ours (the default); Dortmund UNIFAC or Knox's model, under an ideal gas; or "
        "Peng-Robinson or Soave-Redlich-Kwong, for every phase",
    )


def add_temperatures(parser: argparse.ArgumentParser, default: str) -> None:
    parser.add_argument(
        "-T",
        "--temperature",
        dest="temperatures",
        type=quantity("temperature"),
        nargs="+",
        action="extend",
        metavar="T",
        help=f"temperatures for the curves, such as 350 or 25C (default: {default})",
    )


def add_properties(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--properties",
        type=_property_names,
        nargs="+",
        action="extend",
        metavar="NAME",
        help=f"which to give, of {' '.join(PROPERTIES)} (default: all)",
    )


def _property_names(text: str) -> str:
    try:
        chosen_properties(text)
    except EstimationError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
    return text


def add_parent(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--parent", action="store_true", help="estimate the neutral parent of a salt or a hydrate"
    )


def add_compound(parser: argparse.ArgumentParser) -> None:
    """The compound, the method and the known values."""
    parser.add_argument("identifier", metavar="ID", help="a SMILES, InChI, name or CAS number")
    add_method(parser)
    add_parent(parser)
    parser.add_argument(
        "--no-stored", action="store_true", help="leave out the data that chemicals and thermo hold"
    )
    group = parser.add_argument_group(
        "known values",
        "They are kept, and anchor the rest. SI, or with a unit: 78.4C, 61bar.\n"
        "A curve takes any number of points, such as 25C:7.9kPa or 20C:0.79g/cm3.",
    )
    for constant in CONSTANTS:
        unit = si_unit(constant.quantity).symbol
        group.add_argument(
            f"--{constant.name}",
            type=quantity(constant.quantity, positive=False),
            metavar="X" if unit == "-" else unit,
            help=constant.label,
        )
    for name, keyword in POINT_KEYWORDS.items():
        curve = PROPERTIES[name]
        group.add_argument(
            f"--{name}",
            dest=keyword,
            type=_point(curve.quantity),
            action="append",
            metavar="T:VALUE",
            help=f"{curve.label}, in {curve.unit}",
        )


_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}


def _delimiter(text: str) -> str:
    delimiter = _DELIMITER_NAMES.get(text.lower(), text)
    if len(delimiter) != 1 or delimiter == '"':
        raise argparse.ArgumentTypeError("give one character, or tab or space")
    return delimiter


def _assignment(text: str) -> tuple[str, str]:
    name, equals, header = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(
            f"start with the field, such as smiles={text!r} or Tb={text!r}"
        )
    return name.strip(), header


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    """Add the options that `reading_options` collects."""
    group = parser.add_argument_group("reading the file (needed only where it is ambiguous)")
    add = group.add_argument
    add("--encoding", help="the text's encoding, such as cp1251")
    add("--delimiter", type=_delimiter, help="the character between cells, or tab or space")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark: . or ,")
    add("--sheet", help="the name of the workbook's sheet")
    add(
        "--column",
        type=_assignment,
        action="append",
        default=[],
        metavar="FIELD=HEADER",
        help="take a field from the column with this header or number; may be repeated",
    )
    add(
        "--unit",
        type=_assignment,
        action="append",
        default=[],
        metavar="FIELD=UNIT",
        help="the unit of a field's columns that state none, such as Tb=C; may be repeated",
    )
    add(
        "--ignore",
        action="append",
        default=[],
        metavar="HEADER",
        help="take no values from this column; may be repeated",
    )


def reading_options(args: argparse.Namespace) -> ReadOptions:
    """The parsed options of `add_reading_options`."""
    return ReadOptions(
        args.encoding,
        args.delimiter,
        args.decimal,
        args.sheet,
        dict(args.column),
        tuple(args.ignore),
        dict(args.unit),
    )
