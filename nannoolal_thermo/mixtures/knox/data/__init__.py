"""The shipped descriptors and parameters. A package, so that the wheel holds them."""
