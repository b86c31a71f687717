"""Measured data from the tables that chemicals and thermo install."""
