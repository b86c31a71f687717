"""Tie lines and bubble points of three compounds."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from nannoolal_thermo.phases.cubic_mixture import Vapour
from nannoolal_thermo.training.activity.binaries import (
    NAMES,
    Rules,
    first_broken,
    known_as,
    read_optional,
    with_systems,
)
from nannoolal_thermo.training.activity.vapours import compound_of, constants, fluid_of

XS, YS, OTHER_XS = ([f"{name}{k}" for k in (1, 2, 3)] for name in ("x", "y", "w"))
SHARES = [f"share{k}" for k in (1, 2, 3)]  # y_i = gamma_i share_i
RESPONSE = [f"response{k}" for k in range(9)]

_TRACE = 1e-5  # stands for a mole fraction that is reported as zero
_DETECTABLE = 8e-3
_COMMON = {f"smiles{k + 1}": name for k, name in enumerate(NAMES)}
_COMMON |= {"T_K": "T", "reference": "reference"}
_TIE_LINES = {f"{x}_I": x for x in XS} | {f"{x}_II": w for x, w in zip(XS, OTHER_XS, strict=True)}
_BUBBLE_POINTS = {"P_Pa": "P"} | {name: name for name in (*XS[:2], *YS[:2])}


def _read(folder: Path, kind: str, columns: dict[str, str]) -> tuple[pd.DataFrame, Rules]:
    rows = read_optional(folder, kind, _COMMON | columns)
    for name in NAMES:
        rows[name] = rows[name].fillna("").astype(str).map(known_as)
    return with_systems(rows), {
        "not a neutral molecule in scope": (rows[NAMES] == "").any(axis=1),
        "two stereoisomers or isotopologues": rows[NAMES].nunique(axis=1) < 3,
        "outside 150 to 800 K": ~rows["T"].between(150, 800),
    }


def tie_line_response(xs: np.ndarray, others: np.ndarray) -> np.ndarray:
    """The matrix that turns a tie line's differences in ln(activity) into errors in mole fraction.

    It is one Newton step of a flash from the middle. The liquids are taken as ideal, but softer
    along a short tie line, as a regular solution is. The step is then reduced to three numbers
    with the same root mean square.
    """
    apart = xs - others
    softness = 1 - np.clip(0.8 * np.abs(apart).max(axis=1) ** 2, 0.1, 0.8)
    stiffness = np.zeros((len(xs), 3, 3))
    for x in (xs, others):
        ideal = np.eye(3) / x[:, None] - 1
        pull = (ideal @ apart[..., None])[..., 0]
        along = softness / (pull * apart).sum(axis=1)
        stiffness += ideal - along[:, None, None] * pull[:, :, None] * pull[:, None]
    moles = np.linalg.inv(stiffness)
    steps = np.concatenate([(np.eye(3) - x[..., None]) @ moles for x in (xs, others)], axis=1)
    return np.linalg.qr(steps, mode="r") / np.sqrt(6)


def trace_weights(xs: Any) -> Any:
    """How far to trust the logarithm of a mole fraction. A trace is often reported far too high."""
    return xs * xs / (xs * xs + _DETECTABLE**2)


def read_tie_lines(folder: Path) -> pd.DataFrame:
    """Every row, with the liquids `XS` and `OTHER_XS`, the `RESPONSE` and the `rule` it breaks."""
    rows, rules = _read(folder, "tie_lines", _TIE_LINES)
    both = np.stack([rows[XS], rows[OTHER_XS]]).astype(float)
    is_possible = ((both >= 0).all(axis=2) & (np.abs(both.sum(axis=2) - 1) < 0.02)).all(axis=0)
    rules["not a possible number"] = ~is_possible
    rules["the two liquids are alike"] = np.abs(both[0] - both[1]).max(axis=1) < 0.03
    rows["rule"] = first_broken(rules)
    kept = rows["rule"] == ""
    both = np.maximum(both[:, kept], _TRACE)
    xs, others = both / both.sum(axis=2, keepdims=True)
    rows.loc[kept, [*XS, *OTHER_XS]] = np.hstack([xs, others])
    response = tie_line_response(xs, others).reshape(-1, 9)
    return rows.join(pd.DataFrame(response, rows.index[kept], RESPONSE))


def read_bubble_points(folder: Path) -> pd.DataFrame:
    """Every row, with `XS`, `YS` (or NaN), `SHARES` under the flasher's vapour, and its `rule`."""
    rows, rules = _read(folder, "ternary_vapour_liquid", _BUBBLE_POINTS)
    for first, second, third in (XS, YS):
        rows[third] = (1 - rows[first] - rows[second]).round(9)
    is_possible = (rows[XS] >= 0).all(axis=1) & ~(rows[YS] < 0).any(axis=1) & (rows["P"] > 0)
    rules["not a possible number"] = ~is_possible
    Tcs = np.column_stack([constants(rows[name], "Tc") for name in NAMES])
    rules["a compound has no Tc, or is above it"] = ~(rows["T"] < 0.99 * Tcs.min(axis=1))
    rows = rows.assign(rule=first_broken(rules), **dict.fromkeys(SHARES, np.nan))
    for names, own in rows[rows["rule"] == ""].groupby(NAMES):
        rows.loc[own.index, SHARES] = shares = _shares(names, own)
        is_estimated = [not _has_stored_pressure(smiles) for smiles in names]
        doubts = {
            "an estimated vapour pressure matters": shares @ is_estimated > 0.02,
            "50 times off Raoult's law": np.abs(np.log(shares.sum(axis=1))) > np.log(50),
        }
        rows.loc[own.index, "rule"] = first_broken(doubts)
    return rows


def _has_stored_pressure(smiles: str) -> bool:
    compound = compound_of(smiles)
    return compound is not None and compound.require_curve("Psat").origin == "stored"


def _shares(names: tuple[str, ...], rows: pd.DataFrame) -> np.ndarray:
    """Under the measured vapour, or else the one over an ideal solution."""
    vapour, found = Vapour([fluid_of(smiles) for smiles in names]), []
    for T, P, *fractions in rows[["T", "P", *XS, *YS]].to_numpy().tolist():
        xs, ys = np.reshape(fractions, (2, 3))
        shares = ideal = xs * np.exp(vapour.pure.ln_liquid_fugacities(T, P)) / P
        for _ in range(8 if vapour.has_acid and np.isnan(ys).any() else 1):
            y = shares / shares.sum() if np.isnan(ys).any() else ys
            shares = ideal / np.exp(vapour.state(T, P, y).ln_phis)
        found.append(shares)
    return np.array(found)
