"""Choose which of a compound's stored values may anchor its estimate."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from chemicals.acentric import LK_omega
from fluids.constants import R, atm

import nannoolal_thermo as nt
from nannoolal_adapters.method_names import MISREAD_CURVES, REVIEWED
from nannoolal_adapters.stored import StoredCurve, stored_curves, stored_values
from nannoolal_thermo.errors import EstimationError

if TYPE_CHECKING:
    from nannoolal_thermo.result import Estimate

Points = tuple[tuple[float, float], ...]

SCREENED_CONSTANTS = ("Tb", "Tc", "Pc", "Vc", "omega")
SCREENED_CURVES = ("Psat", "mul")
UNITS = {"Tb": " K", "Tc": " K", "Pc": " Pa", "Vc": " m3/mol", "Psat": " Pa", "mul": " Pa s"}

# A value is far off when its distance from the estimate exceeds both this many half-widths
# of the 90% interval and the least distance below. Distances are in ln(value), but in the
# value itself for omega. Reviewed data get more benefit of the doubt.
_HALF_WIDTHS = 2.5
_LEAST_DISTANCE = {
    "Tb": 0.10,
    "Tc": 0.10,
    "Pc": 0.45,
    "Vc": 0.30,
    "omega": 0.25,
    "Psat": math.log(4.0),
    "mul": math.log(4.0),
}
_REVIEWED_ALLOWANCE = 1.5


class Candidate(NamedTuple):
    """A stored constant, or points on a stored curve."""

    name: str
    method: str
    value: Any

    @property
    def keyword(self) -> str:
        return f"{self.name}_points" if self.name in SCREENED_CURVES else self.name

    @property
    def rank(self) -> int:
        """Lower is more trusted: reviewed data, then other curves, then other constants."""
        return 0 if self.method in REVIEWED else 1 if self.name in SCREENED_CURVES else 2


@dataclass(frozen=True)
class Screening:
    """An estimate, the keywords that anchored it, and why other stored values did not."""

    estimate: "Estimate"
    known: Mapping[str, Any]
    trusted: Mapping[str, str]  # name -> method, of the stored values among `known`
    doubts: Mapping[tuple[str, str], str]  # (name, method) -> reason


def constants_agree(CAS: str) -> bool:
    """Whether the stored Tb, Tc, Pc, Vc and omega all exist and confirm one another.

    This needs no estimate, which keeps well-measured compounds as fast as on stock thermo.
    """
    entries = []
    for name in SCREENED_CONSTANTS:
        entry = next(stored_values(CAS, name), None)
        if entry is None:
            return False
        entries.append(entry)
    Tb, Tc, Pc, Vc, omega = (entry.value for entry in entries)
    return (
        (entries[0].method in REVIEWED or entries[1].method in REVIEWED)
        and 0.0 < Tb < 0.95 * Tc
        and Pc > atm
        and 0.15 < Pc * Vc / (R * Tc) < 0.36
        and abs(LK_omega(Tb, Tc, Pc) - omega) < 0.1
    )


def screen(
    CAS: str, smiles: str, own: Mapping[str, Any], unanchored: "Estimate", calibration: Any = None
) -> Screening:
    """Add stored values to the user's `own` one at a time, the most trusted first.

    Each is judged against the estimate from those accepted so far, so of two that
    contradict each other the less trusted is dropped. `unanchored` has only `own` in it.
    """
    queues = _candidates(CAS, own)
    confirmed = _confirmed(CAS, queues) if not own else set()
    estimate, known, trusted, doubts = unanchored, dict(own), {}, {}
    while queues:
        name = min(queues, key=lambda name: queues[name][0].rank)
        candidate = queues[name].pop(0)
        doubt = _doubt(candidate, estimate, (name, candidate.method) in confirmed)
        if doubt is None:
            try:
                trial = {**known, candidate.keyword: candidate.value}
                estimate = nt.estimate(smiles, calibration=calibration, **trial)
            except EstimationError as error:
                doubt = f"{_label(candidate)} is impossible beside the other values ({error})"
        if doubt is None:
            known[candidate.keyword] = candidate.value
            trusted[name] = candidate.method
        else:
            doubts[name, candidate.method] = doubt
        if doubt is None or not queues[name]:
            del queues[name]
    return Screening(estimate, known, trusted, doubts)


def _candidates(CAS: str, own: Mapping[str, Any]) -> dict[str, list[Candidate]]:
    """Each property's stored values in the host's order, but for those the user gave."""
    Tm = next((entry.value for entry in stored_values(CAS, "Tm")), 0.0)
    queues = {}
    for name in ("Tb", "Tc", "Pc", "Psat", "Vc", "omega", "mul"):
        if name in SCREENED_CURVES:
            found = [(curve.method, _points(curve, name, Tm)) for curve in stored_curves(CAS, name)]
            queue = [Candidate(name, method, points) for method, points in found if points]
        else:
            queue = [Candidate(name, *entry) for entry in stored_values(CAS, name)]
        if queue and queue[0].keyword not in own:
            queues[name] = queue
    return queues


def _points(curve: StoredCurve, name: str, Tm: float) -> Points:
    """Three points of the liquid inside the curve's range, clear of its uncertain ends."""
    # Below the melting point a stored "vapour pressure" is usually the solid's.
    low = max(curve.Tmin, Tm)
    if not low < curve.Tmax:
        return ()
    least, most = (10.0, 3.0 * atm) if name == "Psat" else (2e-4, 1.0)
    grid = (low + (curve.Tmax - low) * (step + 0.5) / 24 for step in range(24))
    usable = [(T, value) for T in grid if least <= (value := curve(T)) <= most]
    if not usable:
        return ()
    return tuple(dict.fromkeys((usable[0], usable[len(usable) // 2], usable[-1])))


def _confirmed(CAS: str, queues: Mapping[str, list[Candidate]]) -> set[tuple[str, str]]:
    """Values that other stored data bear out, however far they are from our estimate."""
    confirmed = set()
    if constants_agree(CAS):
        confirmed |= {(name, queues[name][0].method) for name in SCREENED_CONSTANTS}
    for curve in stored_curves(CAS, "Psat") if "Psat" in queues else ():
        for _, method, Tb in queues.get("Tb", ()):
            if curve.Tmin < Tb < 1.05 * curve.Tmax and 0.8 < curve(Tb) / atm < 1.25:
                confirmed |= {("Tb", method), ("Psat", curve.method)}
    return confirmed


def _doubt(candidate: Candidate, estimate: "Estimate", confirmed: bool) -> str | None:
    """Why a value is impossible or far off, or None if it is neither."""
    name = candidate.name
    if candidate.method in MISREAD_CURVES:
        return f"{_label(candidate)} is one that thermo evaluates in the wrong units"
    if name in SCREENED_CURVES:
        if confirmed or estimate.curve(name) is None:
            return None
        doubts = (_point_doubt(candidate, estimate, T, value) for T, value in candidate.value)
        return next(filter(None, doubts), None)
    value, expected = candidate.value, getattr(estimate, name)
    if not math.isfinite(value) or (value <= 0.0 and name != "omega"):
        return f"{_label(candidate)} is impossible"
    if confirmed or expected is None:
        return None
    if not is_far(name, candidate.method, value, expected, estimate.interval(name)):
        return None
    doubt = f"{_label(candidate)} is far from the estimate of {_quantity(name, expected)}"
    if name == "Tb" and value < expected:
        doubt += ", and may be a boiling point under vacuum (reduced pressure)"
    return doubt


def _point_doubt(candidate: Candidate, estimate: "Estimate", T: float, value: float) -> str | None:
    name = candidate.name
    curve = estimate.curve(name)
    # Beyond the estimate's own range there is nothing to judge by.
    if curve is None or not curve.Tmin <= T <= curve.Tmax:
        return None
    expected = getattr(estimate, name)(T)
    if not is_far(name, candidate.method, value, expected, estimate.interval(name, T)):
        return None
    return (
        f"{_label(candidate)} gives {_quantity(name, value)} at {T:.0f} K, "
        f"far from the estimate of {_quantity(name, expected)}"
    )


def is_far(
    name: str, method: str, value: float, expected: float, interval: tuple[float, float]
) -> bool:
    """Whether a value from a host's `method` is far outside the estimate's 90% interval.

    >>> is_far("Tb", "COMMON_CHEMISTRY", 388.0, 550.0, (520.0, 580.0))
    True
    >>> is_far("Tb", "COMMON_CHEMISTRY", 510.0, 550.0, (520.0, 580.0))
    False
    """
    numbers = (value, expected, *interval)
    if name != "omega":
        numbers = tuple(math.log(max(number, 1e-300)) for number in numbers)  # type: ignore[assignment]
    value, expected, low, high = numbers
    limit = max(_HALF_WIDTHS * (high - low) / 2.0, _LEAST_DISTANCE[name])
    return abs(value - expected) > limit * (_REVIEWED_ALLOWANCE if method in REVIEWED else 1.0)


def _label(candidate: Candidate) -> str:
    if candidate.name in SCREENED_CURVES:
        return f"the stored {candidate.name} curve ({candidate.method})"
    value = _quantity(candidate.name, candidate.value)
    return f"the stored {candidate.name} of {value} ({candidate.method})"


def _quantity(name: str, value: float) -> str:
    return f"{value:.4g}{UNITS.get(name, '')}"
