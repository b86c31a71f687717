"""Peng and Robinson's equation for one fluid, in alpha = a/(bRT) and B = bP/(RT).

The residual Gibbs energy over RT is the least value over the packing eta = b/V of

    F = Z - 1 - ln(Z (1 - eta)) - alpha I(eta),    Z = B/eta,
    I = ln[(1 + (1 + sqrt 2) eta) / (1 + (1 - sqrt 2) eta)] / sqrt 8.
"""

import math
from typing import Literal, NamedTuple

from nannoolal_thermo.compiled.kernels import inner, kernel

OMEGA_A, OMEGA_B = 0.4572355289213822, 0.0777960739038885
CRITICAL_ALPHA = OMEGA_A / OMEGA_B
CRITICAL_PACKING = OMEGA_B / 0.3074013086987038

# A "gas" stays a gas where the equation would condense it, since another model has the liquid.
Root = Literal["liquid", "vapour", "gas"]
LIQUID, GAS = 0, 2
ROOT_NUMBERS = {"liquid": LIQUID, "vapour": 1, "gas": GAS}  # as kernels take them

# A steeper penalty would make the heat capacity negative in a dense gas that may be stable.
_PENALTY, _LARGE_FORCE = 0.3, 1.0
_ROOT_2, _ROOT_8 = math.sqrt(2), math.sqrt(8)


class Residual(NamedTuple):
    """g = G_res/RT and its derivatives by alpha (a) and by ln B (b)."""

    g: float
    a: float
    b: float
    aa: float
    ab: float
    bb: float
    packing: float
    is_only_root: bool


@inner
def _largest_Z(alpha: float, B: float) -> float:
    c2, c1, c0 = B - 1, B * (alpha - 2 - 3 * B), B * B * (1 + B - alpha)
    p, q = c1 / 3 - c2 * c2 / 9, c2 * (c1 / 6 - c2 * c2 / 27) - c0 / 2
    discriminant = q * q + p * p * p
    if discriminant > 0 and 1e-3 / alpha < B:  # at a lower pressure it is only rounding
        cube = math.copysign((abs(q) + math.sqrt(discriminant)) ** (1 / 3), q)
        Z = cube - p / cube - c2 / 3
    else:
        size = math.sqrt(max(-p, 1e-100))
        Z = 2 * size * math.cos(math.acos(max(min(q / size**3, 1.0), -1.0)) / 3) - c2 / 3
    slope = (3 * Z + 2 * c2) * Z + c1
    return Z - (((Z + c2) * Z + c1) * Z + c0) / slope if slope > 1e-7 else Z


@inner
def _liquid_packing(alpha: float, B: float, Z: float) -> float:
    """The densest root, or 0, from the quadratic in V/b that is left once the root Z is known."""
    product = (alpha - 1 - B) / Z
    total = (alpha - 2 - 3 * B - B * product) / Z
    discriminant = total * total - 4 * product
    if discriminant < 0 or total <= 2:
        return 0.0
    packing = (total + math.sqrt(discriminant)) / (2 * product)
    return packing if 0 < packing < 1 else 0.0


@inner
def _least_gaseous_Z(B: float) -> tuple[float, float]:
    """A bound on Z, and its slope in ln B.

    Below the critical pressure it runs between the saturated vapour and its spinodal, and above
    it a little above the critical isotherm. So only a vapour that is critical or should have
    condensed meets it.
    """
    power = min(B / 0.075, 5.0) ** 4
    hump, share = 0.36 * math.exp(-power), 1 / (1 + 0.55 * B)
    return B + 0.16 + 0.4 * B * share + hump, B + 0.4 * B * share**2 - 4 * power * hump


@inner
def _helmholtz(alpha: float, B: float, eta: float) -> tuple[float, float, float, float]:
    """F and I; and F's second derivatives by w = ln(V/b), with alpha and with w."""
    Z, free, q = B / eta, 1 - eta, 1 + eta * (2 - eta)
    attraction = math.log1p(_ROOT_8 * eta / (1 + (1 - _ROOT_2) * eta)) / _ROOT_8
    F_ww = Z + eta / free**2 - alpha * eta * (1 + eta * eta) / q**2
    return Z - 1 - math.log(Z * free) - alpha * attraction, attraction, eta / q, F_ww


@inner
def _at_bound(alpha: float, B: float) -> tuple[float, float, float, float]:
    """g of a gas that is held at its bound, and its derivatives by alpha, ln B and alpha twice.

    A penalty on the force that holds it there keeps it above any cold liquid.
    """
    Z, slope = _least_gaseous_Z(B)
    F, attraction, F_aw, F_ww = _helmholtz(alpha, B, B / Z)
    force, w_b = Z - Z / (Z - B) + alpha * F_aw, slope / Z - 1
    excess = max(force - _LARGE_FORCE, 0.0)
    penalty, pull = _PENALTY * force**2 + excess**2, 2 * (_PENALTY * force + excess)
    by_B = Z - 1 + force * w_b + pull * (Z + F_ww * w_b)
    return F + penalty, pull * F_aw - attraction, by_B, 2 * F_aw**2 * (_PENALTY + (excess > 0))


def residual(alpha: float, B: float, root: Root) -> Residual:
    """The state on one root, or on the only one that there is.

    >>> round(residual(CRITICAL_ALPHA, OMEGA_B, "vapour").b + 1, 3)  # Z at the critical point
    0.307
    """
    return Residual(*on_root(alpha, B, ROOT_NUMBERS[root]))


@kernel
def on_root(
    alpha: float, B: float, root: int
) -> tuple[float, float, float, float, float, float, float, bool]:
    """The fields of `Residual`."""
    Z = _largest_Z(alpha, B)
    bound = _least_gaseous_Z(B)[0] if root == GAS and (B > 0.01 or Z < 0.54) else -math.inf
    if bound > Z:
        (g, a, b, aa), beside = _at_bound(alpha, B), _at_bound(alpha, B * (1 + 1e-7))
        return g, a, b, aa, (beside[1] - a) * 1e7, (beside[2] - b) * 1e7, B / bound, True
    dense = 0.0 if root == GAS else _liquid_packing(alpha, B, Z)
    eta = dense if dense and root == LIQUID else B / Z
    (g, attraction, F_aw, F_ww), Z = _helmholtz(alpha, B, eta), B / eta
    F_ww = max(F_ww, 1e-12)
    aa, ab, bb = -F_aw * F_aw / F_ww, -F_aw * Z / F_ww, Z - Z * Z / F_ww
    return g, -attraction, Z - 1, aa, ab, bb, eta, not dense


def saturated_alpha(B: float) -> float:
    """The alpha at which the fluid boils at this B.

    >>> round(saturated_alpha(0.999999 * OMEGA_B) / CRITICAL_ALPHA, 5)
    1.0
    """
    below = math.log(OMEGA_B / B)
    # Near the critical point only a close start has two roots, and there this one is exact.
    alpha = CRITICAL_ALPHA + below * (1.7517 + 0.085 * below / (1 + below * (0.4 + 0.1 * below)))
    for _ in range(30 if below > 1e-4 else 0):
        liquid, vapour = residual(alpha, B, "liquid"), residual(alpha, B, "vapour")
        if liquid.is_only_root:
            alpha += 0.002 * below * (1 if liquid.packing < CRITICAL_PACKING else -1)
            continue
        step = (liquid.g - vapour.g) / (vapour.a - liquid.a)
        alpha += step
        if abs(step) < 1e-6:  # Newton's method leaves its square
            break
    return alpha
