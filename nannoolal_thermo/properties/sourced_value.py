"""A single result as the user gets it."""

from collections.abc import Callable
from typing import Any, NoReturn, Self


class SourcedValue(float):
    """A float with its 90% `interval`, a (low, high), and its `source`.

    >>> value = SourcedValue(2.0, (1.5, 2.5), "an example")
    >>> 2 * value, value.interval
    (4.0, (1.5, 2.5))
    """

    interval: tuple[float, float]
    source: str

    def __new__(cls, number: float, interval: tuple[float, float], source: str) -> Self:
        value = super().__new__(cls, number)
        vars(value).update(interval=interval, source=source)
        return value

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (float(self), *vars(self).values())

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"This is a result: its {name} cannot be changed.")

    def __delattr__(self, name: str) -> NoReturn:
        self.__setattr__(name, None)


class LazySourcedValue(SourcedValue):
    """One whose interval and source are worked out by `details` when they are first asked for."""

    def __new__(cls, number: float, details: Callable[[], tuple[tuple[float, float], str]]) -> Self:
        value = float.__new__(cls, number)
        vars(value)["_details"] = details
        return value

    def __getattr__(self, name: str) -> Any:
        if name not in ("interval", "source"):
            raise AttributeError(name)
        vars(self)["interval"], vars(self)["source"] = vars(self)["_details"]()
        return vars(self)[name]

    def __reduce__(self) -> tuple[Any, ...]:
        return SourcedValue, (float(self), self.interval, self.source)
