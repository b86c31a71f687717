"""What every file reader takes and gives."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from nannoolal_thermo.errors import EstimationError

MAX_LINE = 1_000_000
MAX_CELL = 32_767  # the most that a spreadsheet's cell holds
MAX_COLUMNS = 16_000  # a spreadsheet's width, less room for the results

_COLUMN_NUMBER = re.compile(r"(?:column[ _]?)?([1-9]\d{0,4})", re.I)
_INVISIBLE = " \t\r\n\x00\u00a0\u200b\u200e\u200f\u202f\u3000\ufeff"


@dataclass(frozen=True)
class ReadOptions:
    """The user's answers where a file is ambiguous. None means "find out from the file".

    `columns` maps a field's name to the header, or the number, of the column that holds it, and
    `ignore` lists those that are not to be taken for any field. `units` maps a field's name to
    the unit of its columns that state none.
    """

    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    ignore: tuple[str, ...] = ()
    units: Mapping[str, str] = field(default_factory=dict)

    def header_for(self, name: str) -> str | None:
        """What `columns` says for the field of this name, in any letter case."""
        chosen = {field.strip().casefold(): header for field, header in self.columns.items()}
        return chosen.get(name.casefold())

    def without_column_numbers(self) -> "ReadOptions":
        """The options that can tell a header row from others."""
        headers = {name: h for name, h in self.columns.items() if column_index(h) is None}
        return replace(self, columns=headers)


def column_index(text: str) -> int | None:
    """The index, from 0, that "3" or "column_3" stands for."""
    match = _COLUMN_NUMBER.fullmatch(text.strip())
    return int(match[1]) - 1 if match else None


class Record(NamedTuple):
    """One row of a file. `problem` says why its cells cannot be trusted."""

    line: int
    cells: list[Any]
    problem: str | None = None
    molblock: str | None = None


@dataclass(frozen=True)
class Sheet:
    """A file's header, and a function that streams the records below it, as often as needed."""

    headers: Sequence[str]
    records: Callable[[], Iterator[Record]]
    notes: list[str]
    delimiter: str | None = None
    title: str = ""  # the text above the header


def is_empty(cell: object) -> bool:
    """Whether a cell holds nothing but white space."""
    return cell is None or (isinstance(cell, str) and not cell.strip())


def cell_text(cell: object) -> str:
    """A cell as text, without the visible or invisible space around it."""
    return "" if cell is None else str(cell).strip(_INVISIBLE)


def check_size(record: Record, path: Path) -> None:
    """Refuse a record that is past the limits."""
    if len(record.cells) > MAX_COLUMNS:
        raise EstimationError(
            f"{path}, line {record.line}: more than the limit of {MAX_COLUMNS:,} columns"
        )
    for number, cell in enumerate(record.cells, 1):
        if isinstance(cell, str) and len(cell) > MAX_CELL:
            raise EstimationError(
                f"{path}, line {record.line}: cell {number} has {len(cell):,} characters, past "
                f"the limit of {MAX_CELL:,}; shorten or remove it"
            )
