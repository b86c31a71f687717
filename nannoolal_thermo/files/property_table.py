"""Constants, curve coefficients and binary parameters as one table, with a number to a row."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from string import ascii_uppercase
from typing import NamedTuple

from nannoolal_thermo.compounds.complete import CompleteCompound
from nannoolal_thermo.compounds.curves.dippr import fit_correlation
from nannoolal_thermo.compounds.lists import refusing
from nannoolal_thermo.equilibrium.binary.equations import EQUATIONS
from nannoolal_thermo.equilibrium.binary.pairs import STORED, Range, pair_parameters
from nannoolal_thermo.equilibrium.binary.simulator_forms import UNITS
from nannoolal_thermo.errors import EstimationError
from nannoolal_thermo.properties import CONSTANT_UNITS, CURVE_UNITS

FORMAT_VERSION = 1
_CONSTANT_UNITS = CONSTANT_UNITS | {"Zc": "", "S0": "J/mol/K"}


class Row(NamedTuple):
    """`low` and `high` are a constant's 90% interval; `fit_error` is the worst relative one."""

    compound: str
    CAS: str
    other_compound: str = ""
    property: str = ""
    coefficient: str = ""
    value: float | None = None
    unit: str = ""
    low: float | None = None
    high: float | None = None
    origin: str = "missing"
    method: str = ""
    equation: str = ""
    Tmin: float | None = None
    Tmax: float | None = None
    fit_error: float | None = None
    note: str = ""
    format_version: int = FORMAT_VERSION


def property_rows(
    compounds: Mapping[str, CompleteCompound], models: Sequence[str], T: Range | None
) -> list[Row]:
    """Each compound's rows, then each pair's. What is missing has a row that says why."""
    rows: list[Row] = []
    for name, compound in compounds.items():
        with refusing(name, "the table"):
            compound.require("Tc")
        blank = Row(name, compound.CAS)
        mass = blank._replace(property="MW", value=compound.MW, unit="g/mol", note=compound.smiles)
        rows.append(mass._replace(origin="stored", method="formula"))
        for key, unit in _CONSTANT_UNITS.items():
            rows.append(_constant(compound, blank._replace(property=key, unit=unit)))
        for key, unit in CURVE_UNITS.items():
            rows += _curve(compound, blank._replace(property=key, unit=unit))
    for (i, first), (j, second) in combinations(compounds.items(), 2):
        for model in models:
            rows += _pair((first, second), Row(i, first.CAS, j, model), T)
    return rows


def _constant(compound: CompleteCompound, row: Row) -> Row:
    try:
        compound.require(row.property)
    except EstimationError as error:
        return row._replace(note=str(error))
    found = compound.constant(row.property)
    assert found is not None
    low, high = found.interval or (None, None)
    row = row._replace(origin=found.origin, method=found.method, note=found.note)
    return row._replace(value=found.value, low=low, high=high)


def _curve(compound: CompleteCompound, row: Row) -> Iterator[Row]:
    try:
        curve, fit = compound.require_curve(row.property), fit_correlation(compound, row.property)
    except EstimationError as error:
        yield row._replace(note=str(error))
        return
    notes = [curve.note]
    middle = (fit.Tmin + fit.Tmax) / 2
    if interval := curve.interval(middle):
        notes.append("at {:.0f} K, 90% in {:.4g} to {:.4g}".format(middle, *interval))
    if fit.Tmin < curve.Tmin - 1 or fit.Tmax > curve.Tmax + 1:
        notes.append(f"extrapolated outside {curve.Tmin:.0f} to {curve.Tmax:.0f} K")
    row = row._replace(
        origin=curve.origin, method=curve.method, note="; ".join(filter(None, notes))
    )
    row = row._replace(equation=fit.equation, Tmin=fit.Tmin, Tmax=fit.Tmax, fit_error=fit.error)
    for letter, value in zip(ascii_uppercase, fit.coefficients, strict=False):
        yield row._replace(coefficient=letter, value=value)


def _pair(pair: Sequence[CompleteCompound], row: Row, T: Range | None) -> Iterator[Row]:
    try:
        found = pair_parameters(pair, row.property, T, for_simulators=True)
    except EstimationError as error:
        yield row._replace(note=str(error))
        return
    origin = "stored" if found["source"] == STORED else "estimated"
    row = row._replace(
        origin=origin,
        method=found["source"],
        equation=found["equation"],
        note="; ".join(filter(None, [found["note"], f"vapour: {found['vapour']}"])),
    )
    if not math.isnan(found["max_error"]):
        row = row._replace(Tmin=found["Tmin"], Tmax=found["Tmax"], fit_error=found["max_error"])
    others = (name for name in found if name.startswith(("aspen_", "dwsim_", "chemsep_", "V")))
    for column in (*EQUATIONS[row.property].columns, *others):
        yield row._replace(coefficient=column, value=found[column], unit=UNITS.get(column, ""))
