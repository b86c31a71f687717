"""The result of `add_mixture_data`."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from html import escape

import pandas as pd

from nannoolal_thermo.compounds.mixture_data import KINDS
from nannoolal_thermo.equilibrium.own_mixtures.comparison import Predictions
from nannoolal_thermo.equilibrium.own_mixtures.flags import Flag
from nannoolal_thermo.equilibrium.own_mixtures.measured_pair import MeasuredPair
from nannoolal_thermo.equilibrium.pictured import Pictured

ABSOLUTE = ("y1", "HE")  # the errors of the other quantities are relative
_COLUMNS = ["kind", "T", "x1", "quantity", "measured", "before", "after", "flag"]


@dataclass(frozen=True, repr=False)
class MixtureFit(Pictured):
    """How a pair's points agree with the product, without your mixture data and with them.

    Attributes
    ----------
    names : tuple of str
        The two compounds. Fractions are the first one's.
    flags : tuple of str
        What looks wrong in the points. Each was also given as a warning.
    notes : tuple of str
        How a table was read, and what was changed besides the pair's terms.
    table : pandas.DataFrame
        A row for each measured number of the pair: its ``kind``, ``T``, ``x1`` and ``quantity``;
        its value as ``measured``, ``before`` and ``after``; ``error_before`` and ``error_after``,
        which are relative but for y1 and HE; and any ``flag``.
    summary : pandas.DataFrame
        For each quantity, its number of points and their median absolute errors.
    source : str
        The models, as the flasher now has them.

    Examples
    --------
    >>> import nannoolal_thermo as nt
    >>> with nt.registered():
    ...     fit = nt.add_mixture_data(["anisole", "heptane"], HE=[(298.15, 0.5, 1200.0)])
    >>> round(fit.table["after"].item(), -2)
    1200.0
    """

    FIGURE = "mixture fit as figure"

    names: tuple[str, str]
    notes: tuple[str, ...]
    before: Predictions = field(compare=False)
    after: Predictions = field(compare=False)
    _pair: MeasuredPair
    _flags: tuple[Flag, ...]

    @property
    def flags(self) -> tuple[str, ...]:
        return tuple(one.text for one in self._flags)

    @property
    def source(self) -> str:
        return self.after.solver.source

    @cached_property
    def _table(self) -> pd.DataFrame:
        rows = []
        for one in self._pair.measurements:
            named = dict(zip(KINDS[one.kind].columns, one.values, strict=True))
            T, x = named.pop("T"), named.pop("x1", math.nan)
            beside = self._pair.saturated_with(one) if one.kind == "solubility" else ("", one.side)
            found = (
                model.of_point(one.kind, one.values, beside) for model in (self.before, self.after)
            )
            flag = "; ".join(flag.word for flag in self._flags if one.number in flag.numbers)
            for (name, value), *predicted in zip(named.items(), *found, strict=True):
                name = "gamma2_infinite" if name == "gamma_infinite" and one.side else name
                rows += [(one.kind, T, x, name, value, *predicted, flag)] * (value is not None)
        table = pd.DataFrame(rows, columns=_COLUMNS)
        scale = table["measured"].where(~table["quantity"].isin(ABSOLUTE), 1.0)
        for when in ("before", "after"):
            table.insert(
                table.shape[1] - 1, f"error_{when}", (table[when] - table["measured"]) / scale
            )
        return table

    @property
    def table(self) -> pd.DataFrame:
        return self._table.copy()

    @property
    def summary(self) -> pd.DataFrame:
        errors = self._table[["error_before", "error_after"]].abs().fillna(math.inf)
        groups = errors.groupby(self._table["quantity"], sort=False)
        return groups.median().assign(points=groups.size())

    def _lines(self) -> list[str]:
        return [
            f"Your points of {self.names[0]} (1) with {self.names[1]}",
            *self.notes,
            *self.flags,
        ]

    def __repr__(self) -> str:
        table = self._table.to_string(index=False, na_rep="", float_format="{:.5g}".format)
        title, *rest = self._lines()
        return "\n".join([title, table, *rest])

    def _repr_html_(self) -> str:
        title, *rest = (f"<p>{escape(line)}</p>" for line in self._lines())
        table = self._table.to_html(index=False, na_rep="", float_format="{:.5g}".format)
        return "".join([title, table, *rest])
