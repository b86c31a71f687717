"""CSV, TSV and other delimited text: finding the delimiter and the header, and splitting rows."""

import csv
import re
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from nannoolal_thermo.batch.files.headers import (
    HEADER_SEARCH_ROWS,
    Field,
    header_score,
    header_texts,
    missing_header,
    recognised_cell,
)
from nannoolal_thermo.batch.files.records import MAX_CELL, ReadOptions, Record, Sheet, check_size
from nannoolal_thermo.batch.files.text import TextFile
from nannoolal_thermo.errors import EstimationError

SPACES = " "
_DELIMITERS = ("\t", ";", ",", "|", SPACES)
# A one-column file has no delimiter, so that the commas of an InChI do not split it.
_UNDIVIDED = "\x1f"
_QUOTED = re.compile(r' *"((?:[^"]++|"")*+)(" *)?')
_WORD = re.compile(r'"[^"]*"|\S+(?: [(\[][^\s()\[\]]+(?: s)?[)\]](?!\S))?')

Lines = Iterable[tuple[int, str]]


@dataclass(frozen=True)
class _Layout:
    delimiter: str
    header: Record
    score: tuple[int, ...]


def _split(text: str, delimiter: str) -> list[str] | None:
    """The cells of one record; None while a quote is open.

    The csv module cannot serve: after a stray quote it takes the rows below for one cell.
    """
    if '"' not in text:
        return text.split(delimiter)
    cells, start = [], 0
    while start <= len(text):
        quoted = _QUOTED.match(text, start)
        if quoted and quoted[2] is None:
            return None
        end = text.find(delimiter, quoted.end() if quoted else start)
        end = len(text) if end < 0 else end
        if quoted and end == quoted.end():
            cells.append(quoted[1].replace('""', '"'))
        elif quoted and "\n" in quoted[1]:
            raise csv.Error("text follows a closing quote")
        else:
            cells.append(text[start:end])
        start = end + 1
    return cells


def _split_at_spaces(text: str, width: int | None) -> list[str]:
    """Words as cells. A header keeps "Tb (K)" whole; a row's last cell takes what is left."""
    words = list(_WORD.finditer(text) if width is None else re.finditer(r'"[^"]*"|\S+', text))
    cells = [word[0].strip('"') for word in words]
    if width and len(words) > width:
        cells[width - 1 :] = [text[words[width - 1].start() :].rstrip()]
    return cells


def split_records(lines: Lines, delimiter: str, width: int | None = None) -> Iterator[Record]:
    """The records of the lines that hold anything. A stray quote spoils only its own line."""
    source = iter(lines)
    ahead: deque[tuple[int, str]] = deque()
    while line := ahead.popleft() if ahead else next(source, None):
        number, text = line
        problem = None
        if delimiter == SPACES:
            cells = _split_at_spaces(text, width)
        elif (whole := _split(text, delimiter)) is not None:
            cells = whole
        elif joined := _continue_record(text, source, ahead, delimiter, width):
            cells = joined
        else:
            cells, problem = text.split(delimiter), "a quotation mark is opened and never closed"
        if any(cell.strip() for cell in cells):
            yield Record(number, cells, problem)


def _continue_record(
    text: str,
    source: Iterator[tuple[int, str]],
    ahead: deque[tuple[int, str]],
    delimiter: str,
    width: int | None,
) -> list[str] | None:
    """Join the lines of a quoted cell. If they make no sound record, put them back."""
    taken: list[tuple[int, str]] = []
    cells, size = None, len(text)
    # Reading past the limit lets an overlong cell be refused as that, and not as a stray quote.
    while cells is None and size <= 4 * MAX_CELL:
        if (line := ahead.popleft() if ahead else next(source, None)) is None:
            break
        taken.append(line)
        size += len(line[1]) + 1
        if '"' in line[1].replace('""', ""):
            try:
                cells = _split("\n".join([text, *(more for _, more in taken)]), delimiter)
            except csv.Error:
                break
    if cells is not None and (width is None or not any(map(str.strip, cells[width:]))):
        return cells
    ahead.extendleft(reversed(taken))
    return None


