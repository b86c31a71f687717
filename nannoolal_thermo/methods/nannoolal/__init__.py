"""Nannoolal's methods for Tb, the critical point, vapour pressure and liquid viscosity.

Y. Nannoolal, J. Rarey, D. Ramjugernath and W. Cordes, Fluid Phase Equilib. 226 (2004) 45, and
Y. Nannoolal, PhD thesis, University of KwaZulu-Natal (2006).
"""

from nannoolal_thermo.methods.nannoolal.prediction import predict

__all__ = ["predict"]
