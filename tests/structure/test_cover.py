from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from nannoolal_thermo.errors import EstimationError
from nannoolal_thermo.methods.constantinou_gani.fragments import FIRST_ORDER
from nannoolal_thermo.structure import cover
from nannoolal_thermo.structure.fragmentation import find_all
from nannoolal_thermo.structure.parsing import parse

LINKS = ["C", "CO", "CN", "CN(C)", "CS", "C(=O)", "C(C)", "C(Cl)", "c1ccc(cc1)", "C(CN)", "C(O)"]


def every_cover(atoms, matches):
    if not atoms:
        yield []
    for row, members in matches:
        if atoms and min(atoms) in members and atoms.issuperset(members):
            for rest in every_cover(atoms.difference(members), matches):
                yield [row, *rest]


@given(st.lists(st.sampled_from(LINKS), min_size=1, max_size=6))
def test_the_cover_is_the_best_of_all_covers(links):
    molecule = parse("C" + "".join(links) + "C")
    covers = every_cover(set(range(molecule.n_heavy)), find_all(molecule, FIRST_ORDER))
    best = min(covers, key=lambda rows: (len(rows), sorted(rows)), default=None)
    matches, left_over = cover.best_cover(molecule, FIRST_ORDER)
    assert bool(left_over) == (best is None)
    if best:
        assert Counter(row for row, _ in matches) == Counter(best)


def test_a_search_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(cover, "MAX_SUBPROBLEMS", 3)
    with pytest.raises(EstimationError, match="too many ways"):
        cover.best_cover(parse("C1N2CN3CN1CN(C2)C3"), FIRST_ORDER)
