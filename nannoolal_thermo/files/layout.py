"""Where the table starts among a file's first rows, and what parts its cells."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from nannoolal_thermo.files.content import Finding, examine, findings, text_at
from nannoolal_thermo.files.headers import Field, header_score, header_texts, match_header
from nannoolal_thermo.files.quantities import is_blank, is_number
from nannoolal_thermo.files.records import ReadOptions, Record, is_empty
from nannoolal_thermo.files.splitting import PHRASES, SPACES

HEADER_SEARCH_ROWS = 50

Readings = Mapping[str, Sequence[Record]]  # a file's first records, under each delimiter


class Layout(NamedTuple):
    """A table's delimiter, its header if it has one, its first line and its width.

    `key_column` is where the cells that identify the rows were found, if no header names them.
    """

    delimiter: str
    header: Record | None
    first_line: int
    width: int
    key_column: int | None = None

    @property
    def headers(self) -> list[str]:
        return header_texts(self.header.cells) if self.header else [""] * self.width


class _Merit(NamedTuple):
    """How well a row serves as the header; the first items count most."""

    above_data: bool
    clearly_marked: bool  # spaces also part a title's words, so a real delimiter comes first
    exact_fields: int
    named_fields: int
    fits_rows_below: bool
    earliness: int


def find_layout(readings: Readings, fields: Sequence[Field], options: ReadOptions) -> Layout | None:
    """The table, by its header if the cells below bear that out, or else by its content."""
    options = options.without_column_numbers()
    keys = [field for field in fields if field.identifies]
    if not keys:
        return by_header(readings, fields, options)
    chosen = [field for field in keys if options.header_for(field.name) is not None]
    headed = by_header(readings, fields, options, (chosen or keys)[0])
    if chosen or (headed and _is_borne_out(headed, readings, keys[0], options)):
        return headed and _with_whole_phrases(headed, readings, (chosen or keys)[0], options)
    found = _by_content(readings, keys)
    if headed and headed.header and found and found.header is None:
        # Rows of another shape show that the "header" was a note which mentions a column's name.
        found = None if headed.width == found.width and headed.delimiter != SPACES else found
    marked = {d: records for d, records in readings.items() if d != SPACES or len(readings) == 1}
    others = (by_header(marked, fields, options, key) for key in keys[1:])
    return found or headed or next(filter(None, others), None)


def skipped_note(readings: Readings, layout: Layout) -> list[str]:
    """A note of the lines above the table, if there are any."""
    above = [row for row in readings[layout.delimiter] if row.line < layout.first_line]
    if not above:
        return []
    first, last = above[0].line, above[-1].line
    lines = f"line {first} is" if first == last else f"lines {first} to {last} are"
    start = " ".join(filter(None, header_texts(above[0].cells)))[:60]
    return [f"{lines} skipped, as notes above the table (starting {start!r})"]


def title_of(readings: Readings, layout: Layout) -> str:
    """The text of those lines."""
    above = (row for row in readings[layout.delimiter] if row.line < layout.first_line)
    return "\n".join((layout.delimiter or " ").join(header_texts(row.cells)) for row in above)


def by_header(
    readings: Readings, fields: Sequence[Field], options: ReadOptions, key: Field | None = None
) -> Layout | None:
    """The row that best names the required fields, and `key` with them."""
    fields = [replace(field, required=True) if field == key else field for field in fields]
    best = max(_header_rows(readings, fields, options), key=lambda one: one[0], default=None)
    return best[1] if best else None


def _is_data(record: Record, delimiter: str, fields: Sequence[Field]) -> bool:
    """Among words only the first is tried, as a title's "CO" or "NO" would pass for data."""
    cells = header_texts(record.cells[:1] if delimiter == SPACES else record.cells)
    tests = [f.recognise for f in fields if f.recognise and not f.is_phrase]
    return any(test(cell) for test in tests for cell in cells if cell)


