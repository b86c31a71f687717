"""A laboratory's table of a mixture, as points in SI units and mole fractions."""

import re
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

import pandas as pd

from nannoolal_thermo.compounds.complete import CompleteCompound
from nannoolal_thermo.compounds.lists import label
from nannoolal_thermo.compounds.mixture_data import KINDS, MOST_POINTS, Point, checked_point
from nannoolal_thermo.compounds.resolver import resolve
from nannoolal_thermo.errors import EstimationError
from nannoolal_thermo.files.headers import Column, Field
from nannoolal_thermo.files.mixture_headers import Composition, composition, is_gamma_infinite
from nannoolal_thermo.files.quantities import find_unit, read_quantity, unit_in
from nannoolal_thermo.files.records import ReadOptions
from nannoolal_thermo.files.table import Row, Table, read_frame, read_table
from nannoolal_thermo.storage import PathLike

_FRACTIONS = ("x1", "y1", "x1_I", "x1_II", "solubility")
_OTHERS = (
    Field(
        "T",
        "temperature",
        ("temp", "temperature", "boiling point", "boiling temperature", "Tb", "θ"),
    ),
    Field("P", "pressure", ("pressure", "total pressure", "bubble pressure", "press")),
    Field(
        "HE", "molar energy", ("HEm", "HmE", "excess enthalpy", "heat of mixing", "Hmix", "ΔHmix")
    ),
    Field("rhol", "density", ("density", "rho", "ρ")),
    Field("mul", "viscosity", ("viscosity", "dynamic viscosity", "mu", "eta", "η", "μ")),
    Field(
        "gamma_infinite",
        "number",
        matches=lambda text: ("", 0) if is_gamma_infinite(text) else None,
    ),
)
_BASES = {"mol/mol": "mole", "mol%": "mole", "kg/kg": "mass", "wt%": "mass"}
_STATED = re.compile(r"(?<![\w.,])(-?\d+(?:[.,]\d+)?)\s?(°?\s?[A-Za-z]+)\b")
_CONDITIONS = {"T": "temperature", "P": "pressure"}


class _Reader:
    def __init__(self, pair: Sequence[CompleteCompound]) -> None:
        self.pair, self.composition = pair, cache(self._composition)
        self.fields = [*_OTHERS, *map(self._field, _FRACTIONS)]

    def _place(self, text: str) -> int | None:
        names = [label(one).casefold() for one in self.pair]
        if text.casefold() in names:
            return names.index(text.casefold())
        if len(text) < 2 or text.casefold() in ("calc", "cal", "pred", "model", "err"):
            return None
        try:
            return [one.CAS for one in self.pair].index(resolve(text).CAS or "")
        except ValueError:
            return None

    def _composition(self, header: str) -> Composition | None:
        return composition(header, self._place)

    def _field(self, name: str) -> Field:
        def matches(header: str) -> tuple[str, int] | None:
            found = self.composition(header)
            if found is None or found.field != name:
                return None
            # Of several columns for one liquid, the first compound's mole fractions are read.
            return "%" * found.is_percent, found.compound + 2 * (found.basis != "mole")

        return Field(name, "composition", matches=matches)

    def mole_fraction(self, column: Column, row: Row, options: ReadOptions) -> float:
        """Of the first compound."""
        value, said = row.values[column.field.name], self.composition(column.header)
        stated = (
            unit_in(row.cells[column.index]),
            column.unit_text,
            options.units.get(column.field.name, ""),
        )
        units = [find_unit(text, "composition") for text in stated if text]
        bases = [_BASES.get(unit.symbol) for unit in units if unit] + [said.basis if said else None]
        if (basis := next(filter(None, bases), None)) is None:
            raise EstimationError(
                f"column {column.header!r} could be by mole or by mass. Head it x1, w1, mol% or "
                f"wt%, or say which with --unit {column.field.name}=mol% or wt%, mol/mol or kg/kg."
            )
        if not 0 <= value <= 1:
            raise EstimationError(
                f"column {column.header!r} has {row.cells[column.index]}, which is no fraction. "
                "If it is in percent, put mol% or wt% in its header."
            )
        value = 1 - value if said and said.compound else value
        if basis == "mass":
            value /= value + (1 - value) * self.pair[0].MW / self.pair[1].MW
        return float(f"{value:.14g}")


