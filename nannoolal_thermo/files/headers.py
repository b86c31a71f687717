"""Which column holds what: finding the header row, and reading names and units from it."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from nannoolal_thermo.errors import EstimationError
from nannoolal_thermo.files.earlier_results import earlier_results
from nannoolal_thermo.files.quantities import Unit, find_unit, read_quantity, si_unit, unit_choices
from nannoolal_thermo.files.records import ReadOptions, Record, column_index, is_empty
from nannoolal_thermo.structure.notation import tidy

_LONGEST_HEADER = 120
_QUALIFIER = re.compile(
    r"(?<![^\W_])(measured|meas|experimental|expt?|known|lit|input)(?![^\W_])\.?"
)
_JOINED_UNIT = re.compile(r"(?<=[a-z])(?=[KCF]$)")  # as in "BoilingPointC"
_NAME = re.compile(r"[\w\s.#'\"*-]*")
_BRACKETED = re.compile(r"\s*[(\[{](.*)[)\]}]\s*|\s*[/,](.*)|\s+in\s(.*)", re.S)
_CONDITION = re.compile(
    r"(?:(?<![a-z])at|@)?[\s_]*(?<![\d.,])(-?\d+(?:[.,]\d+)?)[\s_]*((?:°|deg)?\s*[kcf])(?![a-z])"
)


@dataclass(frozen=True)
class Field:
    """A column that a reader wants. Headers match in any letter case, spacing and punctuation.

    `quantity` is a quantity of units.csv, or None for text. Earlier `aliases` of a text field win
    over later ones. `keyword` is a last resort: any header with that word. A `points` field takes
    any number of columns that state a temperature, such as "Psat at 25 °C (kPa)". What cannot be
    read of a `lenient` field is left out with a warning, not refused.

    A table needs one of the fields that have `recognise`, which tells their cells by content; the
    earlier fields win. `resembles` also passes a faulty cell, and `is_phrase` marks a field whose
    cells are ordinary words. `matches` takes the place of the names: it gives a header's unit and
    rank, or None.
    """

    name: str
    quantity: str | None = None
    aliases: tuple[str, ...] = ()
    required: bool = False
    keyword: str | None = None
    recognise: Callable[[str], bool] | None = None
    points: bool = False
    lenient: bool = False
    resembles: Callable[[str], bool] | None = None
    is_phrase: bool = False
    matches: Callable[[str], tuple[str, int] | None] | None = None

    @property
    def identifies(self) -> bool:
        return self.recognise is not None

    @cached_property
    def keys(self) -> list[str]:
        return [header_key(name) for name in (self.name, *self.aliases)]


@dataclass(frozen=True)
class Column:
    """Where a field is. `unit_text` is as written; a low `rank` is a sure match of the header.

    `is_chosen` means that an option named the column, and `by_content` that its cells did.
    """

    field: Field
    index: int
    header: str
    unit_text: str = ""
    rank: int = 0
    temperature: float | None = None
    is_chosen: bool = False
    by_content: bool = False

    @property
    def unit(self) -> Unit | None:
        """None for text, and for a unit that we do not know."""
        quantity = self.field.quantity
        if quantity is None:
            return None
        return find_unit(self.unit_text, quantity) if self.unit_text else si_unit(quantity)


def header_key(text: str) -> str:
    """A header without its case, spacing and punctuation."""
    return re.sub(r"[\W_]", "", tidy(text).casefold())


def match_header(field: Field, index: int, header: str) -> Column | None:
    """`header` as a column of `field`, or None if it names something else.

    >>> match_header(Field("Tb", "temperature", ("boiling point",)), 0, "Boiling Point/°C").unit
    Unit(symbol='°C', scale=1.0, offset=273.15)
    """
    if len(header) > _LONGEST_HEADER:
        return None
    if field.matches:
        found = field.matches(header)
        return Column(field, index, header, *found) if found else None
    text = _JOINED_UNIT.sub(" ", tidy(header)).casefold()
    if field.quantity is None:
        if (key := header_key(text)) in field.keys:
            return Column(field, index, header, rank=field.keys.index(key))
        loose = field.keyword is not None and field.keyword in key
        return Column(field, index, header, rank=len(field.keys)) if loose else None
    temperature = None
    if field.points:
        if (condition := _CONDITION.search(text)) is None:
            return None
        number = condition[1].replace(",", ".")
        temperature = read_quantity(f"{number} {condition[2]}", "temperature")
        text = f"{text[: condition.start()]} {text[condition.end() :]}"
    text = re.sub(r"[(\[][\s,]*[)\]]", "", _QUALIFIER.sub("", text)).strip(" _:,")
    unit_text = _unit_after_name(text, field.keys, field.quantity)
    return None if unit_text is None else Column(field, index, header, unit_text, 0, temperature)


def _unit_after_name(text: str, keys: list[str], quantity: str) -> str | None:
    """What follows one of the names in `text`, if that is nothing, a unit or a bracket."""
    ends = [word.end() for word in re.finditer(r"[^\W_]+", text)]
    for end in reversed(ends):
        name, rest = text[:end], text[end:].lstrip("._:*")
        if not _NAME.fullmatch(name) or header_key(name) not in keys:
            continue
        if bracketed := _BRACKETED.fullmatch(rest):
            return "".join(bracketed.groups(default="")).strip(" ,[]()").removeprefix("in ")
        rest = rest.strip(" -\n")
        if not rest or rest.startswith("°") or find_unit(rest, quantity):
            return rest
    return None


def columns_left_alone(headers: Sequence[str], options: ReadOptions) -> set[int]:
    """The columns that no field may take of its own accord."""
    named = (*options.ignore, *options.columns.values())
    earlier = {i for i, header in enumerate(headers) if header.endswith("_earlier")}
    return {i for name in named for i in _named(name, headers)} | earlier_results(headers) | earlier


def _candidates(field: Field, headers: Sequence[str], options: ReadOptions) -> list[Column]:
    chosen = {header_key(name): header for name, header in options.columns.items()}
    if (wanted := chosen.get(field.keys[0])) is not None:
        columns = (_forced(field, index, headers[index]) for index in _named(wanted, headers))
        return [replace(column, is_chosen=True) for column in columns]
    taken = columns_left_alone(headers, options)
    found = [
        column
        for index, header in enumerate(headers)
        if index not in taken and (column := match_header(field, index, header))
    ]
    if field.is_phrase:  # its cells will tell which
        return found
    best = min((column.rank for column in found), default=0)
    return [column for column in found if column.rank == best]


def _named(name: str, headers: Sequence[str]) -> list[int]:
    """The columns that an option names: by their exact header, or loosely, or by number."""
    exact = [i for i, header in enumerate(headers) if header.strip() == name.strip()]
    loose = [i for i, header in enumerate(headers) if header_key(header) == header_key(name)]
    index = column_index(name)
    return exact or loose or ([index] if index is not None and index < len(headers) else [])


def _forced(field: Field, index: int, header: str) -> Column:
    if column := match_header(field, index, header):
        return column
    if field.points:
        raise EstimationError(
            f"column {header!r} cannot be {field.name}: head it like '{field.name} at 25 °C'"
        )
    if field.quantity is None:
        return Column(field, index, header)
    bracketed = re.search(r"[(\[](.*)[)\]]\s*$|/(.*)", header)
    if bracketed:
        return Column(field, index, header, "".join(bracketed.groups(default="")))
    last_word = re.split(r"[\s_,]", header.strip())[-1]
    return Column(field, index, header, last_word if find_unit(last_word, field.quantity) else "")


def header_texts(cells: Sequence[Any]) -> list[str]:
    """A row's cells as headers."""
    return ["" if cell is None else str(cell).strip() for cell in cells]


