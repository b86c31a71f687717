"""Every azeotrope of a set of compounds."""
