"""A command's result and its warnings, on the console and in files."""

import json
import math
import shutil
import textwrap
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from nannoolal_thermo.display.grid import Grid, as_bullets, as_text, printable
from nannoolal_thermo.errors import EstimationWarning
from nannoolal_thermo.storage import atomic_write

if TYPE_CHECKING:
    import pandas as pd

FORMAT_VERSION = 1


def print_json(result: dict[str, Any]) -> None:
    print(json.dumps({"format_version": FORMAT_VERSION} | result, indent=2, allow_nan=False))


def print_report(heading: Iterable[str], grids: Iterable[Grid], warnings: Iterable[str]) -> None:
    width = shutil.get_terminal_size((120, 24)).columns
    parts = [
        "\n".join(map(printable, heading)),
        *(as_text(grid, width) for grid in grids if grid.rows),
        as_bullets("Warnings", warnings, width),
    ]
    print("\n\n".join(filter(None, parts)))


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """A list that holds the text of each of our warnings, once the block has ended."""
    notes: list[str] = []
    with warnings.catch_warnings(record=True, action="ignore") as caught:
        warnings.simplefilter("always", EstimationWarning)
        yield notes
    notes += dict.fromkeys(str(warning.message) for warning in caught or ())


def wrapped_source(source: str) -> list[str]:
    return textwrap.wrap(f"Model: {source.rstrip('.')}.", 100)


def records(table: "pd.DataFrame") -> list[dict[Any, Any]]:
    """Its rows, with None for what is missing or not finite."""
    table = table.replace([math.inf, -math.inf], math.nan)
    return table.astype(object).where(table.notna(), None).to_dict("records")


def write_table(table: "pd.DataFrame", path: str) -> None:
    """In the format that the file's ending names."""
    from nannoolal_thermo.files.writers import format_of

    types = tuple(float if kind == "float64" else str for kind in table.dtypes)
    writer, rows = format_of(Path(path))(tuple(table.columns), types), records(table)
    with atomic_write(path) as stream, writer.open(stream) as append:
        append(writer.encode([[row[name] for row in rows] for name in table.columns]))


def write_picture(result: Any, path: str | None) -> None:
    """Of a result that draws itself, if a file is named."""
    if path:
        content = result.picture(Path(path).suffix.lower().removeprefix("."))
        with atomic_write(path) as stream:
            stream.write(content)