def header_score(
    record: Record, fields: Sequence[Field], options: ReadOptions
) -> tuple[int, int] | None:
    """How many fields this row names outright, and at all; None if it lacks a required one."""
    headers = header_texts(record.cells)
    exact = named = 0
    for field in sorted(fields, key=lambda field: not field.required):
        found = _candidates(field, headers, options)
        if field.required and not found:
            return None
        named += bool(found)
        exact += any(column.rank < len(field.keys) for column in found)
    return (exact, named) if named else None


def bind_columns(
    headers: Sequence[str], fields: Sequence[Field], options: ReadOptions
) -> list[Column]:
    """The column of each field that the header has. Refuses what could be read two ways."""
    _check_options(headers, fields, options)
    columns: list[Column] = []
    for field in fields:
        found = _candidates(field, headers, options)
        # Of the fields that identify a row, only a mistake in the first would change a result.
        is_backup = field.identifies and field != next(f for f in fields if f.identifies)
        if len(found) > 1 and not (field.points or field.lenient or is_backup):
            names = " and ".join(f"{c.header!r} (column {c.index + 1})" for c in found)
            raise EstimationError(
                f"{names} could each be {field.name}; rename one, or choose with "
                f"--column {field.name}=HEADER"
            )
        columns += [_with_stated_unit(column, options) for column in found]
    for column in columns:
        is_strict = column.is_chosen or not column.field.lenient
        if column.field.quantity and column.unit is None and is_strict:
            raise EstimationError(
                f"column {column.header!r} has a unit that is not one of "
                f"{unit_choices(column.field.quantity)}; correct the header, or leave the column "
                f"unread with --ignore {column.header!r}"
            )
    readable = [column for column in columns if column.unit or not column.field.quantity]
    counts = Counter(c.field for c in readable if c.field.lenient and not c.field.points)
    return [column for column in readable if counts[column.field] < 2]


