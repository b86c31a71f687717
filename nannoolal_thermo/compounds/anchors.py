"""Choose which of a compound's stored values may anchor its estimate."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from nannoolal_thermo.compounds.candidates import (
    SCREENED_CONSTANTS,
    SCREENED_CURVES,
    Candidate,
    Candidates,
    Key,
    confirmed_keys,
    stored_candidates,
)
from nannoolal_thermo.compounds.host_names import MIXED_TABLE_ERRORS, MIXED_TABLES, REVIEWED
from nannoolal_thermo.compounds.outliers import (
    is_likely_predicted,
    prediction_reason,
    rejection_reason,
)
from nannoolal_thermo.errors import EstimationError
from nannoolal_thermo.properties import CURVE_UNITS

if TYPE_CHECKING:
    from nannoolal_thermo.pure.result import Estimate


@dataclass(frozen=True)
class Screening:
    """An estimate, the keywords that anchored it, and why other stored values did not."""

    estimate: "Estimate"
    known: Mapping[str, Any]
    trusted: Mapping[str, str]  # name -> method, of the stored values among `known`
    rejected: Mapping[Key, str]  # why a stored value anchors nothing
    conflicts: frozenset[Key] = frozenset()  # those rejected only for not fitting better data

    @property
    def anchors(self) -> list[str]:
        """The properties whose values shape the others."""
        names = (keyword.removesuffix("_points") for keyword in self.known)
        return [name for name in names if name in SCREENED_CONSTANTS or name in CURVE_UNITS]

    @property
    def anchors_note(self) -> str:
        anchors = ", ".join(self.anchors)
        return f"anchored on {anchors}" if anchors else "from the structure alone"


Estimator = Callable[..., "Estimate"]
_HIGHEST_PC = 2.3e7  # Pa; no molecule in scope has more than water


def screen(
    CAS: str, own: Mapping[str, Any], is_consistent: bool, estimator: Estimator
) -> Screening:
    """Anchor the estimate on the user's `own` values, and on the stored ones that we trust."""
    candidates = stored_candidates(CAS, own)
    confirmed = confirmed_keys(candidates, is_consistent) if not own else set()
    found = _screened(own, candidates, confirmed, estimator)
    if "Tb" not in found.trusted or (found.estimate.Pc or 0.0) < _HIGHEST_PC:
        return found
    # A "boiling point" that is where the compound decomposes makes the rest far too steep.
    wrong = [one for one in candidates["Tb"] if one.value < 1.05 * found.known["Tb"]]
    others = {name: ranked for name, ranked in candidates.items() if name != "Tb"}
    found = _screened(own, others, confirmed, estimator)
    reasons = {one.key: f"{one.label} would need an impossible critical pressure" for one in wrong}
    return replace(found, rejected={**found.rejected, **reasons})


def _screened(
    own: Mapping[str, Any], candidates: Candidates, confirmed: set[Key], estimator: Estimator
) -> Screening:
    with suppress(EstimationError):
        if screening := _all_at_once(own, candidates, confirmed, estimator):
            return screening
    return _one_by_one(_anchored(own, {}, [], estimator), candidates, confirmed, estimator)


def _anchored(
    known: Mapping[str, Any],
    trusted: Mapping[str, str],
    added: Sequence[Candidate],
    estimator: Estimator,
) -> Screening:
    """With more anchors; raises EstimationError if they contradict each other."""
    known = {**known, **{candidate.keyword: candidate.value for candidate in added}}
    trusted = {**trusted, **{candidate.name: candidate.method for candidate in added}}
    errors = {
        name: MIXED_TABLE_ERRORS[name] for name, method in trusted.items() if method in MIXED_TABLES
    }
    if errors:
        known["errors"] = errors
    return Screening(estimator(**known), known, trusted, {})


def _with(screening: Screening, added: Sequence[Candidate], estimator: Estimator) -> Screening:
    return _anchored(screening.known, screening.trusted, added, estimator) if added else screening


def _reason(
    candidate: Candidate, screening: Screening, confirmed: set[Key], estimator: Estimator
) -> str | None:
    known, is_confirmed = screening.known, candidate.key in confirmed
    reason = rejection_reason(candidate, screening.estimate, known, is_confirmed)
    if reason or is_confirmed or not is_likely_predicted(*candidate.key, screening.estimate):
        return reason
    # It would stand beside the anchors as they are, so their own errors excuse nothing. But a
    # stored anchor may be the wrong one, so the structure alone must speak against it too.
    exact = {keyword: value for keyword, value in known.items() if keyword != "errors"}
    return prediction_reason(candidate, (estimator(**given) for given in ({}, exact)))


def _all_at_once(
    own: Mapping[str, Any], candidates: Candidates, confirmed: set[Key], estimator: Estimator
) -> Screening | None:
    """The usual case, in two fits: Tb, then everything that it bears out. None if Tb is unsure."""
    firsts = [ranked[0] for ranked in candidates.values()]
    if all(candidate.key in confirmed for candidate in firsts):
        return _anchored(own, {}, firsts, estimator)
    Tb = candidates["Tb"][0] if "Tb" in candidates else None
    if (
        Tb
        and Tb.key not in confirmed
        and _reason(Tb, _anchored(own, {}, [], estimator), confirmed, estimator)
    ):
        return None
    on_Tb = _anchored(own, {}, [Tb] if Tb else [], estimator)
    accepted, rejected = [], {}
    for ranked in (ranked for name, ranked in candidates.items() if name != "Tb"):
        for candidate in ranked:
            if not (reason := _reason(candidate, on_Tb, confirmed, estimator)):
                accepted.append(candidate)
                break
            if not (Tb and (Tb.key in confirmed or Tb.method in REVIEWED)):
                return None
            rejected[candidate.key] = reason
    return replace(_with(on_Tb, accepted, estimator), rejected=rejected)


def _one_by_one(
    screening: Screening, candidates: Candidates, confirmed: set[Key], estimator: Estimator
) -> Screening:
    """Judge each value beside the more trusted ones, so that of two the weaker is dropped."""
    rejected, conflicts = {}, set()
    remaining = {name: list(ranked) for name, ranked in candidates.items()}
    while remaining:
        name = min(remaining, key=lambda name: remaining[name][0].rank)
        candidate = remaining[name].pop(0)
        if reason := _reason(candidate, screening, confirmed, estimator):
            rejected[candidate.key] = reason
        elif extended := _fit_in(candidate, screening, estimator):
            screening = extended
        else:
            others = ", ".join(screening.anchors)
            rejected[candidate.key] = f"{candidate.label} does not fit {others or 'the structure'}"
            conflicts.add(candidate.key)
        if name in screening.trusted or not remaining[name]:
            del remaining[name]
    return replace(screening, rejected=rejected, conflicts=frozenset(conflicts))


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
