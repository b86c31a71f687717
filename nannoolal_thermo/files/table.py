"""`read_table`: any table that a user saved, as rows of text and SI numbers."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from nannoolal_thermo.errors import EstimationError
from nannoolal_thermo.files.content import SAMPLE_ROWS, bind_by_content, clear_findings
from nannoolal_thermo.files.delimited import open_delimited
from nannoolal_thermo.files.headers import Column, Field, bind_columns, missing_header
from nannoolal_thermo.files.molecules import open_sdf
from nannoolal_thermo.files.quantities import find_unit, is_blank, read_quantity
from nannoolal_thermo.files.records import (
    ReadOptions,
    Record,
    Sheet,
    cell_text,
    check_size,
    is_empty,
)
from nannoolal_thermo.files.survey import survey
from nannoolal_thermo.files.text import TextFile
from nannoolal_thermo.files.workbook import open_workbook

__all__ = ["Field", "ReadOptions", "Row", "Table", "read_frame", "read_table"]

_UNIT = re.compile(r"[(\[].*[)\]]|\D*[%/°].{0,6}|[mkµ]?[gLl]|ppm|mol")


class Row(NamedTuple):
    """A row's `cells` as saved, one for each header, and the `values` of the fields it fills.

    A value is stripped text or an SI float; for a `points` field, a list of (T, value). A blank
    cell gives no entry. If `error` is set, the values are incomplete. `warnings` name the cells
    that were left out.
    """

    line: int
    cells: list[Any]
    values: dict[str, Any]
    error: str | None
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class RowReader:
    """Turns records into rows. It pickles, so that worker processes can share the work."""

    width: int
    usual_length: int
    columns: tuple[Column, ...]
    decimals: tuple[str | None, ...]

    def __call__(self, record: Record) -> Row:
        cells = record.cells[: self.width] + [None] * (self.width - len(record.cells))
        if record.problem:
            return Row(record.line, cells, {}, record.problem)
        surplus = record.cells[self.width :]
        if surplus and (not all(map(is_empty, surplus)) or self._may_have_slipped(record)):
            reason = (
                f"the row has more cells than the header's {self.width} (left over: {surplus}); "
                "put quotes round any cell that holds the delimiter"
            )
            return Row(record.line, cells, {}, reason)
        values: dict[str, Any] = {}
        errors, warnings = [], []
        for column in self.columns:
            try:
                self._read_cell(column, cells[column.index], values)
            except EstimationError as error:
                if column.field.lenient:
                    warnings.append(f"Column {column.header!r} is not used: {error}.")
                else:
                    errors.append(f"column {column.header!r}: {error}")
        return Row(record.line, cells, values, "; ".join(errors) or None, tuple(warnings))

    def _may_have_slipped(self, record: Record) -> bool:
        """Whether a stray delimiter may have pushed numbers along and an empty cell out."""
        return (
            len(record.cells) > self.usual_length
            and not is_empty(record.cells[self.width - 1])
            and any(column.field.quantity for column in self.columns)
        )

    def _read_cell(self, column: Column, cell: Any, values: dict[str, Any]) -> None:
        field = column.field
        if field.quantity is None:
            if text := cell_text(cell):
                values[field.name] = text
        elif not is_blank(cell):
            value = read_quantity(cell, field.quantity, column.unit, self.decimals[column.index])
            if field.points:
                values.setdefault(field.name, []).append((column.temperature, value))
            else:
                values[field.name] = value


@dataclass(frozen=True)
class Table:
    """A surveyed table. Iterating streams its rows from the file. Show `notes` to the user."""

    sheet: Sheet
    reader: RowReader
    n_rows: int
    types: tuple[type | None, ...]

    @property
    def headers(self) -> Sequence[str]:
        return self.sheet.headers

    @property
    def columns(self) -> tuple[Column, ...]:
        return self.reader.columns

    @property
    def notes(self) -> list[str]:
        return self.sheet.notes

    def __iter__(self) -> Iterator[Row]:
        return map(self.reader, self.sheet.records())


def read_table(
    path: str | os.PathLike[str], fields: Sequence[Field], options: ReadOptions | None = None
) -> Table:
    """Open a CSV, TSV, XLSX, SMILES or SD file, and find the columns of `fields` in it.

    A fault of the whole file raises EstimationError here, before any row is given out. A fault
    of one row is that row's `error`.
    """
    path, options = Path(path), options or ReadOptions()
    return _table(_open(path, fields, options), path, fields, options)


def read_frame(frame: Any, fields: Sequence[Field], options: ReadOptions | None = None) -> Table:
    """A DataFrame, as the file that it would be saved to: its first row is line 2."""
    frame = frame.reset_index(drop=not any(frame.index.names))
    cells = frame.astype(object).where(frame.notna(), None)

    def records() -> Iterator[Record]:
        return (Record(line, list(row)) for line, row in enumerate(cells.itertuples(False), 2))

    sheet = Sheet(list(map(str, frame.columns)), records, [])
    return _table(sheet, Path("The DataFrame"), fields, options or ReadOptions())


def _table(sheet: Sheet, path: Path, fields: Sequence[Field], options: ReadOptions) -> Table:
    check_size(Record(1, list(sheet.headers)), path)
    try:
        columns = bind_columns(sheet.headers, fields, options)
    except EstimationError as error:
        raise EstimationError(f"{path}: {error}") from None
    sheet = _without_comments(sheet)
    if any(field.identifies for field in fields):
        sheet, columns = _find_keys(path, sheet, fields, columns, options)
    found = {column.field.name for column in columns}
    if lacking := [field.name for field in fields if field.required and field.name not in found]:
        raise EstimationError(f"{path}: there is no column for {', '.join(lacking)}")
    sheet, columns = _take_units_row(sheet, columns)
    width = len(sheet.headers)
    numeric = {column.index for column in columns if column.field.quantity}
    seen = survey(sheet.records(), path, width, numeric, sheet.delimiter, options.decimal)
    reader = RowReader(width, seen.usual_length, tuple(columns), seen.decimals)
    return Table(sheet, reader, seen.n_rows, seen.types)


def _open(path: Path, fields: Sequence[Field], options: ReadOptions) -> Sheet:
    if not path.is_file():
        problem = "is not a regular file" if path.exists() else "does not exist"
        raise EstimationError(f"{path} {problem}")
    with path.open("rb") as stream:
        magic = stream.read(4)
    if magic == b"PK\x03\x04":
        return open_workbook(path, fields, options)
    if magic == b"\xd0\xcf\x11\xe0":
        raise EstimationError(
            f"{path} is an old XLS workbook or has a password; save it as plain XLSX or CSV"
        )
    text = TextFile(path, options.encoding)
    if not any(line.strip() for _, line in text.lines()):
        raise EstimationError(f"{path} is empty")
    suffix = Path(path.name.lower().removesuffix(".gz")).suffix
    if suffix in {".sdf", ".sd", ".mol"}:
        return open_sdf(text)
    is_smiles_list = suffix in {".smi", ".smiles", ".ism", ".can", ".cxsmiles", ".inchi"}
    return open_delimited(text, fields, options, is_smiles_list)


def _find_keys(
    path: Path, sheet: Sheet, fields: Sequence[Field], columns: list[Column], options: ReadOptions
) -> tuple[Sheet, list[Column]]:
    """Settle which columns identify the rows. A column with no header gets its field's name."""
    sample = list(islice(sheet.records(), SAMPLE_ROWS))
    columns = bind_by_content(sheet.headers, sample, fields, columns, options)
    if not any(column.field.identifies for column in columns):
        rows = [Record(1, list(sheet.headers)), *sample] if any(sheet.headers) else sample
        raise EstimationError(f"{path}: {missing_header(rows, fields, options)}")
    key, taken = columns[0], [column.index for column in columns]
    if key.by_content and (rivals := clear_findings(sample, key.field, taken, sheet.headers)):
        number = rivals[0].column + 1
        sheet.notes.append(
            f"column {number} could be read instead, with --column {key.field.name}={number}"
        )
    headers = list(sheet.headers)
    for column in columns:
        headers[column.index] = column.header or column.field.name
    return replace(sheet, headers=headers), columns


