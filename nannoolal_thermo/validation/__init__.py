"""The accuracy report: `auto` beside the published methods and stock thermo."""
