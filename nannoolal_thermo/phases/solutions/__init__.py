"""A liquid mixture's density, viscosity, surface tension and conductivity."""
