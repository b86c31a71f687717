"""Kernels: NumPy functions that numba compiles, if it is installed."""