def _header_rows(
    readings: Readings, fields: Sequence[Field], options: ReadOptions
) -> Iterator[tuple[_Merit, Layout]]:
    """Each way of reading one of the first rows as the header."""
    readings = {d: records for d, records in readings.items() if d != PHRASES}
    first_data = min(
        next((row.line for row in records if _is_data(row, delimiter, fields)), math.inf)
        for delimiter, records in readings.items()
    )
    for delimiter, records in readings.items():
        for position, record in enumerate(records[:HEADER_SEARCH_ROWS]):
            if (score := header_score(record, fields, options)) is None:
                continue
            width, below = len(record.cells), records[position + 1 :]
            marked = delimiter != SPACES
            # With spaces, a row's last cell may be several words.
            fitting = sum(len(r.cells) == width if marked else len(r.cells) >= width for r in below)
            fits = width > 1 and 2 * fitting >= len(below)
            above, exact = record.line <= first_data, score[0] > 0
            # Below data, a header would hide the rows above it, so it must be beyond doubt.
            if (above and (marked or fits)) or (marked and exact and fits):
                merit = _Merit(above, marked and (exact or fits), *score, fits, -record.line)
                yield merit, Layout(delimiter, record, record.line, width)


def _hits(layout: Layout, readings: Readings, key: Field, options: ReadOptions) -> list[int]:
    """The lines below the header on which the column headed as `key` holds one."""
    below = [row for row in readings[layout.delimiter] if row.line > layout.first_line]
    columns = [
        index
        for index, header in enumerate(layout.headers)
        if header == options.header_for(key.name) or match_header(key, index, header)
    ]
    return sorted({below[row].line for i in columns for row in examine(below, key, i).rows})


def _is_borne_out(layout: Layout, readings: Readings, key: Field, options: ReadOptions) -> bool:
    """Whether the cells below it agree; between spaces, a note's words can pass for a header."""
    lines = _hits(layout, readings, key, options)
    if layout.delimiter != SPACES or not lines:
        return bool(lines)
    between = [row for row in readings[SPACES] if layout.first_line < row.line < lines[0]]
    return all(len(row.cells) >= layout.width for row in between)


def _with_whole_phrases(
    layout: Layout, readings: Readings, key: Field, options: ReadOptions
) -> Layout:
    """Between spaces, a name of two words would push the cells after it along."""
    if layout.delimiter != SPACES or PHRASES not in readings:
        return layout
    other = layout._replace(delimiter=PHRASES)
    merits = [
        (
            len(_hits(one, readings, key, options)),
            sum(len(r.cells) == one.width for r in readings[d] if r.line > one.first_line),
        )
        for d, one in ((SPACES, layout), (PHRASES, other))
    ]
    return other if merits[1] > merits[0] else layout


def _by_content(readings: Readings, keys: Sequence[Field]) -> Layout | None:
    """The reading and the column in which most cells identify their rows."""
    n_rows = max(map(len, readings.values()))
    found: list[tuple[str, Finding]] = []
    for key in keys:
        found += [
            (delimiter, finding)
            for delimiter, records in readings.items()
            # The first word of "ethyl acetate" is a name too.
            if not (key.is_phrase and delimiter == SPACES)
            for finding in findings(records, key)
        ]
        if any(finding.is_clear(n_rows) for _, finding in found):
            break

    def merit(candidate: tuple[str, Finding]) -> tuple[int, bool, int]:
        delimiter, finding = candidate
        lengths = Counter(len(readings[delimiter][row].cells) for row in finding.rows)
        return len(finding.rows), delimiter not in (SPACES, PHRASES), max(lengths.values())

    if not found:
        return None
    delimiter, finding = max(found, key=merit)
    return _Block(readings, delimiter, finding, keys).layout()


