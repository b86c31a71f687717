"""The rows of an XLSX workbook."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

from nannoolal_thermo.errors import EstimationError
from nannoolal_thermo.extras import import_extra
from nannoolal_thermo.files.headers import Field, missing_header
from nannoolal_thermo.files.layout import (
    HEADER_SEARCH_ROWS,
    by_header,
    find_layout,
    skipped_note,
    title_of,
)
from nannoolal_thermo.files.records import ReadOptions, Record, Sheet, is_empty


@contextmanager
def _workbook(path: Path, results: bool = False) -> Iterator[Any]:
    """The open workbook, showing its formulas or, with `results`, their saved values."""
    openpyxl = import_extra("openpyxl", "excel", "Reading XLSX")
    # A stream, because openpyxl would judge a path by its extension.
    with path.open("rb") as stream:
        try:
            with warnings.catch_warnings(action="ignore"):  # of styles, which are not read
                book = openpyxl.load_workbook(stream, read_only=True, data_only=results)
            with closing(book):
                yield book
        except EstimationError:
            raise
        except Exception as error:  # a damaged file fails in openpyxl with errors of many kinds
            raise EstimationError(
                f"{path} is not a readable XLSX workbook ({error}); save it again as XLSX or CSV"
            ) from error


def _rows(book: Any, title: str, first: int = 1) -> Iterator[Any]:
    sheet = book[title]
    sheet.reset_dimensions()  # some programs state them wrongly
    return sheet.iter_rows(min_row=first)


def _records(path: Path, title: str, first: int = 1) -> Iterator[Record]:
    with ExitStack() as stack:
        results = None
        book = stack.enter_context(_workbook(path))
        for number, row in enumerate(_rows(book, title, first), first):
            # A second reading gives the formulas' values, and starts only if there is a formula.
            if results is None and any(cell.data_type == "f" for cell in row):
                results = _rows(stack.enter_context(_workbook(path, True)), title, number)
            saved = row if results is None else next(results)
            cells = [_value(cell, result) for cell, result in zip(row, saved, strict=True)]
            while cells and is_empty(cells[-1]):
                cells.pop()
            if cells:
                yield Record(number, cells)


def _value(cell: Any, result: Any) -> Any:
    never_calculated = cell.data_type == "f" and result.value is None and result.data_type == "n"
    return getattr(cell.value, "text", cell.value) if never_calculated else result.value


def _titles(path: Path, wanted: str | None) -> list[str]:
    with _workbook(path) as book:
        shown = {sheet.title: sheet.sheet_state == "visible" for sheet in book.worksheets}
    if wanted is None:
        return [title for title, visible in shown.items() if visible]
    titles = [title for title in shown if title.strip().casefold() == wanted.strip().casefold()]
    if not titles:
        raise EstimationError(f"{path} has no sheet {wanted!r}; its sheets are {list(shown)}")
    return titles


def open_workbook(path: Path, fields: Sequence[Field], options: ReadOptions) -> Sheet:
    """The first visible sheet that has the wanted table, or the one that the options name."""
    starts = {
        title: {"": list(islice(_records(path, title), 2 * HEADER_SEARCH_ROWS))}
        for title in _titles(path, options.sheet)
    }
    key = next((field for field in fields if field.identifies), None)
    # A sheet of notes may hold a name or two, so one with the surest header comes first.
    headed = {title: one for title, one in starts.items() if by_header(one, fields, options, key)}
    layouts = {t: find_layout(one, fields, options) for t, one in (headed or starts).items()}
    found = [(title, layout) for title, layout in layouts.items() if layout]
    if not found:
        rows = [record for start in starts.values() for record in start[""]]
        raise EstimationError(f"{path}: {missing_header(rows, fields, options)}")
    (title, layout), *others = sorted(found, key=lambda one: one[1].header is None)
    notes = []
    if others:
        names = ", ".join(repr(other) for other, _ in others)
        notes.append(f"only sheet {title!r} is read; choose {names} with --sheet")
    notes += skipped_note(starts[title], layout) + ["there is no header"] * (not layout.header)
    # A sheet's cells cannot slip sideways, so columns without a header are kept too.
    width = max(len(record.cells) for record in _records(path, title, layout.first_line))
    headers = layout.headers + [""] * (width - layout.width)
    first = layout.first_line + bool(layout.header)
    return Sheet(
        headers, lambda: _records(path, title, first), notes, title=title_of(starts[title], layout)
    )
