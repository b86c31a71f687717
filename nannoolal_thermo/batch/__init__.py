"""Screening many structures at once: `estimate_many` for lists, `screening` for files."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from nannoolal_thermo.batch.frame import estimate_many

__all__ = ["estimate_many"]


def __getattr__(name: str) -> Any:
    # On first use, so that the file readers and `--help` do not wait for pandas and RDKit.
    if name != "estimate_many":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from nannoolal_thermo.batch.frame import estimate_many

    return estimate_many
