"""What the user's points change: a pair's terms, and what a compound shares among its pairs.

That is an estimated vapour pressure, a crystal, and a solid's `SoluteTerms`. These are found first,
with all the compound's pairs together, and each pair's terms are then fitted around them.
"""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from nannoolal_thermo.activity.pairs.posterior import Posterior, Rows, posterior
from nannoolal_thermo.activity.pairs.regression import BLOCK, prior_root
from nannoolal_thermo.activity.pairs.terms import NODES, SHAPE, UNIT_SIZE, Pair, bells, design
from nannoolal_thermo.compounds.complete import CompleteCompound
from nannoolal_thermo.equilibrium.boiling_intervals import ln_Psat_margin
from nannoolal_thermo.equilibrium.own_mixtures.measured_pair import (
    MeasuredPair,
    both,
    has_estimated_Psat,
)
from nannoolal_thermo.equilibrium.own_mixtures.solute_terms import SoluteTerms
from nannoolal_thermo.equilibrium.own_mixtures.states import States, states_of
from nannoolal_thermo.equilibrium.solids.fusion import Solid
from nannoolal_thermo.properties import Z_90

SPREAD = 0.7  # of ln gamma at infinite dilution, over the model's half-width there
OWN_SHARE = 0.3  # of that, where a solid's `SoluteTerms` explain the rest
CRYSTAL_SPREAD = 0.4  # of ln(activity), besides what the crystal's own interval allows
WIDTH, FLOOR = 1.0, 0.008  # a half-width over the fit's own, and the least in ln gamma
_LATENT_SPREAD = 0.7  # of d ln Psat / d ln T, which is about 14
_WIDE_RANGE = 25.0  # K, over which points also give the slope of a vapour pressure
_LEAST_NARROWING = 0.25  # by others' measurements, so that one of the user's points still counts
_LEFT_OF_CRYSTAL = 0.1  # of its margin

Responses = dict[Hashable, np.ndarray]  # of ln gamma to each block's unit variables


class FittedPair(NamedTuple):
    """The terms to add, and the numbers of the measurements that were left out as outliers."""

    terms: Pair
    outliers: frozenset[int]


class FittedSolid(NamedTuple):
    """The crystal, and the values of the unknowns that the solid's pairs share."""

    solid: Solid
    terms: SoluteTerms
    values: np.ndarray


def _by_coefficients(pair: MeasuredPair, T: np.ndarray, xs: np.ndarray, by_T: bool) -> np.ndarray:
    """[row, liquid, compound, coefficient]."""
    by_order = design(np.tile(pair.sizes, (len(T), 1)), xs, np.ones((len(T), 1)))[..., 0, :]
    found = by_order[..., None] * bells(T, int(by_T))[:, None, None, None]
    return found.reshape(*xs.shape, BLOCK)


def _root(pair: MeasuredPair) -> np.ndarray:
    """From unit variables to coefficients. What others have measured narrows it, but by less."""
    models = pair.model, pair.model.without_pairs()
    margins = [one.ln_gamma_margins_at(320.0, np.eye(2)[::-1]).diagonal() for one in models]
    margins[0] = np.maximum(margins[0], _LEAST_NARROWING * margins[1])
    return SPREAD * np.exp(np.log(np.array(margins) * UNIT_SIZE / pair.sizes).mean()) * prior_root()


