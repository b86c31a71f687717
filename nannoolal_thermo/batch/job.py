"""What is to be estimated for every row, and the estimating of one chunk."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any, NamedTuple, Self

import numpy as np

from nannoolal_thermo.estimation import tabulate

Columns = dict[str, Any]
NO_STRUCTURE = "there is no structure in this row"


class Entry(NamedTuple):
    """One row's input. A row that has an `error` already is not estimated."""

    structure: Any
    known: Mapping[str, Any] | None = None
    error: str | None = None


def is_text_column(name: str) -> bool:
    """Whether a result column holds text; the others hold floats."""
    return name in {"warnings", "error"} or name.endswith("_source")


def unique_names(theirs: Sequence[str], ours: Iterable[str], suffixes: Sequence[str]) -> list[str]:
    """The user's column names, changed only where blank, repeated or the name of a result.

    >>> unique_names(["id", "Tb", "", "id"], ["Tb"], ["_input"] * 4)
    ['id', 'Tb_input', 'column_3', 'id_2']
    """
    results = set(ours)
    taken = results | set(theirs)
    names: dict[str, None] = {}
    for number, (name, suffix) in enumerate(zip(theirs, suffixes, strict=True), 1):
        if not name or name in results or name in names:
            stem = name + suffix if name in results else name or f"column_{number}"
            name, copy = stem, 1
            while name in taken:
                copy += 1
                name = f"{stem}_{copy}"
            taken.add(name)
        names[name] = None
    return list(names)


@dataclass(frozen=True)
class Job:
    """The settings that all rows share. It pickles, and so travels to the workers."""

    method: str
    temperatures: tuple[float, ...]
    calibration: str | None

    @classmethod
    def create(
        cls,
        method: str = "auto",
        temperatures: float | Iterable[float] = (),
        calibration: str | os.PathLike[str] | None = None,
    ) -> Self:
        listed: Any = [temperatures] if isinstance(temperatures, Real | str) else temperatures
        # Absolute, because an executor's workers may have another working folder.
        path = None if calibration is None else os.path.abspath(calibration)
        return cls(method, tuple(dict.fromkeys(listed)), path)

    def column_names(self) -> list[str]:
        """Also refuses bad settings, and loads the tables before any worker is forked."""
        return list(self._tabulate([Entry("CCCCO")]))

    def __call__(self, entries: Sequence[Entry]) -> Columns:
        try:
            return self._tabulate(entries)
        except Exception as error:  # noqa: BLE001  Even a fault of ours must cost only its row.
            if len(entries) == 1:
                reason = f"unexpected {type(error).__name__}: {error}"
                return self._tabulate([Entry("", error=reason)])
            middle = len(entries) // 2
            return join_columns([self(entries[:middle]), self(entries[middle:])])

    def _tabulate(self, entries: Sequence[Entry]) -> Columns:
        columns = tabulate(
            ["" if entry.error else entry.structure for entry in entries],
            self.method,
            [None if entry.error else entry.known or None for entry in entries],
            self.temperatures,
            self.calibration,
        )
        reasons = zip(entries, columns["error"], strict=True)
        return {**columns, "error": [entry.error or reason for entry, reason in reasons]}


def join_columns(chunks: Sequence[Columns]) -> Columns:
    """The columns of several chunks, end to end."""
    return {
        name: [cell for chunk in chunks for cell in chunk[name]]
        if is_text_column(name)
        else np.concatenate([np.asarray(chunk[name], dtype=float) for chunk in chunks])
        for name in chunks[0]
    }
