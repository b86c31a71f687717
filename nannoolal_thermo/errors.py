"""The exception and the warning that every part of the package uses."""

from collections.abc import Iterable


class EstimationError(ValueError):
    """A refusal. The message gives the cause; `atoms` holds the indices of any atoms to blame."""

    def __init__(self, message: str, atoms: Iterable[int] = ()) -> None:
        super().__init__(message)
        self.atoms = tuple(atoms)


class EstimationWarning(UserWarning):
    """A value was returned, but there is a reason to doubt it."""
