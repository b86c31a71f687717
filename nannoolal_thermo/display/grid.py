"""Tables of text, set out for a terminal or as HTML."""

import math
import re
import textwrap
from collections.abc import Collection, Iterable, Sequence
from html import escape
from itertools import zip_longest
from typing import NamedTuple

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_GAP = "  "
_NARROWEST_LAST_COLUMN = 28


class Grid(NamedTuple):
    """A table. The columns whose indices are in `numeric` are aligned right."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: Collection[int] = ()

    def without_empty_columns(self) -> "Grid":
        kept = [i for i in range(len(self.header)) if any(row[i] for row in self.rows)]
        return Grid(
            self.title,
            [self.header[i] for i in kept],
            [[row[i] for i in kept] for row in self.rows],
            [new for new, old in enumerate(kept) if old in self.numeric],
        )


def rounded(value: float | None, figures: int = 4) -> str:
    """A number to so many significant figures, with an exponent only if very large or small.

    >>> [rounded(value) for value in (351.44, 61480.2, 0.5, 1.2e-7, None)]
    ['351.4', '61480', '0.5000', '1.200e-07', '-']
    """
    if value is None or not math.isfinite(value):
        return "-"
    if value == 0:
        return "0"
    text = f"{value:.{figures - 1}e}"
    exponent = int(text.partition("e")[2])
    return f"{value:.{max(figures - 1 - exponent, 0)}f}" if -4 < exponent < 6 else text


def printable(text: str) -> str:
    """Text with no control characters, which a terminal would obey and XML forbids."""
    return _CONTROL.sub(" ", text)


def as_text(grid: Grid, width: int = 100) -> str:
    """The table in aligned columns. Only the last column is wrapped to fit `width`."""
    rows = [[printable(cell) for cell in row] for row in (grid.header, *grid.rows)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    room = width - sum(widths[:-1]) - len(_GAP) * (len(widths) - 1)
    widths[-1] = min(widths[-1], max(room, _NARROWEST_LAST_COLUMN))
    rows.insert(1, ["-" * size for size in widths])
    lines = [printable(grid.title)] if grid.title else []
    for *cells, last in rows:
        wrapped = textwrap.wrap(last, max(widths[-1], 1)) or [""]
        for start, end in zip_longest([cells], wrapped):
            line = zip([*(start or [""] * len(cells)), end], widths, strict=True)
            padded = (
                cell.rjust(size) if i in grid.numeric else cell.ljust(size)
                for i, (cell, size) in enumerate(line)
            )
            lines.append(_GAP.join(padded).rstrip())
    return "\n".join(lines)


def as_bullets(title: str, items: Iterable[str], width: int = 100) -> str:
    """A titled list; empty if there are no items."""
    lines = [
        textwrap.fill(printable(item), width, initial_indent="- ", subsequent_indent="  ")
        for item in items
    ]
    return "\n".join([title, *lines]) if lines else ""


def as_html(grid: Grid) -> str:
    """The table as HTML, with every cell escaped."""
    styles = [
        f"padding:2px 8px;text-align:{'right' if i in grid.numeric else 'left'}"
        + (";white-space:nowrap" if i < len(grid.header) - 1 else "")
        for i in range(len(grid.header))
    ]

    def row(cells: Sequence[str], tag: str) -> str:
        inner = "".join(
            f'<{tag} style="{style}">{escape(cell)}</{tag}>'
            for cell, style in zip(cells, styles, strict=True)
        )
        return f"<tr>{inner}</tr>"

    caption = f'<caption style="text-align:left">{escape(grid.title)}</caption>' * bool(grid.title)
    body = "".join(row(cells, "td") for cells in grid.rows)
    return (
        f'<table style="border-collapse:collapse;color:inherit">{caption}'
        f"<thead>{row(grid.header, 'th')}</thead><tbody>{body}</tbody></table>"
    )
