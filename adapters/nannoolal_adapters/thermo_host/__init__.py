"""Hooks in thermo: its temperature-dependent properties, and its UNIFAC groups."""
