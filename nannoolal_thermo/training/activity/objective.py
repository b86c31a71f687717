"""The contact model's misfit to one batch, in JAX.

A molecule is a column: its contacts on each site, then its size. States come in groups that share
a temperature, so arrays are (group, site, state).
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from fluids.constants import R

from nannoolal_thermo.activity.contact.crystal import ln_activities
from nannoolal_thermo.activity.contact.network import ln_affinities
from nannoolal_thermo.extras import import_extra
from nannoolal_thermo.properties import T_STANDARD
from nannoolal_thermo.training.activity.batches import GROUP_SIZE, ROWS_OF_A_SOLID
from nannoolal_thermo.training.activity.miscibility import everyday_solvents
from nannoolal_thermo.training.activity.octanol_water import WET_OCTANOL
from nannoolal_thermo.training.activity.ternaries import (
    OTHER_XS,
    RESPONSE,
    SHARES,
    XS,
    YS,
    trace_weights,
)

jax = import_extra("jax", "train", "Training the activity model")
jnp = jax.numpy

_PRESSURE_SCALE, _ENTHALPY_SCALE = 0.15, 700.0  # the errors that count as 1 in ln gamma
_VAPOUR_SCALE, _TERNARY_VAPOUR_SCALE = 0.045, 0.08  # likewise, in the vapour's mole fraction
_PRESSURE_OUTLIER = 0.6  # many series of bubble points are inconsistent
_TIE_LINE_SCALE = 0.06  # likewise, in a liquid's mole fractions
_WEIGHTS = {
    "splits": 0.9, "solubility": 0.75, "partition": 0.35, "solvents": 0.05,
    "tie_lines": 1.8, "crystals": 0.13, "between_solvents": 0.25, "heat_capacity": 0.1,
    "osmotic": 1.0, "drift": 0.2,
}  # fmt: skip
_WET_OCTANOL = np.array([WET_OCTANOL.get(smiles, 0.0) for smiles in everyday_solvents()])
_WARMING = 275.0 + 22.0 * np.arange(4, dtype=np.float32)  # K, in even steps
# Trial liquids, as ln(phi / (1 - phi)) of the first compound's share of the size.
_TRIALS = np.array([-7, -4.4, -3, -2.1, -1.4, -0.8, -0.25, 0.25, 0.8, 1.4, 2.1, 3, 4.4, 7])


@jax.custom_vjp
def _solve(tau: Any, theta: Any) -> Any:
    """ln G such that G * (tau @ (theta G)) = 1, by substitution with momentum."""

    def step(_: int, pair: Any) -> Any:
        G, before = pair
        return jnp.sqrt(G / before) / (tau @ (theta * G)), G

    G = jax.lax.rsqrt(tau @ theta)
    for _ in range(3):
        G = jnp.sqrt(G / (tau @ (theta * G)))
    G, _ = jax.lax.fori_loop(0, 16, step, (G, G))
    return 0.5 * jnp.log(G / (tau @ (theta * G)))


def _solve_forward(tau: Any, theta: Any) -> Any:
    ln_G = _solve(tau, theta)
    return ln_G, (tau, theta, jnp.exp(ln_G))


def _solve_backward(saved: Any, gradient: Any) -> Any:
    """The implicit gradient: one linear system, solved by the same iteration."""
    tau, theta, G = saved
    weighted = theta * G
    scale = 1 / (tau @ weighted)

    def step(_: int, pair: Any) -> Any:
        now, before = pair
        return gradient - weighted * (tau @ (scale * now)) + 0.45 * (now - before), now

    adjoint = scale * jax.lax.fori_loop(0, 12, step, (gradient / 2, gradient / 2))[0]
    return -adjoint @ jnp.swapaxes(weighted, -1, -2), -G * (tau @ adjoint)


_solve.defvjp(_solve_forward, _solve_backward)


def _ln_G(tau: Any, liquids: Any) -> Any:
    contacts = liquids[..., :-1, :]
    return _solve(tau, contacts / contacts.sum(axis=-2, keepdims=True))


def _ln_gamma(molecule: Any, own_ln_G: Any, liquid: Any, ln_G: Any) -> Any:
    ratio = molecule[..., -1, :] / liquid[..., -1, :]
    return jnp.log(ratio) + 1 - ratio + (molecule[..., :-1, :] * (ln_G - own_ln_G)).sum(axis=-2)


def _cost(error: Any, rounding: float = 0.04, outlier: float = 1.5) -> Any:
    """Like the absolute error, but rounded at zero and gentler on gross errors."""
    return outlier * jnp.log1p((jnp.sqrt(error**2 + rounding**2) - rounding) / outlier)


def _states_cost(molecules: Any, energies: Any, rows: Any) -> Any:
    """Bubble points, activity coefficients and excess enthalpies.

    A lift is the correction to a compound's ln f above its Tc.
    """
    pair = rows["pair"].reshape(-1, GROUP_SIZE, 2)
    rows = {name: rows[name].reshape(-1, GROUP_SIZE) for name in rows if name != "pair"}
    T, x = rows["T"].mean(axis=1), rows["x"]
    one, two = (jnp.swapaxes(molecules[pair[..., side]], 1, 2) for side in (0, 1))
    mixed = x[:, None] * one + (1 - x[:, None]) * two
    liquids = jnp.concatenate([one, two, mixed], axis=-1)
    ln_tau, slope = ln_affinities(energies, T, jnp)
    tau = jnp.exp(ln_tau)
    ln_G = _ln_G(tau, liquids)
    own1, own2, shared = jnp.split(ln_G, 3, axis=-1)
    ln_gamma1, ln_gamma2 = _ln_gamma(one, own1, mixed, shared), _ln_gamma(two, own2, mixed, shared)
    paired = liquids[:, :-1] * jnp.exp(ln_G)
    heat = (paired * ((tau * slope) @ paired)).sum(axis=1) / liquids[:, :-1].sum(axis=1)
    H1, H2, H = jnp.split(R * T[:, None] ** 2 * heat / 2, 3, axis=-1)
    HE = H - x * H1 - (1 - x) * H2
    ln_gamma1, ln_gamma2 = ln_gamma1 + rows["first_lift"], ln_gamma2 + rows["second_lift"]
    partial = jnp.log(rows["share1"] + 1e-30) + ln_gamma1
    ln_P = jnp.logaddexp(partial, jnp.log(rows["share2"] + 1e-30) + ln_gamma2)
    y_error = jnp.exp(partial - ln_P) - rows["target"]
    return (
        rows["of_pressure"] * _cost(ln_P / _PRESSURE_SCALE, outlier=_PRESSURE_OUTLIER)
        + rows["of_vapour"] * _cost(y_error / _VAPOUR_SCALE, outlier=_PRESSURE_OUTLIER)
        + rows["of_gamma"] * _cost(ln_gamma1 - rows["target"])
        + rows["of_enthalpy"] * _cost((HE - rows["target"]) / _ENTHALPY_SCALE)
    ).sum()


def _splits_cost(molecules: Any, energies: Any, rows: Any) -> Any:
    """Points on a binodal, whose tangent plane must just touch another liquid; and miscibility."""
    one, two = (molecules[rows["pair"][:, side]][..., None] for side in (0, 1))
    ln_sizes = jax.lax.stop_gradient(jnp.log(one[:, -1] / two[:, -1]))
    measured = jnp.log(rows["x"] / jnp.maximum(1 - rows["x"], 1e-7))[:, None]
    logits = jnp.concatenate([measured, _TRIALS - ln_sizes], axis=1)
    x, phi = jax.nn.sigmoid(logits), jax.nn.sigmoid(logits + ln_sizes)
    mixed = x[:, None] * one + (1 - x[:, None]) * two
    tau = jnp.exp(ln_affinities(energies, rows["T"], jnp)[0])
    ln_G = _ln_G(tau, jnp.concatenate([one, two, mixed], axis=-1))
    ln_a1 = jax.nn.log_sigmoid(logits) + _ln_gamma(one, ln_G[..., :1], mixed, ln_G[..., 2:])
    ln_a2 = jax.nn.log_sigmoid(-logits) + _ln_gamma(two, ln_G[..., 1:2], mixed, ln_G[..., 2:])

    height = x * (ln_a1 - ln_a1[:, :1]) + (1 - x) * (ln_a2 - ln_a2[:, :1])
    # Over the squared distance, the height is also a fair measure near a critical point.
    apart = jnp.abs(phi - phi[:, :1])
    lowest = jnp.where(apart > 0.1, height / jnp.maximum(apart, 0.1) ** 2, 1e3).min(axis=1)
    # Over the stability that a binodal has there, this is about the error in ln x.
    error = lowest / jnp.maximum((2 * phi[:, 0] - 1) ** 2, 0.25)
    on_binodal = _cost(error, 0.08) * jnp.where(error > 0, 1.3, 0.7)

    stability = (jnp.diff((ln_a1 - ln_a2)[:, 1:], axis=1) / np.diff(_TRIALS)).min(axis=1)
    miscount = 6 * _cost(jax.nn.relu(rows["splits"] * stability + 0.04), 0.02)
    return _WEIGHTS["splits"] * jnp.where(rows["splits"] == 0, on_binodal, miscount).sum()


def _ternaries_cost(molecules: Any, energies: Any, rows: Any) -> Any:
    """Bubble points, and tie lines, whose activities agree and whose middle must be unstable."""
    xs, others, ys, shares, response = (
        jnp.stack([rows[name] for name in names], axis=1)
        for names in (XS, OTHER_XS, YS, SHARES, RESPONSE)
    )
    pure = jnp.swapaxes(molecules[rows["pair"]], 1, 2)
    fractions = jnp.stack([xs, others, (xs + others) / 2], axis=-1)  # (row, compound, liquid)
    mixed = pure @ fractions
    tau = jnp.exp(ln_affinities(energies, rows["T"], jnp)[0])
    own, shared = jnp.split(_ln_G(tau, jnp.concatenate([pure, mixed], axis=-1)), 2, axis=-1)
    ratios = pure[:, -1, :, None] / mixed[:, -1, None, :]
    contacts = jnp.swapaxes(pure[:, :-1], 1, 2) @ shared - (pure[:, :-1] * own).sum(1)[..., None]
    ln_gammas = jnp.log(ratios) + 1 - ratios + contacts

    partial = jnp.log(shares + 1e-30) + ln_gammas[..., 0]
    ln_P = jax.nn.logsumexp(partial, axis=1)
    y_errors = (jnp.exp(partial - ln_P[:, None]) - ys) / _TERNARY_VAPOUR_SCALE
    boiling = rows["of_pressure"] * _cost(ln_P / _PRESSURE_SCALE, outlier=_PRESSURE_OUTLIER)
    boiling += rows["of_vapour"] * _cost(y_errors, outlier=_PRESSURE_OUTLIER).sum(axis=1) / 2

    ln_as = jnp.log(fractions + 1e-30) + ln_gammas
    unequal = ln_as[..., 0] - ln_as[..., 1]
    moved = (response.reshape(-1, 3, 3) @ unequal[..., None])[..., 0] / _TIE_LINE_SCALE
    splitting = _cost(jnp.sqrt((moved**2).sum(axis=1) + 1e-6))
    splitting += 0.1 * (trace_weights(jnp.minimum(xs, others)) * _cost(unequal, 0.1)).sum(axis=1)
    gibbs = (fractions * ln_as).sum(axis=1) @ np.array([-0.5, -0.5, 1.0], np.float32)
    hump = gibbs / jnp.maximum(((xs - others) ** 2).sum(axis=1), 0.02)
    splitting += _cost(10 * jax.nn.relu(0.003 - hump))
    return (boiling + _WEIGHTS["tie_lines"] * rows["of_liquids"] * splitting).sum()


def _solids_cost(molecules: Any, energies: Any, rows: Any, crystals: Any) -> Any:
    """A solid's mean error is mostly its crystal's, so its solvents' differences count for more."""
    T = rows["T"].reshape(-1, GROUP_SIZE).mean(axis=1)
    pure = molecules[rows["pair"]]
    solute, mixed = (
        jnp.swapaxes(one.reshape(len(T), GROUP_SIZE, -1), 1, 2)
        for one in (pure[:, 0], (rows["xs"][..., None] * pure).sum(axis=1))
    )
    tau = jnp.exp(ln_affinities(energies, T, jnp)[0])
    own, shared = jnp.split(_ln_G(tau, jnp.concatenate([solute, mixed], axis=-1)), 2, axis=-1)
    ln_a = jnp.log(rows["xs"][:, 0]) + _ln_gamma(solute, own, mixed, shared).ravel()
    errors = ln_a - ln_activities(crystals(rows["pair"][:, 0], rows["given"]), rows["T"], jnp)
    errors = errors[rows["by_solid"]].reshape(-1, ROWS_OF_A_SOLID)
    between = errors - errors.mean(axis=1, keepdims=True)
    return (
        _WEIGHTS["crystals"] * _cost(errors, 0.25, 2.5)
        + _WEIGHTS["between_solvents"] * _cost(between, 0.15, 2.0)
    ).sum()


