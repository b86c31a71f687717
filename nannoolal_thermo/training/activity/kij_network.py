"""Fitting the network that predicts kij, and the widths of its intervals."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from nannoolal_thermo.activity.contact import ContactModel
from nannoolal_thermo.activity.contact.parameters import ContactParameters
from nannoolal_thermo.phases.cubic_mixture import kij_terms
from nannoolal_thermo.phases.fluid_fit import with_reference
from nannoolal_thermo.phases.interactions import (
    MIDDLE,
    N_IMPLIED,
    members,
    pair_features,
    width_design,
)
from nannoolal_thermo.training.activity.descent import optax
from nannoolal_thermo.training.activity.objective import jax, jnp
from nannoolal_thermo.training.activity.vapours import SIDES, as_isomers, fluid_of
from nannoolal_thermo.training.intervals import Misses, fit_coefficients

MEMBERS, WIDTH, PAIRS = 6, 48, 256  # the last are drawn for each step
LEARNING_RATE, DECAY, NOISE = 1e-2, 0.05, 0.02
_PRESSED_WEIGHT = 4.0  # of the systems that the equation of state is meant for
_UNFITTED_WIDTHS = np.array([-2.0, 0.3, 0.0, 0.0, 0.0, 0.0, 0.5])
# A measured pair's own coefficients spread by these shares of the network's half-width. Then the
# standard error in ln P, how many rows a system is worth, and the power of the narrowing.
_OWN_SPREADS, _OWN_ERROR, _OWN_WORTH, _OWN_POWER = np.array([0.6, 0.6, 0.4]), 0.03, 6.0, 0.3

Weights = Mapping[str, np.ndarray]


class Pairs:
    """Rows of `implied_kijs`, with each system's features under one activity model."""

    def __init__(self, rows: pd.DataFrame, parameters: ContactParameters) -> None:
        self.rows = rows
        named = as_isomers(rows)[list(SIDES)]
        self.index, pairs = pd.factorize(named.apply(lambda two: " ".join(sorted(two)), axis=1))
        self.features = np.array([_features(pair.split(), parameters) for pair in pairs])
        Tcs = [[fluid_of(smiles)["Tc"] for smiles in named[side]] for side in SIDES]
        self.terms = kij_terms(rows["T"].to_numpy(), MIDDLE * np.max(Tcs, axis=0)).T
        self.shares = rows["weight"].to_numpy() / np.bincount(self.index)[self.index]

    def misses(self, weights: Weights) -> Misses:
        """Errors in ln P or ln H, to first order."""
        each, sensitivity = members(weights, self.features), self.rows["sensitivity"].to_numpy()
        kijs = (each.mean(axis=0)[self.index] * self.terms).sum(axis=1)
        errors = sensitivity * (kijs - self.rows["kij"].to_numpy())
        design = width_design(self.features, each)[self.index]
        return Misses(errors, self.shares / self.shares.sum(), [(design, sensitivity)], 0.0, 10.0)

    def own_terms(self, weights: Weights) -> dict[str, np.ndarray]:
        """For each measured system: corrections to its kij's coefficients, which are shrunk
        towards zero; the share of its interval that is left; and its range of temperatures."""
        errors, each = self.misses(weights).errors, members(weights, self.features)
        widths = np.exp(width_design(self.features, each) @ weights["widths"])
        rates, Ts = self.terms * self.rows[["sensitivity"]].to_numpy(), self.rows["T"].to_numpy()
        names, found = [], []
        for system, places in self.rows.groupby("system").indices.items():
            places = places[self.rows["weight"].to_numpy()[places] == 1]
            if not len(places):
                continue
            spreads = widths[self.index[places[0]]] * _OWN_SPREADS
            slopes, units = rates[places] * spreads / _OWN_ERROR, np.zeros(3)
            for _ in range(8):
                left = errors[places] / _OWN_ERROR + slopes @ units
                weighted = slopes.T * 4 / (4 + left**2) / (1 + (len(places) - 1) / _OWN_WORTH)
                covariance = np.linalg.inv(np.eye(3) + weighted @ slopes)
                units = -covariance @ weighted @ errors[places] / _OWN_ERROR
            names.append(system)
            narrowing = covariance[0, 0] ** (_OWN_POWER / 2)
            found.append([*spreads * units, narrowing, Ts[places].min(), Ts[places].max()])
        text = np.frombuffer("\n".join(names).encode(), np.uint8)
        return {"systems": text, "own": np.array(found, np.float32).reshape(-1, 6)}


