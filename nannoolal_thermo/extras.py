"""Optional libraries."""

from importlib import import_module
from typing import Any


def import_extra(module: str, extra: str, purpose: str) -> Any:
    """Import a module that an extra installs, or say which extra is missing."""
    try:
        return import_module(module)
    except ImportError as error:
        raise ImportError(
            f"{purpose} needs {module.partition('.')[0]}: install nannoolal-thermo[{extra}], "
            f'for example with pip install ".[{extra}]" in its source folder'
        ) from error
