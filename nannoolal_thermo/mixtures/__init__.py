"""Models of liquid mixtures. Nothing else in the package imports them."""
