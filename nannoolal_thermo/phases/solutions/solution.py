"""The mixing rules at one state, on the pure liquids' values as a host gives them."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from nannoolal_thermo.activity.pairs.terms import gained
from nannoolal_thermo.phases.solutions import rules
from nannoolal_thermo.phases.solutions.terms import N_AFTER, Terms

# From a compound's place and a temperature to its value, or None if there is none.
Pure = Callable[[int, float], float | None]

_AS_LIQUID = 0.85  # the reduced temperature at which a dissolved gas has its liquid's properties
_THICKEST = 1e8  # Pa s, for a melt that is a glass
# The rule ignores a glassy solute's own value, but its solutions are still unsure: the half-width
# over its share of the volume. The data have none, so this is sized on sucrose's syrups.
_OF_A_GLASS = 2.0
_BEYOND = 0.35  # in ln T from the middle of the measurements, where a half-width has grown by 40%


class Solution:
    """A liquid of one composition at one temperature. It gives None if it lacks a pure value."""

    def __init__(self, terms: Terms, T: float, zs: Sequence[float]) -> None:
        self.terms, self.T, self.zs = terms, T, np.maximum(zs, 0.0) / np.maximum(zs, 0.0).sum()
        self.present = np.flatnonzero(self.zs)
        self.volume = float(self.zs @ terms["volumes"])
        self.phis = self.zs * terms["volumes"] / self.volume
        self._firsts = np.array([terms["names"].index(name) for name in terms["names"]])

    def _pure_values(self, pure: Pure) -> np.ndarray | None:
        """The liquid holds a light compound together, so that is kept from its critical point."""
        Tcs = self.terms["Tcs"]
        reduced = self.T / float(self.phis @ Tcs) * (1 + 1e-12)
        highest = max(_AS_LIQUID, (1 + reduced) / 2, reduced)
        found = [pure(i, min(self.T, highest * Tcs[i])) for i in self.present.tolist()]
        return None if any(one is None or not one >= 0 for one in found) else np.array(found)

    def _pairs(self, name: str) -> tuple[np.ndarray, ...]:
        """Each pair's two places, their volume fractions, and the rest of its row."""
        rows = np.reshape(
            self.terms["pairs"][name], (-1, 2 + len(rules.FORMS[name].orders) + N_AFTER)
        )
        i, j = rows[:, :2].T.astype(int)
        merged = np.bincount(self._firsts, self.phis, len(self.phis))
        return i, j, merged[i], merged[j], rows[:, 2:-N_AFTER], rows[:, -N_AFTER:]

    def excess(self, name: str) -> float:
        """E of the `rules`."""
        i, j, one, other, coefficients, _ = self._pairs(name)
        form, is_water = rules.FORMS[name], np.array(self.terms["names"]) == "O"
        of_T = form.of_T(self.T, is_water[i] | is_water[j])
        return float((form.terms(one, other) * of_T * coefficients).sum())

    def molar_volume(self, pure: Pure) -> float | None:
        volumes = self._pure_values(pure)
        return (
            None
            if volumes is None
            else float(self.zs[self.present] @ volumes) + self.volume * self.excess("rhol")
        )

    def viscosity(self, pure: Pure) -> float | None:
        def or_glass(i: int, T: float) -> float | None:
            is_cold_solute = len(self.present) > 1 and 0.55 * self.terms["Tcs"][i] > T
            return pure(i, T) or (_THICKEST if is_cold_solute else None)

        if (mus := self._pure_values(or_glass)) is None or len(mus) == 1:
            return None if mus is None else float(mus[0])
        return math.exp(rules.fluidity_shares(self.phis[self.present], mus)[0] + self.excess("mul"))

    def surface_tension(self, pure: Pure) -> float | None:
        if (sigmas := self._pure_values(pure)) is None:
            return None
        i, j, _, _, coefficients, _ = self._pairs("sigma")
        ln_bs, own = np.zeros((len(self.zs),) * 2), self._firsts[self.present]
        ln_bs[i, j], ln_bs[j, i] = coefficients[:, 0], -coefficients[:, 0]
        shares = rules.surface_shares(
            self.phis[self.present], sigmas + 1e-12, ln_bs[np.ix_(own, own)]
        )
        return float(shares @ sigmas) * math.exp(self.excess("sigma"))

    def conductivity(self, pure: Pure, MWs: Sequence[float]) -> float | None:
        if (ks := self._pure_values(pure)) is None or len(ks) == 1:
            return None if ks is None else float(ks[0])
        ws, is_water = self.zs * MWs / (self.zs @ MWs), np.array(self.terms["names"]) == "O"
        return rules.conductivity(ws[self.present], ks, is_water[self.present])

    def _of_pure_margins(
        self, name: str, rule: Callable[[Pure], float | None], pure: Pure
    ) -> float:
        """How far the ends of the pure values' intervals move the logarithm of the rule's value."""
        margins = self.terms["margins"][name]

        def moved(sign: int) -> float | None:
            return rule(lambda i, T: (one := pure(i, T)) and one * math.exp(sign * margins[i]))

        low, high = moved(-1), moved(1)
        if not (low and high):
            return float(self.phis @ margins)
        return max(math.log(high / low) / 2, float(self.phis @ np.minimum(margins, _OF_A_GLASS)))

    def margin(self, name: str, pure: Pure | None = None) -> float:
        """Half the width of the 90% interval of the property's logarithm.

        Without the `pure` values, each one's error counts by its compound's share of the volume.
        """
        _, _, one, other, _, rest = self._pairs(name)
        left = [
            1 - gained(np.full(4, share), np.zeros(1), (low, high), self.T)[0]
            for _, share, low, high in rest
        ]
        shape = 4 * one * other
        if name == "sigma":  # a little of a solute can fill the surface
            shape = np.maximum(shape, (shape / (shape + 0.1)) * (rest[:, 0] > 0.05))
        mixing = (
            shape * rest[:, 0] @ left * math.hypot(1, math.log(self.T / rules.T_MIDDLE) / _BEYOND)
        )
        rule = {"mul": self.viscosity, "sigma": self.surface_tension}.get(name)
        if rule and pure:
            return math.hypot(mixing, self._of_pure_margins(name, rule, pure))
        return math.hypot(mixing, self.phis @ self.terms["margins"][name])