def _solutes_cost(molecules: Any, energies: Any, rows: Any, solvents: Any, crystals: Any) -> Any:
    """Solubility in water, partition with wet octanol, and UNIFAC's order of the solvents."""
    solutes, solvents = molecules[rows["pair"]].T, molecules[solvents].T
    x = jnp.nan_to_num(rows["x"])
    saturated = x * solutes + (1 - x) * solvents[:, :1]
    solvents = jnp.concatenate([solvents, solvents @ _WET_OCTANOL[:, None]], axis=1)
    tau = jnp.exp(ln_affinities(energies, jnp.float32(T_STANDARD), jnp)[0])
    ln_G = _ln_G(tau, jnp.concatenate([solutes, saturated, solvents], axis=1))
    own, in_water, in_solvents = jnp.split(ln_G, [len(x), 2 * len(x)], axis=1)
    ratio = solutes[-1][:, None] / solvents[-1]
    dilute = jnp.log(ratio) + 1 - ratio + solutes[:-1].T @ in_solvents  # but for the solute's term

    ln_a = jnp.log(x + 1e-30) + _ln_gamma(solutes, own, saturated, in_water)
    error = ln_a - ln_activities(crystals(rows["pair"], rows["given"]), T_STANDARD, jnp)
    solubility = jnp.nan_to_num(rows["weight"]) * _cost(error, 0.25, 2.5)
    error = dilute[:, 0] - dilute[:, -1] - jnp.nan_to_num(rows["ln_gamma_ratio"])
    partition = jnp.isfinite(rows["ln_gamma_ratio"]) * _cost(error, 0.3, 5.0)
    shares = jnp.isfinite(rows["dortmund"])
    shares = shares / jnp.maximum(shares.sum(axis=1, keepdims=True), 1)
    error = dilute[:, :-1] - jnp.nan_to_num(rows["dortmund"])
    order = shares * _cost(error - (shares * error).sum(axis=1, keepdims=True), 0.5, 3.0)
    costs = {"solubility": solubility, "partition": partition, "solvents": order}
    return sum(_WEIGHTS[name] * cost.sum() for name, cost in costs.items())


