"""The vapour pressures that turn a measured bubble point into activity coefficients."""

import warnings
from pathlib import Path

import numpy as np
import pandas as pd

from nannoolal_thermo.activity.henry import GAS_TB
from nannoolal_thermo.errors import EstimationError
from nannoolal_thermo.pure.estimation import estimate
from nannoolal_thermo.training.activity.binaries import first_broken, known_as
from nannoolal_thermo.training.activity.vapours import as_isomers, constants, isomer_of
from nannoolal_thermo.training.knox.pure_fluids import vapour_pressures
from nannoolal_thermo.training.measured.folder import read_file

_REACH = 40.0  # K from a measured point, within which it corrects a curve
_MAX_DISAGREEMENT = 0.15  # in ln P, of a series' pure end from a measured curve


def _estimated(smiles: str, Ts: np.ndarray) -> np.ndarray:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            result = estimate(smiles)
            assert result.Tc is not None  # auto gives every constant, or refuses
            grid = np.linspace(150.0, 0.99 * result.Tc, 60)
            ln_P = np.log(np.maximum([result.Psat(T) for T in grid], 1e-300))
        except EstimationError:
            return np.full(len(Ts), np.nan)
    return np.interp(-1 / Ts, -1 / grid, ln_P, right=np.nan)


def _offsets(Ts: np.ndarray, at: np.ndarray, offsets: np.ndarray) -> np.ndarray:
    """A local mean of the offsets measured `at` some temperatures; NaN far from them all."""
    at, offsets = at[np.isfinite(offsets)], offsets[np.isfinite(offsets)]
    if not len(at):
        return np.full(len(Ts), np.nan)
    distance = np.abs(Ts[:, None] - at)
    weights = 1 / (0.1 + distance) ** 2
    local = weights @ offsets / weights.sum(axis=1)
    return np.where(distance.min(axis=1) < _REACH, local, np.nan)


def _compound_curve(smiles: str, Ts: np.ndarray, points: pd.DataFrame) -> pd.DataFrame:
    """ln Psat from thermo's measured curves, or else our estimate moved onto the pure points."""
    ln_P = np.log(vapour_pressures(smiles, Ts))
    is_stored = np.isfinite(ln_P)
    is_sure = is_stored
    if not is_stored.all():
        at = np.concatenate([points["T"], Ts[is_stored][::20]])
        measured = np.concatenate([np.log(points["P"]), ln_P[is_stored][::20]])
        curve = _estimated(smiles, np.concatenate([Ts, at]))
        offsets = _offsets(Ts, at, measured - curve[len(Ts) :])
        ln_P = np.where(is_stored, ln_P, curve[: len(Ts)] + np.nan_to_num(offsets))
        is_sure = is_stored | np.isfinite(offsets)
    return pd.DataFrame({"ln_P": ln_P, "stored": is_stored, "sure": is_sure})


def _pure_points(sides: pd.DataFrame, folder: Path) -> pd.DataFrame:
    points = [sides.loc[sides["x"] == 1, ["smiles", "T", "P"]]]
    for path in sorted(folder.glob("pure/Psat_*.csv")):
        rows = read_file(path, ["smiles", "T_K", "value"]).rename(
            columns={"T_K": "T", "value": "P"}
        )
        names = rows["smiles"].map(lambda smiles: isomer_of(smiles) or known_as(smiles))
        points.append(rows[["T", "P"]].assign(smiles=names))
    return pd.concat(points).query("P > 0")


def with_saturation_pressures(rows: pd.DataFrame, folder: Path) -> pd.DataFrame:
    """Add the vapour pressures `Psat1` and `Psat2`, which are 0 from just below Tc, and screen.

    Where a series has its own pure ends, the curves are moved onto them.
    """
    kept = rows[rows["rule"] == ""]
    named = as_isomers(kept)
    sides = pd.concat(
        [kept.assign(smiles=named["first"]), kept.assign(smiles=named["second"], x=1 - kept["x"])],
        ignore_index=True,
    )
    points = _pure_points(sides, folder)
    curves = pd.concat(
        _compound_curve(smiles, own["T"].to_numpy(), points[points["smiles"] == smiles]).set_axis(
            own.index
        )
        for smiles, own in sides.groupby("smiles")
    ).sort_index()
    T, P, x = (sides[name].to_numpy() for name in ("T", "P", "x"))
    Tc, Tb = (constants(sides["smiles"], name).to_numpy() for name in ("Tc", "Tb"))
    is_fluid = 0.99 * Tc < T
    ln_P, offsets = curves["ln_P"].to_numpy(), np.full(len(sides), np.nan)
    for series in sides.groupby(["smiles", "system", "reference"], dropna=False).indices.values():
        ends = series[(x[series] == 1) & ~is_fluid[series]]
        offsets[series] = _offsets(T[series], T[ends], np.log(P[ends]) - ln_P[ends])
    Psat = np.where(is_fluid, 0.0, np.exp(ln_P + np.nan_to_num(offsets)))
    matters = x * Psat > 0.01 * P
    faults = {
        "a pure end": x == 1,
        "no vapour pressure or critical point": np.isnan(Psat) | np.isnan(Tc),
        "below a quarter of Tc": 0.25 * Tc > T,
        "an estimated vapour pressure matters": matters & ~curves["sure"] & np.isnan(offsets),
        "its pure end is 15% off": curves["stored"] & (np.abs(offsets) > _MAX_DISAGREEMENT),
    }
    rules = {name: np.reshape(np.asarray(of), (2, -1)).any(axis=0) for name, of in faults.items()}
    first, second = Psat.reshape(2, -1)
    has_gas = (is_fluid | (Tb < GAS_TB)).reshape(2, -1).any(axis=0)
    raoult = np.where(has_gas, kept["P"], (x * Psat).reshape(2, -1).sum(axis=0))
    rules["50 times off Raoult's law"] = np.abs(np.log(kept["P"] / raoult)) > np.log(50)
    rules["the vapour is richer in the far heavier compound"] = _is_swapped(kept, Tb.reshape(2, -1))
    kept = kept.assign(Psat1=first, Psat2=second, rule=first_broken(rules))
    return pd.concat([kept, rows[rows["rule"] != ""]]).sort_index()


def _is_swapped(rows: pd.DataFrame, Tbs: np.ndarray) -> pd.Series:
    """Series in which, for most points, the compound that boils 30% higher is the volatile one."""
    order = np.sign(Tbs[1] - Tbs[0]) * (np.abs(np.log(Tbs[0] / Tbs[1])) > 0.3)
    is_wrong = (rows.get("y", np.nan) - rows["x"]) * order < 0
    return is_wrong.groupby([rows["system"], rows["reference"].fillna("")]).transform("mean") > 0.7