def _with_stated_unit(column: Column, options: ReadOptions) -> Column:
    stated = {header_key(name): unit for name, unit in options.units.items()}
    unit, quantity = stated.get(column.field.keys[0]), column.field.quantity
    if unit is None or quantity is None or column.unit_text:
        return column
    if find_unit(unit, quantity) is None:
        choices = unit_choices(quantity)
        raise EstimationError(f"--unit {column.field.name}={unit}: the units are {choices}")
    return replace(column, unit_text=unit)


def _check_options(headers: Sequence[str], fields: Sequence[Field], options: ReadOptions) -> None:
    for name in (*options.columns, *options.units):
        if header_key(name) not in {field.keys[0] for field in fields}:
            names = ", ".join(field.name for field in fields)
            raise EstimationError(f"no field is called {name!r}; the fields are {names}")
    for header in (*options.columns.values(), *options.ignore):
        if not _named(header, headers):
            raise EstimationError(f"no column is headed {header!r}; there are {list(headers)}")


def missing_header(records: Sequence[Record], fields: Sequence[Field], options: ReadOptions) -> str:
    """Why none of these first rows of a file is its header."""
    if not records:
        return "the file is empty"

    def lacking(record: Record) -> list[Field]:
        headers = header_texts(record.cells)
        return [f for f in fields if f.required and not _candidates(f, headers, options)]

    nearest = min(records, key=lambda r: (len(lacking(r)), -sum(not is_empty(c) for c in r.cells)))
    keys = [field for field in fields if field.identifies]
    wanted = [f for f in keys if f.name in options.columns] or keys or lacking(nearest) or fields
    names = "; ".join(
        repr(options.columns[f.name])
        if f.name in options.columns
        else " or ".join(map(repr, (f.name, *f.aliases[:3])))
        for f in wanted
    )
    by_content = ", and no column's cells are recognised as such" if keys else ""
    shown = [header[:40] for header in header_texts(nearest.cells)[:12]]
    return (
        f"no header row has a column {names}{by_content}. Line {nearest.line} has {shown}; "
        f"rename a column, or name it with --column {wanted[0].name}=HEADER"
    )
