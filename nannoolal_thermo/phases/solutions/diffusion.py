"""Diffusion coefficients at infinite dilution, by published correlations on our properties.

The equations and their constants are as in Poling, Prausnitz and O'Connell, The Properties of
Gases and Liquids, 5th edition (2001), sections 11-4 and 11-9.
"""

import math

from rdkit import Chem, rdBase

from nannoolal_thermo.compounds.complete import CompleteCompound
from nannoolal_thermo.compounds.curves.sampling import value_at
from nannoolal_thermo.compounds.host_names import WATER
from nannoolal_thermo.compounds.lists import compounds_of, label
from nannoolal_thermo.errors import EstimationError, warn_caller
from nannoolal_thermo.phases.dimers import dimer_constant
from nannoolal_thermo.properties import ATMOSPHERE, T_STANDARD
from nannoolal_thermo.properties.conditions import P_RANGE, T_RANGE, within
from nannoolal_thermo.properties.sourced_value import SourcedValue

# Fuller's diffusion volumes.
_ATOMS = {
    "C": 15.9, "H": 2.31, "O": 6.11, "N": 4.54, "F": 14.7, "Cl": 21.0, "Br": 21.9, "I": 29.8,
    "S": 22.9,
}  # fmt: skip
_RING = -18.3  # aromatic or heterocyclic
_MOLECULES = {
    "He": 2.67, "Ne": 5.98, "Ar": 16.2, "Kr": 24.5, "Xe": 32.7, "H2": 6.12, "N2": 18.5, "O2": 16.3,
    "CO": 18.0, "CO2": 26.9, "N2O": 35.9, "H3N": 20.7, "H2O": 13.1, "F6S": 71.3, "Cl2": 38.4,
    "Br2": 69.0, "O2S": 41.8,
}  # fmt: skip
_AIR = 28.96, 19.7  # g/mol, and its diffusion volume
_WATER_DIMER = 37.4, 105.2  # cm3/mol, and its parachor
_THICKEST = 0.03  # Pa s, up to which the correlations were tested
_DENSE_GAS = 1e6  # Pa
_ALCOHOL = Chem.MolFromSmarts("[OH][CX4]")


def _mol(compound: CompleteCompound) -> Chem.Mol:
    with rdBase.BlockLogs():
        return Chem.MolFromSmiles(compound.smiles)


def _fuller_constants(compound: CompleteCompound) -> tuple[float, float]:
    if compound.formula in _MOLECULES:
        return compound.MW, _MOLECULES[compound.formula]
    if lacking := compound.atoms.keys() - _ATOMS.keys():
        raise EstimationError(
            f"Fuller's method lacks the {', '.join(sorted(lacking))} of {label(compound)}."
        )
    mol = _mol(compound)
    rings = [list(map(mol.GetAtomWithIdx, ring)) for ring in mol.GetRingInfo().AtomRings()]
    count = sum(
        any(a.GetAtomicNum() != 6 for a in r) or all(a.GetIsAromatic() for a in r) for r in rings
    )
    return compound.MW, sum(_ATOMS[name] * n for name, n in compound.atoms.items()) + _RING * count


def _in_gas(one: tuple[float, float], other: tuple[float, float], T: float, P: float) -> float:
    """cm2/s."""
    mass, size = 2 / (1 / one[0] + 1 / other[0]), one[1] ** (1 / 3) + other[1] ** (1 / 3)
    return 0.00143 * T**1.75 / (P / 1e5 * mass**0.5 * size**2)


def _volume_and_parachor(compound: CompleteCompound) -> tuple[float, float]:
    """At the normal boiling point, in cm3/mol and with the surface tension in mN/m."""
    T = min(
        max(compound.require("Tb"), compound.require_curve("rhol").Tmin),
        0.85 * compound.require("Tc"),
    )
    volume = 1e3 * compound.MW / value_at(compound, "rhol", T)
    return volume, volume * (1e3 * value_at(compound, "sigma", T)) ** 0.25


def _is_normal_alkane(compound: CompleteCompound) -> bool:
    return set(Chem.MolToSmiles(_mol(compound))) == {"C"} and compound.atoms["C"] > 4


