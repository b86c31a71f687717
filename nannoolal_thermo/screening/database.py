"""What screening asks of chemicals' database, which is imported only on the first question."""

import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Self

if TYPE_CHECKING:
    from nannoolal_thermo.compounds.datasheet import LookedUp
    from nannoolal_thermo.compounds.resolver import Match


@dataclass(frozen=True)
class ChemicalsDatabase:
    """Names, CAS numbers and measured values. It pickles, and so travels to the workers.

    `own` has the user's compounds by name in lower case, which a worker could not know.
    `values` has known values by InChIKey, for any row of that compound.

    >>> ChemicalsDatabase().find("n-nonane").CAS
    '111-84-2'
    """

    own: Mapping[str, "Match"] = field(default_factory=dict, hash=False)
    values: Mapping[str, Mapping[str, Any]] = field(default_factory=dict, hash=False)

    @classmethod
    def with_own_compounds(cls) -> Self:
        """With the names that `add_compound` has given."""
        return cls(_resolver().own_compounds() if "thermo" in sys.modules else {})

    def load(self) -> None:
        """Read the names now, so that forked workers share them."""
        from nannoolal_thermo.compounds.name_index import full_index

        full_index()

    def meanings(self, text: str) -> Sequence["Match"]:
        """Every compound that a name or a CAS number may stand for."""
        own = self.own.get(text.casefold())
        return (own,) if own else _resolver().meanings(text)

    def find(self, text: str) -> "Match":
        """The one compound that it stands for; or EstimationError, with the nearest names."""
        resolver = _resolver()
        return resolver.resolve(text, resolver.COLUMN_OF_NAMES, own=self.own)

    def look_up(self, *arguments: Any) -> "LookedUp | None":
        """A row's measured values, as `compounds.look_up.look_up` gives them."""
        from nannoolal_thermo.compounds.look_up import look_up

        return look_up(*arguments)


def _resolver() -> Any:
    from nannoolal_thermo.compounds import resolver

    return resolver