class _Block:
    """The rows that were recognised, and what the rows above them are: data, header or notes."""

    def __init__(
        self, readings: Readings, delimiter: str, finding: Finding, keys: Sequence[Field]
    ) -> None:
        self.delimiter, self.finding, self.keys = delimiter, finding, keys
        self.records = readings[delimiter]
        self.words = {row.line: row for row in readings.get(SPACES, ())}
        rows = [self.records[row] for row in finding.rows]
        lengths = [len(row.cells) for row in rows]
        if delimiter == SPACES:  # the last cell takes the words that are left
            self.width = min((n for n in lengths if n > finding.column + 1), default=lengths[0])
        elif finding.field.is_phrase:  # a longer row may be a name with the delimiter in it
            self.width = Counter(lengths).most_common(1)[0][0]
        else:
            self.width = max(lengths)
        self.least_filled = min(*map(_filled, rows), self.width)
        self.numeric = [i for i in range(self.width) if _holds_numbers(rows[1:] or rows, i)]

    def layout(self) -> Layout:
        first = self.finding.rows[0]
        for record in reversed(self.records[: first + 1]):
            if header := self._naming_a_key(record):
                return self._headed(header)._replace(key_column=None)
        # A header such as "Alcohol" is a name too.
        is_in_doubt = self.finding.field.is_phrase and len(self.finding.rows) > 2
        if is_in_doubt and self._labels_numbers(self.records[first]):
            return self._headed(self.records[first])
        while first and self._is_data(self.records[first - 1], self.records[first]):
            first -= 1
        if first and (header := self._as_header(self.records[first - 1], self.records[first])):
            return self._headed(header)
        line = self.records[first].line
        return Layout(self.delimiter, None, line, self.width, self.finding.column)

    def _headed(self, header: Record) -> Layout:
        return Layout(self.delimiter, header, header.line, len(header.cells), self.finding.column)

    def _spellings(self, record: Record) -> list[Record]:
        """The row as it may be meant if it is the header: "Component Weight %" has two cells."""
        if self.delimiter not in (SPACES, PHRASES):
            is_wide = len(record.cells) > self.finding.column
            return [record] if is_wide and 2 * _filled(record) > self.least_filled else []
        forms = [record, self.words.get(record.line, record)]
        words, last = forms[1].cells, self.width - 1
        if last and len(words) == self.width + 1 and not words[-1].isalpha():
            forms.append(record._replace(cells=[*words[:last], " ".join(words[last:])]))
        return [form for form in forms if len(form.cells) == self.width]

    def _naming_a_key(self, record: Record) -> Record | None:
        for form in self._spellings(record):
            cells = header_texts(form.cells)
            if any(is_number(text_at(form, index)) for index in self.numeric):
                continue
            for key, (index, cell) in ((k, c) for k in self.keys for c in enumerate(cells)):
                if (column := match_header(key, index, cell)) and column.rank < len(key.keys):
                    return form
        return None

    def _labels_numbers(self, record: Record) -> bool:
        cells = [text_at(record, index) for index in self.numeric]
        return bool(cells) and not any(is_blank(cell) or not _has_words(cell) for cell in cells)

    def _is_data(self, record: Record, below: Record) -> bool:
        """Whether a row above the first recognised one is only a row that cannot be read."""
        field, text = self.finding.field, text_at(record, self.finding.column)
        if field.resembles and field.resembles(text):
            return True
        is_spaced = self.delimiter in (SPACES, PHRASES)
        is_shaped = len(record.cells) == self.width or not is_spaced
        if not is_shaped or _filled(record) < self.least_filled or text.startswith("#"):
            return False
        if self.numeric:
            return any(is_number(text_at(record, index)) for index in self.numeric)
        return field.is_phrase and record.line + 1 == below.line

    def _as_header(self, record: Record, below: Record) -> Record | None:
        form = next(iter(self._spellings(record)), None)
        if form is None or any(map(is_number, header_texts(form.cells))):
            return None
        text = text_at(form, self.finding.column)
        if self.width > 1 and self.delimiter not in (SPACES, PHRASES):
            return form if _filled(form) > 1 else None
        is_label = self.width > 1 or (len(text.split()) == 1 and not self.finding.field.is_phrase)
        return form if is_label and form.line + 1 == below.line and text[:1] != "#" else None


def _filled(record: Record) -> int:
    return sum(not is_empty(cell) for cell in record.cells)


def _has_words(text: str) -> bool:
    return text[:1].isalpha() or text[:1] in "%#"


def _holds_numbers(rows: Sequence[Record], column: int) -> bool:
    cells = [text for row in rows if not is_blank(text := text_at(row, column))]
    return 2 * sum(map(is_number, cells)) > len(cells)
