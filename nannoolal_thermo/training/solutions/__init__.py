"""Fitting the excess volume, viscosity and surface tension of liquid mixtures."""