def _osmotic_cost(molecules: Any, energies: Any, rows: Any, solvents: Any) -> Any:
    """How far from 1 the osmotic coefficient is, for the solutes that have an `x_ideal`."""
    water, x = molecules[solvents[:1]].T, jnp.nan_to_num(rows["x_ideal"], nan=0.5)
    mixed = x * molecules[rows["pair"]].T + (1 - x) * water
    tau = jnp.exp(ln_affinities(energies, jnp.float32(T_STANDARD), jnp)[0])
    ln_G = _ln_G(tau, jnp.concatenate([water, mixed], axis=1))
    errors = _ln_gamma(water, ln_G[:, :1], mixed, ln_G[:, 1:]) / x
    return _WEIGHTS["osmotic"] * (jnp.isfinite(rows["x_ideal"]) * _cost(errors, 0.15)).sum()


def _heat_capacity_cost(molecules: Any, energies: Any, solvents: Any) -> Any:
    """A solvent's excess heat capacity in water is hardly ever below zero. Few data tell it."""
    pure = molecules[solvents].T
    water, others = pure[:, :1], pure[:, 1:]
    x = jax.lax.stop_gradient(2 * water[-1] / (2 * water[-1] + others[-1]))
    mixed = x * others + (1 - x) * water
    liquids = jnp.concatenate([pure, mixed], axis=1)
    tau = jnp.exp(ln_affinities(energies, _WARMING, jnp)[0])
    ln_G = _ln_G(tau, jnp.broadcast_to(liquids, (len(_WARMING), *liquids.shape)))
    of_pure, of_mixed = jnp.split((liquids[:-1] * ln_G).sum(axis=1), [len(solvents)], axis=1)
    GE = _WARMING[:, None] * (of_mixed - x * of_pure[:, 1:] - (1 - x) * of_pure[:, :1])  # over R
    CpE = -_WARMING[1:-1, None] * jnp.diff(GE, 2, axis=0) / (_WARMING[1] - _WARMING[0]) ** 2
    return _WEIGHTS["heat_capacity"] * _cost(jax.nn.relu(-CpE), 0.2).sum()


