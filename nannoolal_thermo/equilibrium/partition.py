"""How a dilute solute is shared between two liquids that are saturated with each other."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from nannoolal_thermo.activity.contact import ContactModel
from nannoolal_thermo.activity.contact.parameters import load_parameters
from nannoolal_thermo.compounds.lists import label
from nannoolal_thermo.equilibrium.liquids import saturated_liquids
from nannoolal_thermo.equilibrium.solids.solute import checked_temperature
from nannoolal_thermo.equilibrium.solids.solvents import (
    Component,
    Solvent,
    SolventName,
    component,
    read_solvent,
)
from nannoolal_thermo.errors import EstimationError, warn_caller
from nannoolal_thermo.properties import T_STANDARD
from nannoolal_thermo.properties.sourced_value import SourcedValue
from nannoolal_thermo.storage import PathLike
from nannoolal_thermo.structure.speciation import labile_groups, reacting_pairs

_IONISING = ("acid", "strong acid", "base")
_OF_THREE = 0.8  # in ln K: what held-out tie lines need beyond the intervals of the pairs


class Miscible(EstimationError):
    """Two solvents are one liquid in all proportions."""


class Partition(NamedTuple):
    """Arrays have a row for each liquid, and a column for each of the `components`.

    The solute is the first of those, and is infinitely dilute.
    """

    components: list[Component]
    xs: np.ndarray
    ln_ratio: float  # of the solute's mole fractions, the first liquid's over the second's
    margins: np.ndarray  # half the 90% interval of each ln gamma
    volumes: np.ndarray  # m3/mol, taken as additive
    source: str

    @property
    def margin(self) -> float:
        """That of `ln_ratio`."""
        return math.hypot(*self.margins[:, 0], _OF_THREE)

    @property
    def masses(self) -> np.ndarray:
        """Grams of each compound in a mole of each liquid."""
        return self.xs * [one.compound.MW for one in self.components]

    def places(self, solvent: Solvent) -> list[int]:
        return [i for i, one in enumerate(self.components) if one.CAS in solvent.shares()]


@lru_cache(maxsize=1024)
def _saturated(
    smiles: tuple[str, ...], feeds: tuple[tuple[float, ...], ...], T: float, parameters: Any
) -> np.ndarray:
    """The liquids, with a first column for a solute. They are the same for every solute."""
    model = ContactModel.from_smiles(smiles, T=T, parameters=parameters)
    xs = saturated_liquids(model, T, *np.array(feeds))
    return np.column_stack([np.zeros(len(xs)), xs])


def partition(solute: Component, pair: Sequence[Solvent], T: float, parameters: Any) -> Partition:
    """Raises `Miscible` unless the two solvents form two liquids."""
    by_CAS = {one.CAS: one for solvent in pair for one in solvent.components}
    if solute.CAS in by_CAS:
        raise EstimationError(f"{label(solute.compound)} is both the solute and a solvent.")
    components = [solute, *by_CAS.values()]
    feeds = tuple(tuple(one.shares().get(CAS, 0.0) for CAS in by_CAS) for one in pair)
    smiles, parameters = tuple(one.smiles for one in components), load_parameters(parameters)
    xs = _saturated(smiles[1:], feeds, T, parameters)
    names = f"{pair[0].label} and {pair[1].label}"
    if len(xs) == 1:
        raise Miscible(f"{names} mix in all proportions at {T:g} K.")
    if len(xs) > 2:
        raise EstimationError(f"{names} form {len(xs)} liquids at {T:g} K.")
    labels = [label(one.compound) for one in components]
    model = ContactModel.from_smiles(smiles, T=T, parameters=parameters, labels=labels)
    ln_gammas = model.ln_gammas_at(T, xs)[:, 0]
    volumes = xs[:, 1:] @ [one.liquid_volume(T) for one in components[1:]]
    margins = model.ln_gamma_margins_at(T, xs)
    return Partition(components, xs, ln_gammas[1] - ln_gammas[0], margins, volumes, model.source)


def ionisation_note(solute: Component, pair: Sequence[Solvent]) -> list[str]:
    """That the values are the neutral form's, if there is water in which the solute ionises."""
    groups = labile_groups(solute.smiles)
    has_water = any(one.smiles == "O" for solvent in pair for one in solvent.components)
    if not (has_water and (found := [groups[kind] for kind in _IONISING if kind in groups])):
        return []
    return [f"the value is the neutral form's; where the {found[0]} ionises, more stays in water"]


def reaction_notes(components: Sequence[Component]) -> list[str]:
    """Each pair that reacts."""
    names = [label(one.compound) for one in components]
    return [
        f"{names[i]} and {names[j]} {outcome}, which the values ignore"
        for (i, j), outcome in reacting_pairs([one.smiles for one in components]).items()
    ]


def partition_coefficient(
    solute: str,
    solvents: Sequence[SolventName] = ("1-octanol", "water"),
    T: float = T_STANDARD,
    *,
    parameters: PathLike | None = None,
) -> SourcedValue:
    """A dilute solute's molarity in one saturated liquid over that in the other.

    Parameters
    ----------
    solute : str
        An identifier, as for `flasher`.
    solvents : list
        Two solvents, as for `solubility`. The ratio is the first one's over the second's.
    T : float
        Temperature, K.
    parameters : path, optional
        A file from ``nannoolal-thermo train-activity``, in place of the shipped one.

    Returns
    -------
    float
        The ratio, not its logarithm. It also has a 90% ``interval`` and a ``source``.

    Raises
    ------
    EstimationError
        For an unknown name, a salt, or solvents that mix in all proportions.

    Warns
    -----
    EstimationWarning
        If a solvent is frozen or boils, or two of the compounds react.

    Examples
    --------
    >>> ratio = partition_coefficient("benzene", ["1-octanol", "water"])
    >>> round(math.log10(ratio)), ratio.interval[0] < ratio < ratio.interval[1]
    (2, True)
    """
    T = checked_temperature(T)
    if isinstance(solvents, str) or not isinstance(solvents, Sequence) or len(solvents) != 2:
        raise EstimationError(f'Give two solvents, as in ["1-octanol", "water"], not {solvents!r}.')
    dissolved, pair = component(solute), list(map(read_solvent, solvents))
    notes = [f"{one.label}: {note}" for one in pair for note in one.check_liquid(T)]
    found = partition(dissolved, pair, T, parameters)
    if np.isnan(found.volumes).any():
        raise EstimationError("A molarity needs each solvent's density, and one is not known.")
    for note in notes + reaction_notes(found.components):
        warn_caller(note)
    ratio, factor = (
        math.exp(found.ln_ratio) * found.volumes[1] / found.volumes[0],
        math.exp(found.margin),
    )
    parts = ["infinite dilution in the two saturated liquids", found.source]
    source = "; ".join(parts + ionisation_note(dissolved, pair))
    return SourcedValue(ratio, (float(ratio / factor), float(ratio * factor)), source)
