"""Aqueous alcohols and glycols by Melinder's correlations of measurements, as CoolProp has them."""

from nannoolal_thermo.extras import import_extra

# Each solute's name there, and temperatures in K that span its range above the ice point.
_COOL, _WIDE = (273.2, 283.0, 313.0), (273.2, 283.0, 313.0, 340.0, 370.0)
SOLUTIONS = {
    "CO": ("MMA", _COOL),
    "CCO": ("MEA", _COOL),
    "OCC(O)CO": ("MGL", _COOL),
    "OCCO": ("MEG", _WIDE),
    "CC(O)CO": ("MPG", _WIDE),
}
MASS_FRACTIONS = (0.05, 0.6)  # that they cover


def of_solution(key: str, solute: str, w: float, T: float) -> float:
    """CoolProp's property `key`, at the mass fraction `w` of the solute with this SMILES."""
    properties = import_extra("CoolProp.CoolProp", "train", "Training")
    return properties.PropsSI(key, "T", T, "P", 1e6, f"INCOMP::{SOLUTIONS[solute][0]}[{w}]")
