"""Solvents for liquid-liquid extraction, best first."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from nannoolal_thermo.activity.contact.parameters import load_parameters
from nannoolal_thermo.activity.models import ACTIVITY_MODELS
from nannoolal_thermo.compounds.lists import label
from nannoolal_thermo.equilibrium.partition import (
    Miscible,
    ionisation_note,
    partition,
    reaction_notes,
)
from nannoolal_thermo.equilibrium.solids.solute import checked_temperature
from nannoolal_thermo.equilibrium.solids.solvents import SolventName, component, read_solvent
from nannoolal_thermo.errors import EstimationError
from nannoolal_thermo.properties import T_STANDARD
from nannoolal_thermo.properties.conditions import within
from nannoolal_thermo.separations.ranking import Labelled, Ranking, labelled, ranked, with_ends
from nannoolal_thermo.storage import PathLike

_NUMBERS = [
    *with_ends("distribution", 0, 0),
    "distribution_molar",
    *with_ends("selectivity", 0, 0),
    *with_ends("stages", 0, 0),
    *with_ends("solvent_loss", 0, 0),
    *("density_difference", "Tb", "Tb_difference", "Tflash"),
]
_SLOW_SETTLING = 30.0  # kg/m3


def kremser_stages(factor: float, recovery: float) -> float:
    """Countercurrent equilibrium stages with fresh solvent, for an extraction factor K S / F.

    >>> kremser_stages(9.0, 0.9), kremser_stages(1.0, 0.75), kremser_stages(0.5, 0.9)
    (1.0..., 3.0, inf)
    """
    if factor <= recovery:
        return math.inf
    if abs(factor - 1) < 1e-9:
        return recovery / (1 - recovery)
    return math.log((1 - recovery / factor) / (1 - recovery)) / math.log(factor)


class Extraction:
    """A dilute solute that is to be taken out of its carrier."""

    def __init__(
        self,
        solute: str,
        carrier: SolventName,
        T: float,
        recovery: float,
        solvent_ratio: float,
        parameters: PathLike | None = None,
    ) -> None:
        self.T, self.recovery = (
            checked_temperature(T),
            within("recovery", recovery, (1e-6, 1 - 1e-9)),
        )
        self.solvent_ratio = within("solvent_ratio", solvent_ratio, (1e-3, 1e3))
        self.solute, self.carrier = component(solute), read_solvent(carrier)
        self._parameters = load_parameters(parameters)
        if self.solute.CAS in self.carrier.shares():
            raise EstimationError(f"{solute} is both the solute and in the carrier.")
        for one in (self.solute, *self.carrier.components):  # refuses what the model does not cover
            ACTIVITY_MODELS["auto"]([one.compound], [1.0], T_STANDARD, self._parameters)
        of_carrier = (
            note.replace("solvent", "carrier") for note in self.carrier.check_liquid(self.T)
        )
        self.notes = [*of_carrier, *ionisation_note(self.solute, [self.carrier])]

    def _row(self, name: SolventName) -> dict[str, Any]:
        solvent = read_solvent(name)
        notes, Tb = [*self.notes, *solvent.check_liquid(self.T)], solvent.constant("Tb")
        row = {
            "Tb": Tb,
            "Tb_difference": Tb - self.solute.constant("Tb"),
            "Tflash": solvent.constant("Tflash"),
        }
        try:
            found = partition(self.solute, [solvent, self.carrier], self.T, self._parameters)
        except Miscible as reason:
            return row | {"rank": (3,), "error": str(reason)}
        totals = found.masses.sum(axis=1)
        ws, carried = found.masses / totals[:, None], found.places(self.carrier)
        own = [i for i in found.places(solvent) if i not in carried] or found.places(solvent)
        taken_up, lost = ws[0, carried].sum(), ws[1, own].sum()
        K = math.exp(found.ln_ratio) * totals[1] / totals[0]
        sides = np.array([0.0, -1.0, 1.0])
        Ks = K * np.exp(found.margin * sides)
        doubt = math.hypot(found.margin, found.margins[0, carried].max())
        stages = [kremser_stages(one * self.solvent_ratio, self.recovery) for one in Ks.tolist()]
        extract, raffinate = 1e-3 * totals / found.volumes
        notes += ["the liquids settle slowly"] * bool(abs(extract - raffinate) < _SLOW_SETTLING)
        notes += ["the two nearly mix, so the split is in doubt"] * bool(min(taken_up, lost) > 0.2)
        return row | {
            "rank": (0, -K),
            **with_ends("distribution", *Ks),
            "distribution_molar": math.exp(found.ln_ratio),
            **with_ends(
                "selectivity", *K * ws[1, carried].sum() / taken_up * np.exp(doubt * sides)
            ),
            **with_ends("stages", *stages),
            **with_ends(
                "solvent_loss", *np.minimum(lost * np.exp(found.margins[1, own].max() * sides), 1.0)
            ),
            "density_difference": extract - raffinate,
            "notes": "; ".join(notes + reaction_notes(found.components)),
            "source": found.source,
        }

    def table(self, solvents: Labelled) -> Ranking:
        found = ranked(solvents, self._row, _NUMBERS, ["notes", "source"])
        title = (
            f"Extracting {label(self.solute.compound)} from {self.carrier.label} at {self.T:g} K"
        )
        found.attrs.update(title=title, recovery=self.recovery, solvent_ratio=self.solvent_ratio)
        return found


def rank_extractants(
    solute: str,
    carrier: SolventName = "water",
    T: float = T_STANDARD,
    solvents: Iterable[SolventName] | None = None,
    *,
    recovery: float = 0.99,
    solvent_ratio: float = 1.0,
    parameters: PathLike | None = None,
) -> Ranking:
    """Rank solvents for extracting a dilute solute, the highest distribution coefficient first.

    Parameters
    ----------
    solute : str
        An identifier, as for `flasher`.
    carrier : str or dict
        The liquid that it is in, as for `solubility`.
    T : float
        Temperature, K.
    solvents : list, optional
        Up to 500 identifiers or mixtures. The default is 55 common process solvents.
    recovery : float
        The share of the solute to be extracted, for which the stages are counted.
    solvent_ratio : float
        The mass of extract over that of raffinate, for the same.
    parameters : path, optional
        A file from ``nannoolal-thermo train-activity``, in place of the shipped one.

    Returns
    -------
    pandas.DataFrame
        A row for each ``solvent``. ``distribution`` is the solute's mass fraction in the extract
        over that in the raffinate, and ``selectivity`` is that over the carrier's own. ``stages``
        are countercurrent equilibrium stages, and infinite if the ratio is too low.
        ``solvent_loss`` is the solvent's mass fraction in the raffinate. Those four have a 90%
        interval in the columns that end in ``_low`` and ``_high``. ``distribution_molar`` is by
        mole fractions, ``density_difference`` is the extract's less the raffinate's in kg/m3, and
        ``Tb_difference`` is the solvent's ``Tb`` less the solute's. ``Tflash``, ``notes`` and
        ``source`` follow. Refused solvents, and then those that mix with the carrier, come last,
        with the reason in ``error``. The table's ``figure()`` draws it.

    Raises
    ------
    EstimationError
        If the solute, the carrier or a number is refused.

    Examples
    --------
    >>> table = rank_extractants("phenol", "water", solvents=["acetone", "hexane", "butyl acetate"])
    >>> list(table["solvent"])
    ['butyl acetate', 'hexane', 'acetone']
    >>> table["error"][2]
    'acetone and water mix in all proportions at 298.15 K.'
    """
    listed = labelled(solvents)
    return Extraction(solute, carrier, T, recovery, solvent_ratio, parameters).table(listed)
