"""PC-SAFT's kij for FeOs, fitted to our best knowledge of each pair."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np
from scipy.interpolate import PchipInterpolator

from nannoolal_thermo.compounds.complete import CompleteCompound
from nannoolal_thermo.equilibrium.binary.light_pairs import BubblePoints
from nannoolal_thermo.equilibrium.binary.liquid_grid import FRACTIONS, LOGITS
from nannoolal_thermo.equilibrium.binary.liquid_pairs import KnownLiquid
from nannoolal_thermo.equilibrium.binary.regression import best_kij, least_kij
from nannoolal_thermo.errors import EstimationError, warn_caller
from nannoolal_thermo.extras import import_extra
from nannoolal_thermo.phases.routes import is_light
from nannoolal_thermo.progress import with_progress
from nannoolal_thermo.properties.curves import Floats

MOST_FOR_PAIRS = 40
_KIJS = np.linspace(-0.25, 0.25, 11)
_CROSS_SHARES = (0.9, 1.15, 1.4)  # of the one compound's energy; FeOs takes a half
_GOOD_ENOUGH = 0.02  # about 6% in pressure
_SOLVED = np.r_[0, np.flatnonzero(np.abs(LOGITS) < 7)[::2], len(LOGITS) - 1]


def binary_records(compounds: Mapping[str, CompleteCompound], records: Sequence[Any]) -> list[Any]:
    """One for each pair. What cannot be fitted has none, with a warning."""
    feos, found = import_extra("feos", "feos", "Fitting PC-SAFT"), []
    if len(records) > MOST_FOR_PAIRS:
        warn_caller(f"kij is fitted for up to {MOST_FOR_PAIRS} compounds, so all of these are 0.")
        return []
    pairs = list(combinations(zip(compounds.items(), records, strict=True), 2))
    for ((i, first), one), ((j, second), other) in with_progress(pairs, "pair"):
        try:
            fitted = _fitted((first, second), [one, other])
        except (EstimationError, RuntimeError) as error:
            warn_caller(f"The kij of {i} with {j} is 0, which is rough: {error}")
        else:
            found.append(feos.BinaryRecord(one.identifier, other.identifier, **fitted))
    return found


def _cross_bonds(records: list[Any]) -> list[dict[str, Any]]:
    """Stronger bonds to try, between a compound that associates and one that only joins in."""
    sites = [site for one in records for site in one.to_dict().get("association_sites", ())]
    sites.sort(key=lambda site: site["epsilon_k_ab"])
    if len(sites) < 2 or sites[0]["epsilon_k_ab"] or not (energy := sites[1]["epsilon_k_ab"]):
        return []
    kappa = (sites[0]["kappa_ab"] * sites[1]["kappa_ab"]) ** 0.5
    bonds = ({"epsilon_k_ab": share * energy, "kappa_ab": kappa} for share in _CROSS_SHARES)
    return [{"association_sites": [bond]} for bond in bonds]


def _fitted(pair: Sequence[CompleteCompound], records: list[Any]) -> dict[str, Any]:
    feos, si = (import_extra(name, "feos", "Fitting PC-SAFT") for name in ("feos", "si_units"))

    def ln_phis_of(kij: float, **bond: Any) -> Callable[..., Floats]:
        eos = feos.EquationOfState.pcsaft(feos.Parameters.new_binary(records, k_ij=kij, **bond))
        return lambda T, P, xs, root="liquid": feos.State(
            eos,
            temperature=T * si.KELVIN,
            pressure=P * si.PASCAL,
            composition=np.array(xs),
            density_initialization=root,
        ).ln_phi()

    if any(map(is_light, pair)):
        points, order = BubblePoints(pair, None), np.argsort([one.require("Tc") for one in pair])

        def cost(kij: float) -> float:
            ln_phis, total = ln_phis_of(kij), 0.0
            for T, P, *phases in points.states:
                xs, ys = np.array(phases)[:, order]
                total += np.log(np.exp(ln_phis(T, P, xs) - ln_phis(T, P, ys, "vapor")) @ xs) ** 2
            return total

        return {"k_ij": least_kij(cost, 2 * _KIJS)}
    known = KnownLiquid(pair, None)

    def ln_gammas(kij: float, **bond: Any) -> Floats:
        ln_phis, found = ln_phis_of(kij, **bond), []
        for T, P in zip(known.T, 2 * known.Psat.max(axis=0).ravel() + 1e5, strict=True):
            values = np.array([ln_phis(T, P, xs) for xs in FRACTIONS.T[_SOLVED]])
            values -= values[-1, 0], values[0, 1]
            found.append(PchipInterpolator(LOGITS[_SOLVED], values)(LOGITS))
        return np.transpose(found, (2, 0, 1))

    best: dict[str, float] = {}
    least = np.inf
    for bond in ({}, *_cross_bonds(records)):
        if least > _GOOD_ENOUGH:
            kij, misfit = best_kij(
                partial(ln_gammas, **bond), known.Psat, known.liquid, known.Psat, _KIJS
            )
            best, least = ({"k_ij": kij, **bond}, misfit) if misfit < least else (best, least)
    return best
