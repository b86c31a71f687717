"""The properties as people name them, in tables, options and the headers of their files."""

import csv
from importlib.resources import files
from typing import NamedTuple


class Property(NamedTuple):
    """`quantity` selects the units that input may have; output is in `shown_unit`."""

    name: str
    label: str
    quantity: str
    shown_unit: str
    shown_scale: float
    aliases: tuple[str, ...]


def _read(kind: str) -> tuple[Property, ...]:
    text = files(__package__).joinpath("properties.csv").read_text(encoding="utf-8")
    return tuple(
        Property(
            row["name"],
            row["label"],
            row["quantity"],
            row["shown_unit"],
            float(row["shown_scale"]),
            tuple(filter(None, row["aliases"].split("|"))),
        )
        for row in csv.DictReader(text.splitlines())
        if row["kind"] == kind
    )


CONSTANTS = _read("constant")
CURVES = _read("curve")
PROPERTIES = {one.name: one for one in (*CONSTANTS, *CURVES)}
POINT_KEYWORDS = {"Psat": "Psat_points", "mul": "mul_points"}
KNOWN_KEYWORDS = (*(constant.name for constant in CONSTANTS), *POINT_KEYWORDS.values())
