"""Joback's method for eleven properties, on thermo's contributions and equations.

K. G. Joback and R. C. Reid, Chem. Eng. Commun. 57 (1987) 233.
"""

from nannoolal_thermo.methods.joback.prediction import predict, thermochemistry

__all__ = ["predict", "thermochemistry"]
