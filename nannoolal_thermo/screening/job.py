"""What is to be estimated for every row, and the estimating of one chunk."""

import math
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any, Self

from nannoolal_thermo.compounds.datasheet import LookedUp, Wanted, wanted_values
from nannoolal_thermo.errors import EstimationError
from nannoolal_thermo.properties import DERIVED, PROPERTIES, T_STANDARD, chosen_properties
from nannoolal_thermo.properties.curves import positive_array
from nannoolal_thermo.pure.estimation import tabulate
from nannoolal_thermo.screening.columns import (
    MATCH_COLUMNS,
    PARENT_COLUMN,
    Columns,
    empty_column,
    join_columns,
    result_names,
    value_column,
)
from nannoolal_thermo.screening.database import ChemicalsDatabase
from nannoolal_thermo.screening.identification import Entry, identify
from nannoolal_thermo.structure.identity import describe
from nannoolal_thermo.structure.parents import PARENT_ADVICE, is_salt


@dataclass(frozen=True)
class Job:
    """The settings that all rows share. It pickles, and so travels to the workers.

    `properties` is None for all that the method has. `shows_matches` adds the columns that say
    which compound each name or number gave.
    """

    method: str
    temperatures: tuple[float, ...]
    calibration: str | None
    properties: tuple[str, ...] | None
    parent: bool
    lookup: bool
    database: ChemicalsDatabase
    shows_matches: bool = False

    @classmethod
    def create(
        cls,
        method: str,
        temperatures: float | Iterable[float],
        calibration: str | os.PathLike[str] | None,
        properties: str | Iterable[str] | None,
        parent: bool,
        lookup: bool,
        database: ChemicalsDatabase,
    ) -> Self:
        """Refuses bad settings, and loads the tables before any worker is forked."""
        listed: Any = [temperatures] if isinstance(temperatures, Real | str) else temperatures
        T = positive_array("temperature", "K", list(listed))[0].reshape(-1).tolist()
        chosen = None if properties is None else chosen_properties(properties)
        if not T and any(PROPERTIES[name].is_curve for name in chosen or ()):
            T = [T_STANDARD]
        # Absolute, because an executor's workers may have another working folder.
        path = None if calibration is None else os.path.abspath(calibration)
        job = cls(method, tuple(dict.fromkeys(T)), path, chosen, parent, lookup, database)
        job._tabulate([Entry("CCCCO")])
        if method != "auto" and not lookup and (lacking := set(chosen or ()) & set(DERIVED)):
            raise EstimationError(
                f"The {method} method does not give {', '.join(sorted(lacking))}; auto does."
            )
        return job

    @cached_property
    def _wanted(self) -> tuple[Wanted, Wanted]:
        """The values before the `error` column, and those after it."""
        if self.properties is not None:
            return wanted_values(self.temperatures, self.properties), []
        # The primary properties keep their places, for programs that count columns.
        primary = [name for name in PROPERTIES if name not in DERIVED]
        derived = DERIVED if self.method == "auto" or self.lookup else ()
        return wanted_values(self.temperatures, primary), wanted_values(self.temperatures, derived)

    @cached_property
    def column_names(self) -> list[str]:
        first, last = (result_names(w, self.method == "auto", self.lookup) for w in self._wanted)
        shown = [*MATCH_COLUMNS] * self.shows_matches + [PARENT_COLUMN] * self.parent
        return [*shown, "MW", *first, "warnings", "error", *last]

    def __call__(self, entries: Sequence[Entry]) -> Columns:
        try:
            return self._tabulate(entries)
        except Exception as error:  # noqa: BLE001  Even a fault of ours must cost only its row.
            if len(entries) == 1:
                reason = f"unexpected {type(error).__name__}: {error}"
                return self._tabulate([Entry("", error=reason)])
            middle = len(entries) // 2
            return join_columns([self(entries[:middle]), self(entries[middle:])])

    def _with_own_values(self, entry: Entry) -> Entry:
        """The row's own come first."""
        try:
            values = self.database.values.get(describe(entry.structure).InChI_key)
        except EstimationError:
            return entry
        return entry._replace(known={**values, **(entry.known or {})}) if values else entry

    def _tabulate(self, entries: Sequence[Entry]) -> Columns:
        entries = [
            identify(entry, self.database, self.parent)
            if entry.name or entry.CAS or self.parent
            else entry
            for entry in entries
        ]
        entries = list(map(self._with_own_values, entries)) if self.database.values else entries
        columns = tabulate(
            ["" if entry.error else entry.structure for entry in entries],
            self.method,
            [None if entry.error else entry.known or None for entry in entries],
            self.temperatures,
            self.calibration,
            self.properties,
        )
        for column, field in MATCH_COLUMNS.items() if self.shows_matches else ():
            columns[column] = [entry.match and getattr(entry.match, field) for entry in entries]
        columns[PARENT_COLUMN] = [entry.parent for entry in entries]
        columns = {
            name: columns[name] if name in columns else empty_column(name, len(entries))
            for name in self.column_names
        }
        if self.lookup:
            self._put_measured_first(columns, entries)
        self._add_remarks(columns, entries)
        return columns

    def _add_remarks(self, columns: Columns, entries: Sequence[Entry]) -> None:
        errors, warnings = columns["error"], columns["warnings"]
        for row, entry in enumerate(entries):
            if entry.error:
                errors[row] = entry.error
            elif errors[row] and not self.parent and is_salt(entry.structure):
                errors[row] += f" {PARENT_ADVICE}"
            remarks = entry.warnings
            if entry.match and not self.shows_matches:
                name, smiles = entry.match.name, entry.match.smiles
                remarks = (f"The row has no structure, and is taken as {name}, {smiles}.", *remarks)
            if remarks:
                warnings[row] = " ".join((*remarks, warnings[row])).rstrip()

    def _put_measured_first(self, columns: Columns, entries: Sequence[Entry]) -> None:
        wanted = [*self._wanted[0], *self._wanted[1]]
        for row, entry in enumerate(entries):
            if entry.error:
                continue
            CAS = entry.match.CAS if entry.match and not entry.parent else None
            known = entry.known or {}
            try:
                found = self.database.look_up(
                    entry.structure, CAS, known, wanted, self.method, self.calibration
                )
            except EstimationError as error:
                columns["error"][row] = columns["error"][row] or str(error)
                continue
            if found:
                _write_row(columns, row, found)
            else:
                self._mark_as_estimated(columns, row, entry, wanted)

    def _mark_as_estimated(self, columns: Columns, row: int, entry: Entry, wanted: Wanted) -> None:
        for name, T in wanted:
            column = value_column(name, T)
            sources = columns[f"{column}_source"]
            if name in (entry.known or ()) and not columns["error"][row]:
                sources[row] = "given"
            elif not math.isnan(columns[column][row]):
                sources[row] = f"estimated: {sources[row] or self.method}"


def _write_row(columns: Columns, row: int, found: LookedUp) -> None:
    columns["MW"][row], columns["error"][row] = found.MW, None
    columns["warnings"][row] = " ".join(found.warnings)
    for value in found.values:
        column = value_column(value.name, value.T)
        columns[column][row] = math.nan if value.value is None else value.value
        columns[f"{column}_source"][row] = None if value.value is None else value.provenance
        if f"{column}_low" in columns:
            low, high = value.interval or (math.nan, math.nan)
            columns[f"{column}_low"][row], columns[f"{column}_high"][row] = low, high
