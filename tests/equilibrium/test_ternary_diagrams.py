import pickle

import numpy as np
import pytest

import nannoolal_thermo as nt

ATM = 101325.0


def legend(result):
    return {text.get_text() for text in result.figure().legends[0].get_texts()}


def test_tie_lines_are_the_flashers_and_run_from_the_edge_to_the_plait_point():
    ids = ["acetone", "water", "toluene"]
    diagram, solver = nt.phase_diagram(ids, T=298.15), nt.flasher(ids)
    (band,) = map(np.array, diagram.tie_lines)
    for line in band[2:-4:5]:
        liquids = solver.flash(T=298.15, P=ATM, zs=line.mean(axis=0).tolist()).liquids
        assert sorted(one.zs for one in liquids) == pytest.approx(
            np.array(sorted(line.tolist())), abs=1e-5
        )
    plait, edge = sorted(band[[0, -1]], key=lambda line: np.ptp(line, axis=0).max())
    assert np.ptp(plait, axis=0).max() < 0.12 and edge[:, 0].max() == 0
    assert legend(diagram) == {"Two liquids", "Tie line"}
    assert pickle.loads(pickle.dumps(diagram)) == diagram


def test_three_liquids_have_a_band_on_each_side():
    diagram = nt.phase_diagram(["hexane", "water", "nitromethane"], T=298.15)
    assert (len(diagram.three_liquids), len(diagram.tie_lines)) == (1, 3)


def test_a_miscible_blend_says_so():
    diagram = nt.phase_diagram(["ethanol", "water", "acetone"], T=298.15)
    assert diagram.tie_lines == ()
    assert diagram.figure().axes[0].texts[0].get_text() == "One liquid everywhere"


def test_residue_curves_heat_up_and_boundaries_join_the_singular_points():
    ids = ["acetone", "chloroform", "methanol"]
    diagram, solver = nt.phase_diagram(ids, P=ATM), nt.flasher(ids)
    singular = {*(one.zs for one in diagram.azeotropes), *map(tuple, np.eye(3))}
    assert len(diagram.boundaries) == 4 and len(diagram.residue_curves) > 5
    for curve in (*diagram.boundaries, *diagram.residue_curves):
        assert all(
            min(np.abs(np.subtract(list(singular), end)).max(axis=1)) < 1e-9
            for end in (curve[0], curve[-1])
        )
        Ts = [solver.flash(P=ATM, VF=0, zs=list(zs)).T for zs in curve[::12]]
        assert (np.diff(Ts) > 0).all()
    assert {"Distillation boundary", "Azeotrope, saddle"} <= legend(diagram)


def test_a_heterogeneous_map_has_three_boundaries_and_its_boiling_tie_lines():
    diagram = nt.phase_diagram(["ethanol", "water", "cyclohexane"], P=ATM)
    assert [one[0] for one in diagram.boundaries] == [pytest.approx(diagram.azeotropes[0].zs)] * 3
    assert "Two liquids boil" in legend(diagram)


def test_a_binary_diagram_has_its_eutectic():
    diagram = nt.phase_diagram(["naphthalene", "benzene"], P=ATM, solids=True)
    T, x, *_ = diagram.eutectic
    assert min(one.T for one in diagram.liquidus) == T
    assert (T, x) == (pytest.approx(269.7, abs=2), pytest.approx(0.135, abs=0.03))  # nearly ideal
    assert pytest.approx(353.4, abs=0.2) == diagram.liquidus[-1].T
    assert {"First crystals", "Eutectic"} <= legend(diagram)


def test_the_users_points_at_that_condition_are_shown():
    nt.add_mixture_data(["water", "ethanol"], vle=[(354.8, ATM, 0.7, 0.42), (330.0, 3.6e4, 0.7)])
    diagram = nt.phase_diagram(["ethanol", "water"], P=ATM)
    assert diagram.own_points == (
        ("liquid", pytest.approx(0.3), 354.8),
        ("vapour", pytest.approx(0.58), 354.8),
    )
    assert "Your measurements" in legend(diagram)


@pytest.mark.parametrize(
    ("ids", "options", "message"),
    [
        (["water", "ethanol", "acetone", "hexane"], {"P": ATM}, "at most 3"),
        (["water", "ethanol", "acetone"], {"P": ATM, "solids": True}, "solids are for two"),
        (["water", "ethanol", "methane"], {"T": 300.0}, "methane is no liquid"),
        (["water", "ethanol", "nitrogen"], {"P": 5e6}, "nitrogen does not boil"),
    ],
)
def test_what_has_no_diagram_is_refused(ids, options, message):
    with pytest.raises(nt.EstimationError, match=message):
        nt.phase_diagram(ids, **options)