def _solve(
    rows: Sequence[tuple[int, States, Responses]],
) -> tuple[Posterior, dict[Hashable, slice]]:
    """For states with their pair's number; and where each block is among the unknowns."""
    sizes = {key: one.shape[-1] for *_, responses in rows for key, one in responses.items()}
    ends = np.cumsum(list(sizes.values())).tolist()
    places = {key: slice(end - sizes[key], end) for key, end in zip(sizes, ends, strict=True)}

    def rows_of(number: int, states: States, responses: Responses) -> Rows:
        own = np.r_[*(places[key] for key in responses)]
        response = np.concatenate(list(responses.values()), axis=-1)
        flat = response.reshape(len(response), -1, len(own))

        def linearised(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            residuals, rates = states.misfit(states.ln_gammas + response @ values[own])
            slopes = np.zeros((*residuals.shape, len(values)))
            slopes[..., own] = rates.reshape(*residuals.shape, -1) @ flat
            return residuals, slopes

        return Rows(linearised, [(number, one.number) for one in states.measurements])

    return posterior([rows_of(*one) for one in rows], ends[-1]), places


def _of_compound(states: States, side: int, terms: np.ndarray) -> np.ndarray:
    """The response of one compound's ln gamma alone, in every liquid, to [row, term]."""
    found = np.zeros((*states.xs.shape, terms.shape[1]))
    found[:, :, side] = terms[:, None]
    return found


def implied_pressures(pairs: Sequence[MeasuredPair]) -> dict[str, list[tuple[float, float]]]:
    """By CAS number, points of the estimated vapour pressures that the bubble points pin down."""
    seen: dict[str, tuple[CompleteCompound, list[float]]] = {}
    for pair in pairs:
        for compound in filter(has_estimated_Psat, pair.compounds):
            Ts = [one.T for one in pair.bubble_points if 0.95 * compound.require("Tc") > one.T]
            if Ts:
                seen.setdefault(compound.CAS, (compound, []))[1].extend(Ts)

    def terms(CAS: str, T: np.ndarray) -> np.ndarray:
        compound, Ts = seen[CAS]
        middle = float(np.mean(Ts))
        level = np.full(len(T), ln_Psat_margin(compound, middle) / Z_90 + 1e-3)
        return np.column_stack(
            [level, _LATENT_SPREAD * (1 - middle / T) * (np.ptp(Ts) > _WIDE_RANGE)]
        )

    rows = []
    for number, pair in enumerate(pairs):
        sides = {one.CAS: side for side, one in enumerate(pair.compounds) if one.CAS in seen}
        for states in states_of(pair, [None, None]) if sides and pair.bubble_points else ():
            own = _by_coefficients(pair, states.T, states.xs, states.by_T) @ _root(pair)
            responses: Responses = {number: own}
            for CAS, side in sides.items() if states.kind == "boiling" else ():
                responses[CAS] = _of_compound(states, side, terms(CAS, states.T))
            rows.append((number, states, responses))
    if not rows:
        return {}
    (fit, places), found = _solve(rows), {}
    for CAS in (CAS for CAS in seen if CAS in places):
        (compound, Ts), own = seen[CAS], places[CAS]
        if fit.covariance[own.start, own.start] < 0.3:
            T = np.array([min(Ts), max(Ts)] if np.ptp(Ts) > _WIDE_RANGE else [np.mean(Ts)])
            P = compound.require_curve("Psat")(T) * np.exp(terms(CAS, T) @ fit.values[own])
            found[CAS] = list(zip(T.tolist(), P.tolist(), strict=True))
    return found


def fit_solid(smiles: str, pairs: Sequence[MeasuredPair]) -> FittedSolid:
    """From the pairs that have its solubilities."""
    sides = [pair.model.smiles.index(smiles) for pair in pairs]
    solid = pairs[0].solids[sides[0]]
    assert solid is not None
    Ts = [m.T for pair, k in zip(pairs, sides, strict=True) for m in pair.solubilities("solid", k)]
    T = float(np.mean(Ts))
    if solid.Tm_interval and solid.Tm < max(Ts) + 10:  # it was seen to be a solid
        solid = solid.moved_to(max(Ts) + 10, solid.enthalpy / solid.Tm, solid.capacity_ratio)
    spread, rows = math.hypot(solid.ln_margin(T) / Z_90, CRYSTAL_SPREAD * solid.narrowing), []
    solvents = [np.array(one.model.profiles[1 - k]) for one, k in zip(pairs, sides, strict=True)]
    solute = np.array(pairs[0].model.profiles[sides[0]])
    terms, solids = SoluteTerms(solute, solvents, pairs[0].parameters.energies), [None, None]
    for number, (pair, side) in enumerate(zip(pairs, sides, strict=True)):
        shared = solid.narrowing * terms.coefficients(solvents[number]).reshape(BLOCK, -1)
        for states in states_of(pair, [*solids[:side], solid, *solids[side + 1 :]]):
            by_terms = _by_coefficients(pair, states.T, states.xs, states.by_T)
            responses: Responses = {number: by_terms @ (OWN_SHARE * _root(pair))}
            responses["shared"] = by_terms @ shared
            if states.kind == f"solid {side}":
                responses["crystal"] = _of_compound(
                    states, side, np.full((len(states.T), 1), -spread)
                )
            rows.append((number, states, responses))
    fit, places = _solve(rows)
    before = solid.ln_activity(T)
    ln_activity = min(before + spread * fit.values[places["crystal"]].item(), before / 4)
    found = replace(solid.through(T, ln_activity), narrowing=_LEFT_OF_CRYSTAL, basis=Solid.OWN)
    return FittedSolid(found, terms, solid.narrowing * fit.values[places["shared"]])


def fit_pair(
    pair: MeasuredPair, solids: Mapping[int, Solid], given: np.ndarray
) -> FittedPair | None:
    """The terms on top of the model and of some `given` ones; None if no point bears on them."""
    rows, root = [], _root(pair)
    for states in states_of(pair, [solids.get(side) for side in (0, 1)]):
        by_terms = _by_coefficients(pair, states.T, states.xs, states.by_T)
        moved = states._replace(ln_gammas=states.ln_gammas + by_terms @ given.ravel())
        rows.append((0, moved, dict[Hashable, np.ndarray]({0: by_terms @ root})))
    if not rows:
        return None
    fit, _ = _solve(rows)
    Ts = np.concatenate([states.T for _, states, _ in rows if states.measurements])
    narrowing = _narrowing(pair, root @ fit.covariance @ root.T, np.quantile(Ts, [0.15, 0.5, 0.85]))
    coefficients = given + (root @ fit.values).reshape(SHAPE)
    terms = Pair(0, 1, coefficients, narrowing, (float(Ts.min()), float(Ts.max())))
    return FittedPair(terms, frozenset(one[1] for one in fit.outliers))  # type: ignore[index]


def _narrowing(pair: MeasuredPair, covariance: np.ndarray, Ts: np.ndarray) -> np.ndarray:
    """The half-widths after the fit over those before it, for each compound at the `NODES`."""
    phis = both(np.concatenate([NODES, 1 - NODES]))
    xs = phis / pair.sizes / (phis / pair.sizes).sum(axis=1, keepdims=True)
    own = np.arange(len(xs)), np.repeat([0, 1], len(NODES))
    rates = _by_coefficients(pair, Ts, np.tile(xs, (len(Ts), 1, 1)), False)[:, *own]
    after = np.hypot(WIDTH * Z_90 * np.sqrt(((rates @ covariance) * rates).sum(axis=-1)), FLOOR)
    before = np.array([pair.model.ln_gamma_margins_at(T, xs)[own] for T in Ts.tolist()])
    return np.minimum((after / before).mean(axis=0), 1.0).reshape(2, -1)