def _without_comments(sheet: Sheet) -> Sheet:
    def is_comment(record: Record) -> bool:
        first = record.cells[0]
        return isinstance(first, str) and first.startswith("# ") and len(record.cells) == 1

    return replace(sheet, records=lambda: (r for r in sheet.records() if not is_comment(r)))


def _has_only_units(record: Record, columns: Sequence[Column]) -> bool:
    """Whether a row that names no compound holds the units of columns that we do not read."""
    cells = [text for cell in record.cells if not is_blank(text := cell_text(cell))]
    return any(column.field.identifies for column in columns) and all(map(_UNIT.fullmatch, cells))


def _take_units_row(sheet: Sheet, columns: list[Column]) -> tuple[Sheet, list[Column]]:
    """Read units from the row under the header, if that row holds units and no data."""
    first = next(sheet.records(), None)
    if first is None or first.molblock is not None or len(first.cells) == 1:
        return sheet, columns
    units = {}
    only_dashes = all(is_empty(cell) or not str(cell).strip(" -–—:[]()") for cell in first.cells)
    for column in () if only_dashes else columns:
        cell = first.cells[column.index] if column.index < len(first.cells) else None
        text, quantity = str(cell).strip(" ()[]"), column.field.quantity
        if is_blank(cell) or is_blank(text):
            continue
        if quantity is None or text == "1" or find_unit(text, quantity) is None:
            return sheet, columns
        units[column.index] = text
    is_other_units = _has_only_units(first, columns)
    if not (units or only_dashes or is_other_units):
        return sheet, columns
    if not units and not only_dashes:
        sheet.notes.append(f"line {first.line} is skipped, as a row of units")
    headers = [f"{h} ({units[i]})" if i in units else h for i, h in enumerate(sheet.headers)]
    columns = [
        replace(c, header=headers[c.index], unit_text=units.get(c.index, c.unit_text))
        for c in columns
    ]
    below = replace(sheet, headers=headers, records=lambda: islice(sheet.records(), 1, None))
    return below, columns
