"""What a header in a laboratory's table of a mixture means."""

import re
from collections.abc import Callable
from typing import NamedTuple

from nannoolal_thermo.structure.notation import tidy

Place = Callable[[str], int | None]  # from a text to the compound that it names: 0, 1 or neither

_TOKEN = re.compile(r"[^\W\d_]+|\d+|%|''|['\"]")
_WORDS = {
    "mass": "w wt mass weight kg g massfraction",
    "mole": "mol mole molar moles molefraction molfraction",
    "liquid": "x liquid liq l",
    "vapour": "y vapour vapor vap v gas",
    "I": "i ' α alpha organic org upper top",
    "II": "ii '' \" β beta aqueous aq lower bottom",
    "solubility": "solubility sat saturation saturated",
    "percent": "% percent pct 100",
    "fraction": "fraction frac fractions composition",
    "filler": "in of the phase layer exp expt experimental measured meas obs by component comp",
}
_MEANINGS = {word: meaning for meaning, words in _WORDS.items() for word in words.split()}
_PRIMES = str.maketrans({"′": "'", "’": "'", "″": "''", "₁": "1", "₂": "2"})
_JOINED = re.compile(r"\b([xyw])(ii?|exp|sat)\b")


class Composition(NamedTuple):
    """A column of fractions. `basis` is "mole" or "mass", or None if the header does not say."""

    field: str
    compound: int
    basis: str | None
    is_percent: bool


def composition(header: str, place: Place) -> Composition | None:
    """None for a header that is something else, or that has a word we do not know.

    >>> composition("wt% water in vapour", {"water": 1}.get)
    Composition(field='y1', compound=1, basis='mass', is_percent=True)
    """
    original = tidy(header.translate(_PRIMES))
    text = re.sub(
        r"(?<![^\W_])(?:phase|liquid|layer)[ _]?([12])\b", _as_roman, original, flags=re.I
    )
    text, compound = _without_compound(text, place)
    words = _TOKEN.findall(_JOINED.sub(r"\1 \2", text.casefold()))
    numbers = {int(word) - 1 for word in words if word in ("1", "2")} | {compound} - {None}
    said = {_MEANINGS.get(word) for word in words if word not in ("1", "2")}
    if None in said or len(numbers) > 1 or {"liquid", "vapour"} <= said or {"I", "II"} <= said:
        return None
    has_symbol = bool({"x", "y", "w"} & {*words})
    is_of_amounts = has_symbol or said & {"mass", "mole", "solubility", "fraction", "percent"}
    if not (is_of_amounts or (compound is not None and said & {"liquid", "vapour"})):
        return None
    fields = {"solubility": "solubility", "I": "x1_I", "II": "x1_II", "vapour": "y1"}
    field = next((name for word, name in fields.items() if word in said), "x1")
    is_mole = "mole" in said or {"x", "y"} & {*words} or said - {"filler"} == {"solubility"}
    basis = "mass" if "mass" in said else "mole" if is_mole else None
    if words.count("g") > 1 and "100" in words:  # of solvent or of solution?
        return None
    return Composition(field, int(1 in numbers), basis, "percent" in said)


def _as_roman(match: re.Match[str]) -> str:
    return " " + "i" * int(match[1]) + " "


def _without_compound(text: str, place: Place) -> tuple[str, int | None]:
    """The words that we do not know must be one run, and name a compound."""
    unknown = [
        word
        for word in re.finditer(r"[^\W\d_]+", text)
        if not all(one in _MEANINGS for one in _JOINED.sub(r"\1 \2", word[0].casefold()).split())
    ]
    if not unknown:
        return text, None
    start, end = unknown[0].start(), unknown[-1].end()
    # A name may begin with a locant, and a formula may end in a digit.
    for first in dict.fromkeys((len(re.sub(r"[\d,]+-$", "", text[:start])), start)):
        for last in dict.fromkeys((len(text) - len(text[end:].lstrip("0123456789")), end)):
            rest = f"{text[:first]} {text[last:]}"
            if re.search(r"[^\W\d_]|%", rest) and (found := place(text[first:last])) is not None:
                return rest, found
    return text, None


def is_gamma_infinite(header: str) -> bool:
    """Whether it heads activity coefficients at infinite dilution, and not their logarithms."""
    text = header.casefold()
    is_gamma = re.search("gamma|γ|activity coefficient", text) and re.search("inf|∞", text)
    return bool(is_gamma) and not re.search(r"\b(ln|log|calc|u\()|2", text)
