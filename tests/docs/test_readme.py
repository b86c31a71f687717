"""The README's figures are those of the pages that give their method."""

import math
import re
import tomllib

import pytest
from blocks import ROOT

import nannoolal_thermo as nt


def tables(page):
    """Each table of a page, as {row's name: {column's name: cell}}."""
    found = []
    for text in re.findall(r"(?:^\|.*\n)+", (ROOT / page).read_text(encoding="utf-8"), re.M):
        header, _, *rows = (
            [c.strip() for c in line.split("|")[1:-1]] for line in text.splitlines()
        )
        found.append({row[0]: dict(zip(header[1:], row[1:], strict=True)) for row in rows})
    return found


def first_row(name):
    """The accuracy page has the new compounds before the other tables of each kind."""
    return next(table[name] for table in tables("docs/accuracy.md") if name in table)


def median(cell):
    text = cell.partition("/")[0].strip(" %").replace(",", "")
    return math.inf if text == "none" else float(text)


HEADLINES, NEW, MIXTURES = tables("README.md")[:3]
PEERS = ("nannoolal", "Published", "stock thermo")
NAMES = {"Viscosity": "mul", "Flash point": "Tflash"}


@pytest.mark.parametrize("column", NEW["Ours"])
def test_new_compounds(column):
    row = first_row(NAMES.get(column, column))
    peers = [median(row[peer]) for peer in PEERS if peer in row]
    reported = [median(row["auto"]), min(peers), median(row["Compounds"])]
    assert [median(cells[column]) for cells in NEW.values()] == reported
    assert reported[-1] >= 50, "too few compounds for a headline"


@pytest.mark.parametrize("column", MIXTURES["Ours"])
def test_mixtures(column):
    row = first_row(column)
    assert [cells[column] for cells in MIXTURES.values()] == [row["Ours there"], row["Dortmund"]]


def test_solubility():
    row = first_row("All")
    ours, peer = row["Median"], row["ESOL's median"]
    assert f"off by {ours} in log10, against ESOL's {peer}." in (ROOT / "README.md").read_text(
        "utf-8"
    )


def test_the_citation_and_the_changelog_have_this_version():
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    assert f"\nversion: {version}\n" in (ROOT / "CITATION.cff").read_text()
    assert re.findall(r"^## (\d.+)", (ROOT / "CHANGELOG.md").read_text(), re.M)[0] == version
    assert nt.__version__ == version


def test_the_first_screen():
    Psat, bubble = first_row("Psat"), first_row("Bubble pressure")
    high, mul = first_row("Bubble pressure at 1 to 10 MPa"), first_row("Viscosity, organic pairs")
    reported = [
        *(Psat["auto"], Psat["nannoolal"], bubble["Ours there"], bubble["Dortmund"]),
        *(
            high["Default"],
            high["Peng-Robinson with ChemSep's kij"],
            mul["Ours"],
            mul["thermo's rule"],
        ),
    ]
    shown = [median(cell.partition("%")[0]) for row in HEADLINES.values() for cell in row.values()]
    assert shown == [float(f"{median(cell):.2g}") for cell in reported]
