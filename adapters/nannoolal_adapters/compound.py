"""One compound under one policy: which value wins, and what we estimate for it."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from chemicals.elements import homonuclear_elements, periodic_table, simple_formula_parser
from fluids.constants import R

import nannoolal_thermo as nt
from nannoolal_adapters.candidates import SCREENED_CONSTANTS, agreeing_constants
from nannoolal_adapters.doubts import is_far
from nannoolal_adapters.method_names import (
    DERIVED_OMEGA,
    NANNOOLAL,
    PREDICTED_TABLES,
    USER,
    method_name,
)
from nannoolal_adapters.records import Record, record_by_CAS, usual_smiles
from nannoolal_adapters.screening import Screening, screen
from nannoolal_adapters.stored import (
    Stored,
    stock_value,
    stored_curves,
    stored_values,
    table_values,
)
from nannoolal_thermo.errors import EstimationError

if TYPE_CHECKING:
    from nannoolal_thermo.result import Estimate

# Neutral molecules of the commonest elements. With a carbon, all have a complete estimate.
_ORDINARY_SMILES = re.compile(
    r"(?:Cl|Br|\[(?:C@@?H?|nH)\]|\[N\+\]\(=O\)\[O-\]|[CNOSFIcnos0-9()=#/\\%]){2,}"
)
_ORGANIC_FORMULA = re.compile(r"C(?![a-z])|Si")


class Offer(NamedTuple):
    """Our value for a constant, and the estimate that it came from."""

    method: str
    value: float
    estimate: "Estimate"


class Settings(NamedTuple):
    """The arguments of `register`."""

    policy: str = "estimated"
    calibration: str | None = None


class Compound:
    """Everything is worked out on first use, and remembered."""

    def __init__(
        self, CAS: str, settings: Settings, own: Mapping[str, Any], warn: Callable[[str], None]
    ) -> None:
        self.CAS = CAS
        # The host's estimates know nothing of the user's values, so they cannot stand beside them.
        self.policy = "estimated" if own and settings.policy == "missing" else settings.policy
        self.calibration = settings.calibration
        self.own = own
        self._warn = warn
        self._offers: dict[str, Offer | None] = {}

    @cached_property
    def record(self) -> Record | None:
        return record_by_CAS(self.CAS)

    @cached_property
    def smiles(self) -> str:
        return usual_smiles(self.record) if self.record else ""

    @cached_property
    def agreeing(self) -> dict[str, float]:
        return agreeing_constants(self.CAS)

    @property
    def is_well_measured(self) -> bool:
        """Whether its constants need neither an estimate nor a second look."""
        return not self.own and bool(self.agreeing)

    @cached_property
    def can_wait(self) -> bool:
        """Whether we may list our method before making the estimate behind it."""
        smiles = self.record.smiles if self.record else ""
        return (
            self._is_organic and bool(_ORDINARY_SMILES.fullmatch(smiles)) and self.is_well_measured
        )

    @cached_property
    def _is_organic(self) -> bool:
        """Water and nitrogen are refused anyway; this spares them loading the estimator."""
        return bool(self.record and _ORGANIC_FORMULA.search(self.record.formula))

    @property
    def is_covered(self) -> bool:
        return self.can_wait or (self._is_organic and self.unanchored is not None)

    def try_estimate(self, **known: Any) -> "Estimate | None":
        try:
            return nt.estimate(self.smiles, calibration=self.calibration, **known)
        except EstimationError:
            return None

    @cached_property
    def unanchored(self) -> "Estimate | None":
        """The estimate from the structure and the user's values, or None if we refuse."""
        return self.try_estimate(**self.own)

    def require_estimate(self) -> "Estimate":
        """`unanchored`, or the refusal with its reason."""
        return self.unanchored or nt.estimate(self.smiles, calibration=self.calibration, **self.own)

    @cached_property
    def screening(self) -> Screening:
        """The estimate anchored on the stored values that we trust. Needs `is_covered`."""
        return screen(self.CAS, self.smiles, self.own, self.require_estimate(), self.calibration)

    def warn(self, message: str) -> None:
        name = self.record.common_name if self.record else "compound"
        self._warn(f"{name} ({self.CAS}): {message}")

    def is_doubted(self, name: str, method: str) -> bool:
        """Whether a stored value is impossible or far off. Warns of any doubt about it."""
        doubt = self.screening.doubts.get((name, method))
        if doubt is None:
            return False
        if (name, method) in self.screening.conflicts:
            self.warn(f"{doubt}. It is kept, but anchors no estimate.")
            return False
        if self.policy == "suspect":
            outcome = "It is passed over."
        else:
            outcome = 'It is kept, but anchors no estimate; policy="suspect" replaces it.'
        self.warn(f"{doubt}. {outcome}")
        return True

    def announce(self, estimate: "Estimate") -> None:
        """Pass on the warnings of an estimate that the host is about to use."""
        if estimate.warnings:
            self.warn(" ".join(estimate.warnings))

    def rank(self, name: str, stock_methods: Sequence[str]) -> list[str]:
        """The host's methods for a constant with ours put in their place; the first one wins."""
        stored = [method for method in stock_methods if method not in PREDICTED_TABLES]
        predicted = [method for method in stock_methods if method in PREDICTED_TABLES]
        if name in SCREENED_CONSTANTS and self.can_wait:
            return [*stored, NANNOOLAL, *predicted]
        is_settled = stored and name not in SCREENED_CONSTANTS and name not in self.own
        # Hfus is often a well-measured compound's only gap, and not worth tripling its build time.
        is_minor = name == "Hfus" and predicted and self.is_well_measured
        if is_settled or is_minor or not self.is_covered:
            return list(stock_methods)
        if name in self.own:
            return [USER, *stored, NANNOOLAL, *predicted]
        if name == "omega" and not stored and predicted and self._derived_omega_is_sound:
            stored, predicted = predicted, []
        passed_over = []
        if name in SCREENED_CONSTANTS and not self.is_well_measured:
            self._warn_of_doubts()
            if self.policy == "suspect":
                passed_over = [method for method in stored if self.is_doubted(name, method)]
        kept = [method for method in stored if method not in passed_over]
        if self.policy == "missing":
            kept, predicted = kept + predicted, []
        offer = self.offer(name)
        if offer is not None and not kept and name in SCREENED_CONSTANTS:
            self.announce(offer.estimate)
        ours = dict.fromkeys((offer.method, NANNOOLAL)) if offer else ()
        return [*kept, *ours, *predicted, *passed_over]

    def _warn_of_doubts(self) -> None:
        """Warn of each doubted constant that stock chemicals would give."""
        for name, method in self.screening.doubts:
            if name in SCREENED_CONSTANTS and next(stored_values(self.CAS, name)).method == method:
                self.is_doubted(name, method)

    @cached_property
    def _derived_omega_is_sound(self) -> bool:
        """Whether the host's omega was worked out from data that are stored and trusted."""
        known, estimate = self.screening.known, self.screening.estimate
        omega = dict(table_values(self.CAS, "omega")).get(DERIVED_OMEGA)
        if omega is None or self.own or not stored_curves(self.CAS, "Psat"):
            return False
        for name in ("Tc", "Pc"):
            if name not in known or known[name] != next(table_values(self.CAS, name)).value:
                return False
        return estimate.omega is None or not is_far(
            "omega", DERIVED_OMEGA, omega, estimate.omega, estimate.interval("omega")
        )

    def choice(self, name: str) -> Stored | None:
        """The method and value of a constant that the host ends up with."""
        if not self.own and (name not in SCREENED_CONSTANTS or self.is_well_measured):
            first = next(stored_values(self.CAS, name), None)
            if first is not None:
                return first
        tables = dict(table_values(self.CAS, name))
        for method in self.rank(name, list(tables)):
            value = tables[method] if method in tables else self.value(name, method)
            if value is not None:
                return Stored(method, value)
        return None

    def chosen_value(self, name: str) -> float | None:
        choice = self.choice(name)
        return choice.value if choice else None

    def value(self, name: str, method: str) -> float | None:
        """A constant by one of our methods; NANNOOLAL stands for whichever made the estimate."""
        if method == USER:
            return self.own.get(name)
        offer = self.offer(name)
        return offer.value if offer and method in (offer.method, NANNOOLAL) else None

    def offer(self, name: str) -> Offer | None:
        if name not in self._offers:
            self._offers[name] = self._make_offer(name) if self.unanchored else None
        return self._offers[name]

    def _make_offer(self, name: str) -> Offer | None:
        estimate = self._estimate_for(name)
        if estimate is None:
            return None
        if name == "Zc":
            Tc, Pc, Vc = (self.chosen_value(part) for part in ("Tc", "Pc", "Vc"))
            value, basis = Pc * Vc / (R * Tc) if Tc and Pc and Vc else None, "Vc"
        elif name == "S0":
            value, basis = _standard_entropy(estimate), "Gf"
        else:
            value, basis = getattr(estimate, name), name
        if value is None:
            return None
        return Offer(method_name(estimate.source(basis)), float(value), estimate)

    def _estimate_for(self, name: str) -> "Estimate | None":
        """The best estimate of a constant that does not merely echo a known value of it."""
        if name in ("Hf", "S0", "Hfus"):
            return self.try_estimate() if name in self.own else self.unanchored
        known = self.screening.known
        if name in known:
            Tb = known.get("Tb") if name != "Tb" else None
            return self.try_estimate(Tb=Tb)
        is_gap = name in SCREENED_CONSTANTS and stock_value(self.CAS, name) is None
        if is_gap and self.policy == "missing":
            return self._estimate_beside_predictions
        return self.screening.estimate

    @cached_property
    def _estimate_beside_predictions(self) -> "Estimate":
        """Policy "missing" keeps the host's predictions, so a gap is filled to fit them."""
        known = dict(self.screening.known)
        for name in SCREENED_CONSTANTS:
            first = next(table_values(self.CAS, name), None)
            if first is not None and first.method in PREDICTED_TABLES:
                known.setdefault(name, first.value)
        return self.try_estimate(**known) or self.screening.estimate


def _standard_entropy(estimate: "Estimate") -> float | None:
    """Ideal-gas entropy at 298.15 K, J/mol/K, from which thermo works out Gf again."""
    if estimate.Hf is None or estimate.Gf is None:
        return None
    entropy = (estimate.Hf - estimate.Gf) / 298.15
    for symbol, count in simple_formula_parser(estimate.formula).items():
        element = periodic_table[symbol if symbol not in ("D", "T") else "H"]
        if element.S0 is None:
            return None
        entropy += count * element.S0 * (0.5 if element.number in homonuclear_elements else 1.0)
    return entropy if entropy > 0.0 else None
