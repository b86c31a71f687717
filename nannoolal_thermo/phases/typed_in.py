"""thermo's own models, with binary parameters from the user's table."""

from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any

import thermo

from nannoolal_thermo._moved import known_to_json
from nannoolal_thermo.compounds.complete import CompleteCompound, complete_compound
from nannoolal_thermo.compounds.lists import label
from nannoolal_thermo.errors import EstimationError

TABLE_MODELS = ("NRTL", "UNIQUAC", "Wilson")


@known_to_json
class DiluteUNIQUAC(thermo.UNIQUAC):
    """thermo's, which would divide by a mole fraction of zero."""

    __slots__ = ()

    def to_T_xs(self, T: float, xs: Sequence[float]) -> Any:
        return super().to_T_xs(T, [max(x, 1e-13) for x in xs])


class BinaryTable:
    """The rows for some compounds, each way round. Rows for other compounds are ignored."""

    def __init__(
        self, rows: Sequence[Mapping[str, Any]], compounds: list[CompleteCompound]
    ) -> None:
        self.rows: dict[tuple[str, str], dict[str, Any]] = {}
        wanted = {one.CAS for one in compounds}
        for row in rows:
            i, j = (row.get(f"CAS{side}") or complete_compound(row[side]).CAS for side in "ij")
            if i == j or (i, j) in self.rows:
                raise EstimationError(
                    f"The table has {row['i']} with {row['j']} twice, or with itself."
                )
            if {i, j} <= wanted:
                self.rows[i, j] = dict(row)
                self.rows[j, i] = {_mirrored(name): value for name, value in row.items()}

    def has(self, compound: CompleteCompound) -> bool:
        return any(CAS == compound.CAS for CAS, _ in self.rows)

    @property
    def has_real_vapour(self) -> bool:
        """Whether any row goes with one."""
        vapours = (str(row.get("vapour", "ideal")) for row in self.rows.values())
        return any(not one.casefold().startswith("ideal") for one in vapours)

    def matrix(self, compounds: list[CompleteCompound], name: str) -> list[list[float]]:
        """Of one column. A missing pair is refused, since zeros would pass for an answer."""
        for one, other in combinations(compounds, 2):
            if one.CAS != other.CAS and (one.CAS, other.CAS) not in self.rows:
                raise EstimationError(
                    f"The table has no row for {label(one)} with {label(other)}. binary_parameters "
                    "gives one for every pair."
                )
        return [
            [self.rows.get((i.CAS, j.CAS), {}).get(name, 0.0) for j in compounds] for i in compounds
        ]

    def _sizes(self, compounds: list[CompleteCompound], name: str) -> list[float]:
        found = []
        for compound, row in zip(compounds, self.matrix(compounds, name), strict=True):
            values = {
                value for value, j in zip(row, compounds, strict=True) if j.CAS != compound.CAS
            }
            if values and not 0 < max(values) <= 1.001 * min(values):
                raise EstimationError(
                    f"{label(compound)} needs one {name[0]} above 0 in all of its rows."
                )
            found.append(max(values, default=1.0))
        return found

    def excess_model(self, compounds: list[CompleteCompound], model: str) -> Any:
        """One of the `TABLE_MODELS`."""
        a, b = (self.matrix(compounds, name) for name in ("aij", "bij"))
        state = {"T": 298.15, "xs": [1 / len(compounds)] * len(compounds)}
        if model == "NRTL":
            return thermo.NRTL(
                tau_as=a, tau_bs=b, alpha_cs=self.matrix(compounds, "alpha"), **state
            )
        if model == "Wilson":
            return thermo.Wilson(lambda_as=a, lambda_bs=b, **state)
        rs, qs = (self._sizes(compounds, name) for name in ("ri", "qi"))
        return DiluteUNIQUAC(rs=rs, qs=qs, tau_as=a, tau_bs=b, **state)


def _mirrored(name: str) -> str:
    is_ordered = name[0] in "abrq" and name != "alpha"
    return name.translate(str.maketrans("ij", "ji")) if is_ordered else name
