"""Choose which of a compound's stored values may anchor its estimate."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import nannoolal_thermo as nt
from nannoolal_adapters.candidates import (
    SCREENED_CURVES,
    Candidate,
    Key,
    Queues,
    confirmed_keys,
    stored_candidates,
)
from nannoolal_adapters.doubts import doubt_about
from nannoolal_thermo.errors import EstimationError

if TYPE_CHECKING:
    from nannoolal_thermo.result import Estimate


@dataclass(frozen=True)
class Screening:
    """An estimate, the keywords that anchored it, and why other stored values did not."""

    estimate: "Estimate"
    known: Mapping[str, Any]
    trusted: Mapping[str, str]  # name -> method, of the stored values among `known`
    doubts: Mapping[Key, str]  # why a stored value anchors nothing
    conflicts: frozenset[Key] = frozenset()  # those doubted only for not fitting better data


Estimator = Callable[..., "Estimate"]


def screen(
    CAS: str, smiles: str, own: Mapping[str, Any], unanchored: "Estimate", calibration: Any = None
) -> Screening:
    """Anchor the estimate on the stored values too. `unanchored` has only the user's `own`."""
    queues = stored_candidates(CAS, own)
    confirmed = confirmed_keys(CAS, queues) if not own else set()
    start = Screening(unanchored, dict(own), {}, {})
    estimator = partial(nt.estimate, smiles, calibration=calibration)
    return _all_at_once(start, queues, confirmed, estimator) or _one_by_one(
        start, queues, confirmed, estimator
    )


def _with(screening: Screening, candidates: Sequence[Candidate], estimator: Estimator) -> Screening:
    """The screening with more anchors; raises EstimationError if they contradict each other."""
    if not candidates:
        return screening
    known = {**screening.known, **{candidate.keyword: candidate.value for candidate in candidates}}
    trusted = {**screening.trusted, **{name: method for name, method, _ in candidates}}
    return replace(screening, estimate=estimator(**known), known=known, trusted=trusted)


def _doubt(candidate: Candidate, screening: Screening, confirmed: set[Key]) -> str | None:
    return doubt_about(candidate, screening.estimate, screening.known, candidate.key in confirmed)


def _all_at_once(
    screening: Screening, queues: Queues, confirmed: set[Key], estimator: Estimator
) -> Screening | None:
    """The usual case, in two fits: Tb, then the first of everything else. None if one is amiss."""
    firsts = [queue[0] for queue in queues.values()]
    for group in ([c for c in firsts if c.name == "Tb"], [c for c in firsts if c.name != "Tb"]):
        if any(_doubt(candidate, screening, confirmed) for candidate in group):
            return None
        try:
            screening = _with(screening, group, estimator)
        except EstimationError:
            return None
    return screening


def _one_by_one(
    screening: Screening, queues: Queues, confirmed: set[Key], estimator: Estimator
) -> Screening:
    """Judge each value beside the more trusted ones, so that of two the weaker is dropped."""
    doubts, conflicts = {}, set()
    waiting = {name: list(queue) for name, queue in queues.items()}
    while waiting:
        name = min(waiting, key=lambda name: waiting[name][0].rank)
        candidate = waiting[name].pop(0)
        if doubt := _doubt(candidate, screening, confirmed):
            doubts[candidate.key] = doubt
        elif extended := _fit_in(candidate, screening, estimator):
            screening = extended
        else:
            others = ", ".join(keyword.removesuffix("_points") for keyword in screening.known)
            doubts[candidate.key] = f"{candidate.label} does not fit {others or 'the structure'}"
            conflicts.add(candidate.key)
        if name in screening.trusted or not waiting[name]:
            del waiting[name]
    return replace(screening, doubts=doubts, conflicts=frozenset(conflicts))


def _fit_in(candidate: Candidate, screening: Screening, estimator: Estimator) -> Screening | None:
    forms = [candidate]
    if candidate.name in SCREENED_CURVES:
        # Of a curve that does not fit whole, one point still fixes the slope, or else Tb.
        point = candidate.value[0 if "Tb" in screening.known else -1]
        forms.append(candidate._replace(value=(point,)))
    for form in forms:
        try:
            return _with(screening, [form], estimator)
        except EstimationError:
            continue
    return None