def _conditions(table: Table, given: Mapping[str, float]) -> dict[str, float]:
    """The T or P that has no column: as given, or as the title states it."""
    found, read = {}, {column.field.name for column in table.columns}
    for name, quantity in _CONDITIONS.items():
        stated = {
            read_quantity(f"{number.replace(',', '.')} {unit}", quantity)
            for number, unit in _STATED.findall(table.sheet.title)
            if find_unit(unit, quantity) and not re.fullmatch(r"[1-9]\d{0,2},\d{3}", number)
        }
        if name in read and name in given:
            raise EstimationError(f"it has a column for {name}, so -{name} cannot be given too.")
        if name in given:
            found[name] = given[name]
        elif name not in read and len(stated) == 1:
            found[name] = stated.pop()
            table.notes.append(
                f"{name} is {found[name]:.6g} {'K' if name == 'T' else 'Pa'}, from the title"
            )
    return found


def _kinds(names: set[str], wanted: str | None) -> list[str]:
    """The kinds of point that these fields make."""
    found = [kind for kind, one in KINDS.items() if {*one.columns} - {"y1"} <= names]
    # Beside a density, say, a pressure is only that of the room.
    if "y1" not in names and {"HE", "rhol", "mul"} & {*found} and wanted != "vle":
        found = [kind for kind in found if kind != "vle"]
    return [kind for kind in found if wanted in (None, kind)]


def read_mixture_table(
    source: pd.DataFrame | PathLike,
    pair: Sequence[CompleteCompound],
    kind: str | None = None,
    options: ReadOptions | None = None,
    conditions: Mapping[str, float] | None = None,
) -> tuple[dict[str, list[Point]], list[str]]:
    """The points of every kind or of one, and notes on how they were read."""
    reader, options = _Reader(pair), options or ReadOptions()
    is_frame = isinstance(source, pd.DataFrame)
    table = (read_frame if is_frame else read_table)(source, reader.fields, options)
    where = "The DataFrame" if is_frame else str(source)
    columns = {column.field.name: column for column in table.columns}
    if kind == "solubility" and "solubility" not in columns and "x1" in columns:
        columns["solubility"] = columns["x1"]
    points: dict[str, list[Point]] = {}
    try:
        if table.n_rows > MOST_POINTS:
            raise EstimationError(
                f"it has {table.n_rows:,} rows, and the limit is {MOST_POINTS:,}."
            )
        fixed = _conditions(table, conditions or {})
        unread = [
            h for i, h in enumerate(table.headers) if h and all(c.index != i for c in table.columns)
        ]
        if not _kinds({*columns, *fixed}, kind):
            raise EstimationError(_lacking({*columns, *fixed}, unread, kind))
        for row in table:
            where = f"{where.rpartition(', line')[0] or where}, line {row.line}"
            for name, point in _points(reader, row, columns, fixed, kind, options):
                points.setdefault(name, []).append(point)
    except EstimationError as error:
        raise EstimationError(f"{where}: {error}") from None
    read = [f"{name} from column {column.header!r}" for name, column in columns.items()]
    notes = [
        *table.notes,
        ", ".join(read),
        *[f"not read: {', '.join(map(repr, unread))}"] * bool(unread),
    ]
    return points, notes


def _points(
    reader: _Reader,
    row: Row,
    columns: Mapping[str, Column],
    fixed: Mapping[str, float],
    kind: str | None,
    options: ReadOptions,
) -> list[tuple[str, Point]]:
    if row.error:
        raise EstimationError(row.error)
    values: dict[str, Any] = dict(fixed)
    for name, column in columns.items():
        if column.field.name in row.values:
            is_fraction = name in _FRACTIONS
            values[name] = (
                reader.mole_fraction(column, row, options) if is_fraction else row.values[name]
            )
    kinds = _kinds({*values}, kind)
    if row.values and not kinds and not _kinds({*values}, None):
        raise EstimationError(f"the row lacks {', '.join(sorted({*columns} - {*values, 'y1'}))}.")
    if (
        values.get("T", 300.0) < 150
        and "T" in columns
        and not columns["T"].unit_text
        and "vle" not in kinds
    ):
        raise EstimationError("T states no unit, and is too low for kelvin. Head it 'T (°C)'.")
    return [(one, checked_point(one, [values.get(n) for n in KINDS[one].columns])) for one in kinds]


def _lacking(names: set[str], unread: list[str], kind: str | None) -> str:
    needs = "; ".join(
        f"{name}: {', '.join(one.columns)}" for name, one in KINDS.items() if kind in (None, name)
    )
    return (
        f"it has {', '.join(sorted(names))}, which make no kind of point ({needs}; y1 may be left "
        "out). "
        + f"These headers were not understood: {', '.join(map(repr, unread))}. "
        * bool(unread)
        + "Rename a column, or name it with --column FIELD=HEADER. The command takes a constant "
        "T or P as -T or -P."
    )