def _features(names: list[str], parameters: ContactParameters) -> np.ndarray:
    names.sort(key=lambda smiles: (fluid_of(smiles)["Tc"], smiles))
    model = ContactModel.from_smiles(names, parameters=parameters)
    references = map(parameters.reference, model.smiles)
    return pair_features(list(map(with_reference, map(fluid_of, names), references)), model)[1, 0]


def fit_network(pairs: Pairs, n_steps: int) -> dict[str, np.ndarray]:
    """The members' weights, by gradient descent on one row of each of some systems at a time."""
    rng, rows, n = np.random.default_rng(0), pairs.rows, pairs.features.shape[1]
    direct = np.zeros((MEMBERS, N_IMPLIED, 3))
    direct[:, :, 0] = 0.06
    start = {
        "input": rng.normal(0, 0.6 * n**-0.5, (MEMBERS, n, WIDTH)),
        "input_bias": np.zeros((MEMBERS, 1, WIDTH)),
        "hidden": rng.normal(0, WIDTH**-0.5, (MEMBERS, WIDTH, WIDTH)),
        "hidden_bias": np.zeros((MEMBERS, 1, WIDTH)),
        "output": np.zeros((MEMBERS, WIDTH, 3)),
        "direct": direct,
    }
    columns = pairs.features[pairs.index], pairs.terms, rows["kij"], rows["sensitivity"]
    features, terms, kijs, sensitivities = (jnp.asarray(np.float32(one)) for one in columns)
    chances = pairs.shares * np.where(rows["is_pressed"], _PRESSED_WEIGHT, 1.0)
    schedule = optax.linear_schedule(LEARNING_RATE, 0.0, n_steps)
    optimiser = optax.adamw(schedule, weight_decay=DECAY, mask={k: k != "direct" for k in start})

    def loss(weights: Any, chosen: Any, noise: Any) -> Any:
        found = members(weights, features[chosen] + noise, jnp)
        errors = sensitivities[chosen] * ((found * terms[chosen]).sum(axis=-1) - kijs[chosen])
        cost = 0.3 * jnp.log1p(jnp.sqrt(errors**2 + 0.015**2) / 0.3)
        # Most systems span too few temperatures to fix a slope, and fewer still a bend.
        return cost.mean() + ((found**2).mean(axis=(0, 1)) @ np.array([0.0, 0.1, 0.5]))

    @jax.jit
    def step(weights: Any, state: Any, chosen: Any, noise: Any) -> Any:
        updates, state = optimiser.update(jax.grad(loss)(weights, chosen, noise), state, weights)
        return optax.apply_updates(weights, updates), state

    weights = jax.tree.map(np.float32, start)
    state = optimiser.init(weights)
    for chosen in rng.choice(len(rows), (n_steps, MEMBERS, PAIRS), p=chances / chances.sum()):
        noise = NOISE * rng.standard_normal((PAIRS, n), np.float32)
        weights, state = step(weights, state, chosen, noise)
    return {name: np.asarray(values) for name, values in weights.items()}


def fit_widths(samples: list[Misses]) -> np.ndarray:
    """The coefficients of `width_design`."""
    if not samples:
        return _UNFITTED_WIDTHS
    bounds = [(-6, 2), (0, 1), *[(-0.5, 2)] * 5]
    return fit_coefficients(samples, _UNFITTED_WIDTHS, bounds, np.array([0, 0, *[0.05] * 5]))
