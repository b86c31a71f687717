"""`python -m nannoolal_thermo`, the same as the `nannoolal-thermo` command."""

from nannoolal_thermo.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
