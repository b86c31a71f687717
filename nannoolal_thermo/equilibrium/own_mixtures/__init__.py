"""The user's own measurements of mixtures, fitted with the shipped model as the prior."""
