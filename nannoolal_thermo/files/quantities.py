"""Numbers and units as people type them, turned into SI floats."""

import csv
import math
import re
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files

from nannoolal_thermo.errors import EstimationError
from nannoolal_thermo.structure.notation import tidy

_NO_VALUE = {"", "-", "--", "–", "—", "?", "na", "n/a", "n.a.", "#n/a", "nan", "none", "null", "nd"}
_NUMBER = re.compile(
    r"([+-]?)\s?((?:\d{1,3}(?:[ '’]\d{3})+(?!\d)|\d|(?=[.,]\d))[\d.,]*)([eE][+-]?\d+)?\s*(.*)", re.S
)
_EITHER_MARK = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_WELL_FORMED = {
    ".": re.compile(r"(\d*|[1-9]\d{0,2}(,\d{2,3})*,\d{3})(\.\d*)?"),
    ",": re.compile(r"(\d*|[1-9]\d{0,2}(\.\d{3})+)(,\d*)?"),
}
_UNIT_NOISE = re.compile(r"degrees?|deg|per|(?<=[a-z])\^?-1|[\s°.·⋅*^/_()]|(?<=[a-z])-(?=[a-z])")


@dataclass(frozen=True)
class Unit:
    """A unit: the SI value is `scale * value + offset`."""

    symbol: str
    scale: float = 1.0
    offset: float = 0.0

    def to_si(self, value: float) -> float:
        if self.scale == 1 and self.offset == 0:
            return value
        # Rounded so that 78.4 °C is 351.55 K, and not the float next to it.
        return float(f"{value * self.scale + self.offset:.14g}")


def _unit_key(text: str) -> str:
    return _UNIT_NOISE.sub("", tidy(text).casefold())


@cache
def _units() -> dict[str, dict[str, Unit]]:
    units: dict[str, dict[str, Unit]] = {}
    text = files(__package__).joinpath("units.csv").read_text(encoding="utf-8")
    for row in csv.DictReader(text.splitlines()):
        unit = Unit(row["symbol"], float(row["scale"]), float(row["offset"]))
        for spelling in (row["symbol"], *row["other_spellings"].split()):
            units.setdefault(row["quantity"], {})[_unit_key(spelling)] = unit
    return units


def si_unit(quantity: str) -> Unit:
    """The unit of a number that states none."""
    return next(iter(_units()[quantity].values()))


@lru_cache(maxsize=1024)
def find_unit(text: str, quantity: str) -> Unit | None:
    """The unit of `quantity` that `text` spells, in any letter case, or None."""
    return _units()[quantity].get(_unit_key(text))


def units_of(quantity: str) -> list[Unit]:
    """The accepted units, SI first."""
    return list(dict.fromkeys(_units()[quantity].values()))


def unit_choices(quantity: str) -> str:
    """The accepted units, for a message."""
    return ", ".join(unit.symbol for unit in units_of(quantity))


def is_blank(cell: object) -> bool:
    """Whether a cell is empty or holds a usual mark for a missing value, such as "n/a"."""
    return cell is None or (isinstance(cell, str) and tidy(cell).casefold() in _NO_VALUE)


def is_number(text: str) -> bool:
    """Whether text is one number, with no unit."""
    match = _NUMBER.fullmatch(tidy(text))
    return match is not None and match[4] in ("", "%")


def states_unit(cell: object) -> bool:
    """Whether anything follows the number in a cell."""
    return isinstance(cell, str) and not is_number(cell)


def unit_in(cell: object) -> str:
    """What follows the number in a cell."""
    match = _NUMBER.fullmatch(tidy(cell)) if isinstance(cell, str) else None
    return match[4] if match else ""


def decimal_mark_shown(text: str) -> str | None:
    """The decimal mark that this number proves its file to use, if any.

    >>> [decimal_mark_shown(text) for text in ("78,4", "1,234.5", "1,234", "12")]
    [',', '.', None, None]
    """
    match = _NUMBER.fullmatch(tidy(text))
    if match is None:
        return None
    marks = _possible_marks(match[2], match[3])
    return marks[0] if len(marks) == 1 else None


def _possible_marks(digits: str, exponent: str | None) -> list[str]:
    plain = re.sub("[ '’]", "", digits)
    if exponent and _EITHER_MARK.fullmatch(plain):
        return ["." if "." in plain else ","]
    return [mark for mark, pattern in _WELL_FORMED.items() if pattern.fullmatch(plain)]


def read_quantity(
    cell: object, quantity: str, unit: Unit | None = None, decimal: str | None = "."
) -> float:
    """The SI value of a cell. A unit in the cell wins over `unit`, which wins over SI.

    `decimal` settles only what could be read both ways, such as "1,234"; None refuses that.

    >>> read_quantity("78,4 °C", "temperature"), read_quantity("1,013.25 hPa", "pressure")
    (351.55, 101325.0)
    """
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        value = float(cell)
    else:
        value, unit_text = _split_number(str(cell), decimal)
        if unit_text and (unit := find_unit(unit_text, quantity)) is None:
            raise EstimationError(
                f"{str(cell)!r} is not one number with an optional unit ({unit_choices(quantity)})"
            )
    value = unit.to_si(value) if unit else value
    if not math.isfinite(value):
        raise EstimationError(f"{str(cell)!r} is not a finite number")
    return value


def _split_number(text: str, decimal: str | None) -> tuple[float, str]:
    match = _NUMBER.fullmatch(tidy(text))
    marks = _possible_marks(match[2], match[3]) if match else []
    if match is None or not marks:
        raise EstimationError(f"{text!r} is not a number")
    sign, digits, exponent, rest = match.groups(default="")
    mark = marks[0]
    if len(marks) == 2 and re.search("[.,]", digits):
        if decimal is None:
            raise EstimationError(
                f"{text!r} is ambiguous: its mark may be a decimal mark or a thousands separator; "
                "say which with --decimal, or write the number without separators"
            )
        mark = decimal
    plain = re.sub(rf"[^\d{mark}]", "", digits).replace(",", ".")
    return float(sign + plain + exponent), rest
