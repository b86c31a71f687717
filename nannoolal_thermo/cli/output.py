"""Printing a command's result."""

import json
import shutil
from collections.abc import Iterable
from typing import Any

from nannoolal_thermo.display.grid import Grid, as_bullets, as_text, printable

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