def _in_liquid(solute: CompleteCompound, solvent: CompleteCompound, T: float) -> tuple[float, str]:
    """cm2/s, and the correlation's name."""
    if (Tc := solvent.require("Tc")) <= T:
        raise EstimationError(f"{label(solvent)} is no liquid above its Tc, {Tc:.5g} K.")
    mu, (V, parachor) = 1e3 * value_at(solvent, "mul", T), _volume_and_parachor(solute)
    if mu > 1e3 * _THICKEST:
        warn_caller(f"{label(solvent)} is so viscous that the value may be several times too low.")
    if solute.formula in ("H2", "He"):
        warn_caller(f"For a molecule as light as {label(solute)}, the value is often far too low.")
    if solvent.CAS == WATER and V < 300:  # for a larger solute it falls towards zero
        return 1.25e-8 * (V**-0.19 - 0.292) * T**1.52 * mu ** (9.58 / V - 1.12), "Hayduk and Minhas"
    if solvent.CAS == WATER:
        return 7.4e-8 * (2.6 * solvent.MW) ** 0.5 * T / (mu * V**0.6), "Wilke and Chang"
    if _is_normal_alkane(solute) and _is_normal_alkane(solvent):
        return 13.3e-8 * T**1.47 * mu ** (10.2 / V - 0.791) / V**0.71, "Hayduk and Minhas"
    around, its_parachor = _volume_and_parachor(solvent)
    n_hydroxyls = len(_mol(solvent).GetSubstructMatches(_ALCOHOL))
    if solute.CAS == WATER:
        V, parachor = _WATER_DIMER
    elif dimer_constant(solute.smiles) and not n_hydroxyls and solute.CAS != solvent.CAS:
        V, parachor = 2 * V, 2 * parachor
    elif n_hydroxyls == 1 and not {"O", "N"} & solute.atoms.keys():
        around, its_parachor = 8 * mu * around, 8 * mu * its_parachor
    found = 8.93e-8 * (V / around**2) ** (1 / 6) * (its_parachor / parachor) ** 0.6 * T / mu
    return found, "Tyn and Calus"


def diffusion_coefficient(
    solute: str, solvent: str, T: float = T_STANDARD, P: float = ATMOSPHERE, phase: str = "l"
) -> SourcedValue:
    """The diffusion coefficient of a solute at infinite dilution, in a liquid or a gas.

    Parameters
    ----------
    solute, solvent : str
        Identifiers, as for `flasher`. In a gas, the solvent may also be "air".
    T : float
        Temperature, K.
    P : float
        Pressure in Pa, which matters only in a gas.
    phase : {"l", "g"}
        The solvent's.

    Returns
    -------
    float
        In m2/s. Its ``source`` names the correlation. It has no interval: ``interval`` is two NaN.

    Raises
    ------
    EstimationError
        For an unknown name, a salt, a liquid above its Tc, or an element unknown to Fuller.

    Examples
    --------
    >>> round(1e9 * diffusion_coefficient("ethanol", "water"), 1)
    1.3
    >>> round(1e5 * diffusion_coefficient("water", "air", phase="g"), 1)
    2.5
    """
    T, P = within("T", T, T_RANGE, " K"), within("P", P, P_RANGE, " Pa")
    if phase not in ("l", "g"):
        raise EstimationError(f'The phase is "l" or "g", not {phase!r}.')
    if phase == "l":
        first, second = compounds_of([solute, solvent])
        value, method = _in_liquid(first, second, T)
    else:
        is_air = isinstance(solvent, str) and solvent.strip().casefold() == "air"
        constants = [*map(_fuller_constants, compounds_of([solute, solvent][: 2 - is_air])), _AIR]
        value, method = _in_gas(constants[0], constants[1], T, P), "Fuller, Ensley and Giddings"
        if P > _DENSE_GAS:
            warn_caller("Fuller's method is for gases below 1 MPa; in a denser one it is too high.")
    source = f"the correlation of {method}, on our properties; it has no interval"
    return SourcedValue(1e-4 * value, (math.nan, math.nan), source)
