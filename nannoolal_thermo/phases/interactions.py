"""kij(T) of the equation of state, predicted for any pair.

The activity model implies a kij at a liquid's low pressure. A small network takes that, with both
compounds' constants and surfaces, and gives the kij that fits measurements at any pressure. A
measured pair has corrections of its own.
"""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from nannoolal_thermo.activity.contact import ContactModel
from nannoolal_thermo.activity.contact.parameters import ContactParameters
from nannoolal_thermo.phases.cubic_mixture import EquationOfState
from nannoolal_thermo.phases.fluids import Fluid
from nannoolal_thermo.properties import R

N_IMPLIED = 4  # the first features are implied values of kij
MIDDLE = 0.65  # of the higher Tc, where `kij_terms` is centred
_PROBED = (0.55, 0.75)  # of the same, where the activity model is asked
_ATTRACTION = 0.53  # I(eta) of a typical liquid, as in Michelsen's MHV1 rule


def no_interactions(fluids: list[Fluid]) -> np.ndarray:
    """The `interactions` of an `EquationOfState` with kij = 0, and a last matrix of widths."""
    Tcs = np.array([fluid["Tc"] for fluid in fluids])
    found = np.zeros((5, len(fluids), len(fluids)))
    found[0] = MIDDLE * np.maximum.outer(Tcs, Tcs)
    return found


def _implied(
    plain: EquationOfState, model: ContactModel, solvent: int, T: float
) -> tuple[np.ndarray, ...]:
    """Each compound's kij with a solvent, from its Henry constant and from GE at equal moles.

    Then that GE/RT and ln gamma at infinite dilution themselves.
    """
    pure, identity = plain.pure, np.eye(model.N)
    now, x = pure.at(T)[0], identity[solvent]
    P, halves = float(np.exp(now.ln_fugacity[solvent])), (identity + x) / 2
    ln_gammas = model.ln_gammas_at(T, np.vstack([halves, x]))
    dilute, excess = ln_gammas[-1], (ln_gammas[:-1] * halves).sum(axis=1)
    attractions, bs = plain.attractions(T) / (R * T), pure.bs
    state = plain.state(T, P, x, "liquid")
    gaps = dilute + now.ln_fugacity - np.log(P) - state.ln_phis
    by_henry = gaps * bs[solvent] / (-2 * state.root.a * attractions[solvent])
    b = halves @ bs
    alphas = ((halves @ attractions) * halves).sum(axis=1) / b
    own = _ATTRACTION * (halves @ (attractions.diagonal() / bs) - alphas)
    own += halves @ np.log(bs) - np.log(b)
    return by_henry, (excess - own) * 2 * b / (_ATTRACTION * attractions[solvent]), excess, dilute


def pair_features(fluids: list[Fluid], model: ContactModel) -> np.ndarray:
    """The network's inputs: [solvent, solute, feature]. A pair's solvent has the higher Tc."""
    plain, model = EquationOfState(fluids, no_interactions(fluids).tolist()), model.without_pairs()
    Tcs, bs, profiles = plain.pure.Tcs, plain.pure.bs, np.array(model.profiles)
    contacts = profiles[:, :-1]
    surfaces = np.sqrt(contacts / contacts.sum(axis=1, keepdims=True))
    shares = [fluid["polar_share"] for fluid in fluids]
    own = np.column_stack([np.log(Tcs / 450), np.log(bs / 7e-5) / 2, shares, surfaces])
    rows = []
    for j, Tc in enumerate(Tcs.tolist()):
        implied = np.array([_implied(plain, model, j, share * Tc) for share in _PROBED])
        kijs = np.tanh(implied[:, :2].reshape(N_IMPLIED, -1) / 0.6) * 0.6
        activities = np.arcsinh(implied[:, 2:].reshape(4, -1)) / 2
        ln_a = plain.pure.at(MIDDLE * Tc)[0].ln_a
        cohesion = np.maximum(ln_a / 2 - np.log(bs) - 9.9, -2.5)
        both = np.column_stack([own, cohesion])
        apart = np.abs(both - both[j])[:, [0, 1, 2, -1]]
        unlike = np.linalg.norm(surfaces - surfaces[j], axis=1)
        beside = np.broadcast_to(both[j], both.shape)
        rows.append(np.column_stack([3 * kijs.T, activities.T, both, beside, apart, unlike]))
    return np.array(rows)


def members(weights: Mapping[str, Any], features: Any, xp: Any = np) -> Any:
    """Each member's coefficients of the `kij_terms`: [member, pair, term]."""
    first = xp.tanh(features @ weights["input"] + weights["input_bias"])
    second = xp.tanh(first @ weights["hidden"] + weights["hidden_bias"])
    learned = 0.1 * (first + second) @ weights["output"]
    # Two compounds that are alike in size, Tc and surface have no kij.
    apart = xp.tanh(4 * (features[..., -1:] + features[..., -5:-4] + features[..., -4:-3]))
    return apart * learned + features[..., :N_IMPLIED] @ weights["direct"]


def width_design(features: np.ndarray, found: np.ndarray) -> np.ndarray:
    """What the logarithm of a kij's 90% half-width is linear in; `found` is from `members`."""
    spread = found[..., 0].std(axis=0)
    return np.column_stack([np.ones_like(spread), np.log(spread + 0.002), features[:, -5:]])


def measured_pairs(
    names: list[str], weights: Mapping[str, np.ndarray]
) -> dict[tuple[int, int], np.ndarray]:
    """By their places: corrections to kij's three coefficients, the share of its interval that is
    left, and the coldest and hottest measurement."""
    places = _places(weights["systems"].tobytes())
    named = {(i, j): f"{a} {b}" for i, a in enumerate(names) for j, b in enumerate(names) if a < b}
    return {two: weights["own"][places[key]] for two, key in named.items() if key in places}


@lru_cache(maxsize=4)
def _places(systems: bytes) -> dict[str, int]:
    return {name: place for place, name in enumerate(systems.decode().splitlines())}


def predicted(
    fluids: list[Fluid], model: ContactModel, parameters: ContactParameters
) -> np.ndarray:
    """The `interactions` of an `EquationOfState`, and a last matrix of the kij's half-widths."""
    found, names, weights = no_interactions(fluids), model.smiles, parameters.interactions
    ranks = [(fluid["Tc"], name) for fluid, name in zip(fluids, names, strict=True)]
    pairs = [(j, i) for j, a in enumerate(ranks) for i, b in enumerate(ranks) if a > b]
    if pairs := [(j, i) for j, i in pairs if names[i] != names[j]]:
        solvents, solutes = np.transpose(pairs)
        features = pair_features(fluids, model)[solvents, solutes]
        each = members(weights, features)
        widths = np.exp(width_design(features, each) @ weights["widths"])
        values = np.vstack([each.mean(axis=0).T, widths])
        found[1:, solvents, solutes] = found[1:, solutes, solvents] = values
    users = parameters.own.kijs(names) if parameters.own else {}
    for (i, j), own in (*measured_pairs(names, weights).items(), *users.items()):
        found[1:4, i, j] += own[:3]
        found[4, i, j] *= own[3]
        found[:, j, i] = found[:, i, j]
    return found
