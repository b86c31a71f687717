"""Constantinou and Gani's method, with first- and second-order groups.

L. Constantinou and R. Gani, AIChE J. 40 (1994) 1697.
"""

from nannoolal_thermo.methods.constantinou_gani.prediction import predict, thermochemistry

__all__ = ["predict", "thermochemistry"]
