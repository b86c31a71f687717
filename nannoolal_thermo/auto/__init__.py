"""method="auto": one complete, consistent and calibrated estimate. See docs/auto.md.

One molecule and a chunk of them take the same path, so they get the same numbers.
"""

from nannoolal_thermo.auto.interface import predict, tabulate

__all__ = ["predict", "tabulate"]