def drift_in_water(molecules: Any, plain: Any, water: Any, energies: Any) -> Any:
    """For each molecule, the cost of how far its own offsets move its ln gamma in water."""
    both, water = jnp.concatenate([molecules, plain]).T, water[:, None]
    tau = jnp.exp(ln_affinities(energies, jnp.float32(T_STANDARD), jnp)[0])
    ln_G = _ln_G(tau, jnp.concatenate([water, both], axis=1))
    moved, unmoved = jnp.split(_ln_gamma(both, ln_G[:, 1:], water, ln_G[:, :1]), 2)
    return _WEIGHTS["drift"] * _cost(moved - unmoved, 0.4, 5.0)


def misfit(molecules: Any, energies: Any, crystals: Callable[[Any, Any], Any], batch: Any) -> Any:
    """The weighted sum of a batch's errors, given a row for each of its molecules.

    `crystals` takes some molecules' places and their constants of fusion.
    """
    total = (
        _states_cost(molecules, energies, batch["states"])
        + _splits_cost(molecules, energies, batch["splits"])
        + _solutes_cost(molecules, energies, batch["solutes"], batch["solvents"], crystals)
        + _osmotic_cost(molecules, energies, batch["solutes"], batch["solvents"])
        + _heat_capacity_cost(molecules, energies, batch["solvents"])
    )
    if "ternaries" in batch:
        total += _ternaries_cost(molecules, energies, batch["ternaries"])
    if "solids" in batch:
        total += _solids_cost(molecules, energies, batch["solids"], crystals)
    return total