def _layouts(
    start: Lines, delimiter: str, fields: Sequence[Field], options: ReadOptions
) -> Iterator[_Layout]:
    """Each way of reading one of the first rows as the header, with its merit."""
    records = list(split_records(start, delimiter))
    above_data = True
    for position, record in enumerate(records[:HEADER_SEARCH_ROWS]):
        score = header_score(record, fields, options)
        if score is None or recognised_cell(record, fields):
            above_data = above_data and not recognised_cell(record, fields)
            if score is None or not above_data and (score[0] == 0 or delimiter == SPACES):
                continue
        width, below = len(record.cells), records[position + 1 :]
        fitting = sum(len(row.cells) == width for row in below)
        if delimiter == SPACES:
            fitting = sum(len(row.cells) >= width for row in below)
            if not above_data or width == 1 or 2 * fitting < len(below):
                continue
        elif not above_data and (width == 1 or score[0] == 0):
            continue
        fits = width > 1 and 2 * fitting >= len(below)
        merit = (above_data, delimiter != SPACES or score[0] > 0, *score, fits, -record.line)
        yield _Layout(delimiter, record, merit)


def open_delimited(
    text: TextFile, fields: Sequence[Field], options: ReadOptions, headerless: bool = False
) -> Sheet | None:
    """Find the header and delimiter. With `headerless`, a file without a header gives None."""
    start = list(islice((line for line in text.lines() if line[1].strip()), 2 * HEADER_SEARCH_ROWS))
    delimiters = (options.delimiter,) if options.delimiter else _DELIMITERS
    for number, line in start:
        if len(line) > MAX_CELL:
            check_size(Record(number, max((line.split(d) for d in delimiters), key=len)), text.path)
    layouts = [found for d in delimiters for found in _layouts(start, d, fields, options)]
    marked = [found for found in layouts if found.delimiter != SPACES and found.score[2]]
    if layouts:
        # Spaces also part the words of a title, so they count only where nothing else serves.
        best = max(marked or layouts, key=lambda found: found.score)
        if not headerless or best.score[2]:
            headers = header_texts(best.header.cells)
            delimiter = best.delimiter if len(headers) > 1 else _UNDIVIDED
            return _sheet(text, headers, delimiter, best.header)
    return None if headerless else _without_header(text, start, delimiters, fields, options)


def _sheet(text: TextFile, headers: list[str], delimiter: str, header: Record | None) -> Sheet:
    last_header_line = header.line + "".join(header.cells).count("\n") if header else 0

    def records() -> Iterator[Record]:
        lines = (line for line in text.lines() if line[0] > last_header_line)
        return split_records(lines, delimiter, len(headers))

    return Sheet(headers, records, text.notes, delimiter)


def _without_header(
    text: TextFile,
    start: Lines,
    delimiters: Sequence[str],
    fields: Sequence[Field],
    options: ReadOptions,
) -> Sheet:
    """A file whose first row is plainly data; anything else is refused."""
    readings = {d: list(split_records(start, d)) for d in delimiters}
    for delimiter, records in readings.items():
        if records and not options.columns and (found := recognised_cell(records[0], fields)):
            if delimiter == SPACES and found[1]:
                continue
            width = 2 if delimiter == SPACES else len(records[0].cells)
            headers = [""] * width
            headers[found[1]] = found[0].name
            text.notes.append(
                f"there is no header; column {found[1] + 1} is read as {found[0].name}"
            )
            return _sheet(text, headers, delimiter if width > 1 else _UNDIVIDED, None)
    marked = [records for d, records in readings.items() if d != SPACES or len(readings) == 1]
    widest = max(marked, key=lambda records: sum(len(record.cells) for record in records))
    raise EstimationError(f"{text.path}: {missing_header(widest, fields, options)}")
