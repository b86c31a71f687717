"""The diagrams of three compounds."""
