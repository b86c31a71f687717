"""The phases of least Gibbs energy at a given temperature and pressure.

Phases that are present and trial phases of zero amount are improved together, so that one call
of the model serves the flash and Michelsen's tangent-plane test of its stability. Each step
is Newton's, keeps the mass balance, and is shortened until the Gibbs energy falls.
"""

from typing import Literal, NamedTuple

import numpy as np

from nannoolal_thermo.equilibrium.phase_iterate import (
    TOLERANCE,
    Rows,
    assess,
    assumed_phases,
    candidates,
    distinct_phases,
    fall_back,
    newton_step,
)
from nannoolal_thermo.errors import EstimationError
from nannoolal_thermo.phases.fugacities import Fugacities

Barred = Literal["vapour", "liquid"] | None


class Phases(NamedTuple):
    """Phases at one temperature and pressure, one row each. Trial phases have an amount of 0."""

    T: float
    P: float
    betas: np.ndarray
    xs: np.ndarray
    is_vapour: np.ndarray
    distances: np.ndarray  # from the tangent plane, over RT

    @property
    def VF(self) -> float:
        return float(self.betas @ self.is_vapour)

    def rows(self, chosen: np.ndarray) -> "Phases":
        return Phases(self.T, self.P, *(column[chosen] for column in self[2:]))  # type: ignore[index]


class _Feed(NamedTuple):
    model: Fugacities
    T: float
    P: float
    zs: np.ndarray


class _Step(NamedTuple):
    """Newton's step: the changes in ln x and in the amounts, and the ln phi expected after it."""

    ln_xs: np.ndarray
    betas: np.ndarray
    ln_phis: np.ndarray
    convexity: np.ndarray  # of each phase before it


class _Iterate:
    """Phases that meet the mass balance, and how far the model finds them from equilibrium."""

    def __init__(self, feed: _Feed, phases: Rows) -> None:
        self.feed, (self.xs, self.ln_xs, self.betas, is_vapour) = feed, phases
        self.ln_phis, self.slopes, self.is_vapour = feed.model.evaluate(
            feed.T, feed.P, self.xs, is_vapour
        )
        self.potentials, self.residuals, self.distances, self.error, self.is_open = assess(
            *phases[:3], self.is_vapour, self.ln_phis
        )
        self.gibbs = float(feed.zs @ self.potentials)

    @classmethod
    def assuming(
        cls, feed: _Feed, ln_phis: np.ndarray, is_vapour: np.ndarray, may_form: np.ndarray
    ) -> "_Iterate":
        return cls(feed, assumed_phases(feed.zs, ln_phis, is_vapour, may_form))

    def newton_step(self) -> _Step:
        ln_xs, betas, change, convexity = newton_step(
            self.feed.zs, self.xs, self.betas, self.slopes, self.residuals
        )
        return _Step(ln_xs, betas, self.ln_phis + change, convexity)

    def is_settled_by(self, step: _Step) -> bool:
        """Whether the step only brings trial liquids back, so that it need not be taken."""
        return fall_back(
            self.ln_xs, self.betas, self.is_vapour, self.is_open, step.ln_xs, step.convexity
        )

    def improves_on(self, other: "_Iterate") -> bool:
        return bool(self.gibbs < other.gibbs + 1e-12 * (10 + abs(other.gibbs)))

    def descend(self, step: _Step) -> "_Iterate | None":
        """Follow the step in the mole numbers, as far as lowers G or empties a phase.

        This is for phases so alike that their amounts are too sensitive to assumed coefficients.
        """
        present = self.betas > 0
        room = np.divide(
            self.betas, -step.betas, out=np.full(len(present), np.inf), where=step.betas < 0
        )
        length = min(1.0, room.min())
        for _ in range(8):
            betas = np.where(room <= length, 0.0, self.betas + length * step.betas)
            changes = length * step.ln_xs
            # To first order in the mole numbers, which then still balance, unless one runs out.
            growth = 1 + (self.betas / np.where(betas > 0, betas, np.inf))[:, None] * changes
            changes[betas > 0] = np.log(np.maximum(growth[betas > 0], 0.05))
            ln_xs = self.ln_xs + changes
            moles = betas[:, None] * np.exp(ln_xs * present[:, None])
            factors = self.feed.zs / moles.sum(axis=0)
            phases = distinct_phases(ln_xs + np.log(factors), moles @ factors, self.is_vapour)
            moved = _Iterate(self.feed, phases)
            if moved.improves_on(self):
                return moved
            length /= 3
        return None

    def substitute(self, may_form: np.ndarray) -> "_Iterate":
        """Successive substitution, which goes downhill if its step is short enough."""
        for length in 3.0 ** -np.arange(9):
            assumed = self.ln_phis - (1 - length) * self.residuals
            moved = self.assuming(self.feed, assumed, self.is_vapour, may_form)
            if moved.improves_on(self):
                break
        return moved


def split(model: Fugacities, T: float, P: float, zs: np.ndarray, barred: Barred = None) -> Phases:
    """The stable phases of the feed `zs`, with the trial phases that found a minimum.

    A `barred` kind of phase stays a trial phase, so that its distance from the tangent plane
    passes smoothly through zero at the bubble or dew point.
    """
    feed = _Feed(model, T, P, zs)
    starts, trials, trials_are_vapour = model.starting_phases(T, P, zs)
    allowed = np.array([barred != "liquid", barred != "vapour"])  # by `is_vapour`
    kinds, absent = np.array([False, True]), np.zeros(len(trials), dtype=bool)
    first = assumed_phases(zs, starts, kinds, allowed)
    tested: np.ndarray | None = None  # the potentials at which the trial phases last set out
    if not model.is_one_equation and first[2][0] == 1:
        # One liquid's potentials are known already, so its test need not wait for a step.
        tested, among = first[1][0] + starts[0], np.concatenate([~kinds, absent])
        first = assumed_phases(
            zs, np.concatenate([starts, trials]), np.concatenate([kinds, trials_are_vapour]), among
        )
    now = _Iterate(feed, first)
    is_delicate = False
    for count in range(200):
        model.needs_exact_slopes |= count > 8
        # A liquid near its spinodal may creep for ever, unless the trial phases are let go.
        close = 1e-6 if count < 60 else 1e-2
        may_form, forming = candidates(now.betas, now.is_vapour, now.distances, allowed, now.error)
        retest = not forming and (tested is None or np.abs(now.potentials - tested).max() > 0.1)
        may_end = now.error < TOLERANCE and not forming and not retest
        if may_end and not now.is_open.any():
            break
        step = now.newton_step()
        if may_end and not model.is_one_equation and now.is_settled_by(step):
            break
        assumed, kinds, among = step.ln_phis, now.is_vapour, may_form
        if retest := retest and now.error < (close if is_delicate else 0.05):
            assumed, kinds = (
                np.concatenate([assumed, trials]),
                np.concatenate([kinds, trials_are_vapour]),
            )
            among = np.concatenate([among, absent])
        if retest or forming or not is_delicate:
            moved = _Iterate.assuming(feed, assumed, kinds, among)
            if moved.improves_on(now) or (retest and now.error < close):
                now, tested = moved, now.potentials if retest else tested
                continue
        is_delicate |= not forming
        now = (None if forming else now.descend(step)) or now.substitute(may_form)
    if not now.error < 1e-6:
        raise EstimationError(
            f"the flash did not converge at {T:.6g} K and {P:.6g} Pa; "
            "try slightly different conditions or another model"
        )
    is_vapour = model.one_vapour(T, P, now.xs, now.is_vapour, now.betas > 0)
    return Phases(T, P, now.betas, now.xs, is_vapour, now.distances)
