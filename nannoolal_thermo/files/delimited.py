"""CSV, TSV and other delimited text, as a sheet."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from nannoolal_thermo.errors import EstimationError
from nannoolal_thermo.files.headers import Field, missing_header
from nannoolal_thermo.files.layout import (
    HEADER_SEARCH_ROWS,
    Layout,
    find_layout,
    skipped_note,
    title_of,
)
from nannoolal_thermo.files.molecules import open_smiles
from nannoolal_thermo.files.records import MAX_CELL, ReadOptions, Record, Sheet, check_size
from nannoolal_thermo.files.splitting import PHRASES, SPACES, split_records
from nannoolal_thermo.files.text import TextFile

_DELIMITERS = ("\t", ";", ",", "|", SPACES)
# A one-column file has no delimiter, so that the commas of an InChI do not split it.
_UNDIVIDED = "\x1f"


def open_delimited(
    text: TextFile, fields: Sequence[Field], options: ReadOptions, is_smiles_list: bool = False
) -> Sheet:
    """Find the table. A SMILES list is read as one unless it shows another layout."""
    start = list(islice((line for line in text.lines() if line[1].strip()), 2 * HEADER_SEARCH_ROWS))
    delimiters = (options.delimiter,) if options.delimiter else _DELIMITERS
    for number, line in start:
        if len(line) > MAX_CELL:
            check_size(Record(number, max((line.split(d) for d in delimiters), key=len)), text.path)
    readings = {delimiter: list(split_records(start, delimiter)) for delimiter in delimiters}
    marked = [records for d, records in readings.items() if d != SPACES or len(readings) == 1]
    if SPACES in readings and any(field.identifies for field in fields):
        readings[PHRASES] = list(split_records(start, PHRASES))
    layout = find_layout(readings, fields, options)
    if layout is None:
        if is_smiles_list:
            return open_smiles(text)
        widest = max(marked, key=lambda records: sum(len(record.cells) for record in records))
        raise EstimationError(f"{text.path}: {missing_header(widest, fields, options)}")
    text.notes += skipped_note(readings, layout)
    if is_smiles_list and _is_structure_then_name(layout):
        return open_smiles(text, layout.first_line)
    return replace(_sheet(text, layout), title=title_of(readings, layout))


def _is_structure_then_name(layout: Layout) -> bool:
    is_spaced = layout.delimiter in (SPACES, PHRASES) or layout.width == 1
    is_pair = layout.delimiter == "\t" and layout.width == 2
    return layout.header is None and layout.key_column == 0 and (is_spaced or is_pair)


def _sheet(text: TextFile, layout: Layout) -> Sheet:
    headers, header = layout.headers, layout.header
    first = header.line + "".join(header.cells).count("\n") + 1 if header else layout.first_line
    delimiter = layout.delimiter if len(headers) > 1 else _UNDIVIDED

    def records() -> Iterator[Record]:
        lines = (line for line in text.lines() if line[0] >= first)
        return split_records(lines, delimiter, len(headers))

    if header is None:
        text.notes.append("there is no header")
    elif layout.key_column is not None:
        text.notes.append(f"line {header.line} is taken as the header")
    if delimiter in (SPACES, PHRASES):
        text.notes.append("cells are taken to be separated by spaces")
    return Sheet(headers, records, text.notes, delimiter)
