"""The regression of the global parameters on bubble points, and its validation."""
