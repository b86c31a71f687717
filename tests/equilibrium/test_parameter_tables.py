"""Exported binary parameters: in other programs, in our flasher, and in thermo's IPDB."""

import math
import pickle

import numpy as np
import pytest
import thermo

import nannoolal_thermo as nt
from nannoolal_thermo.equilibrium.binary import liquid_grid

PAIR, R_CAL = ["ethanol", "water"], 1.98720


def liquids(ids, model="NRTL", T=298.15, **options):
    solver = nt.flasher(ids, model, parameters=nt.binary_parameters(ids, model, **options))
    states = (solver.flash(T=T, P=101325, zs=[x, 1 - x]) for x in (0.1, 0.2, 0.3, 0.5))
    return max((sorted(one.zs[0] for one in state.liquids) for state in states), key=len)


@pytest.mark.parametrize("model", ["NRTL", "UNIQUAC"])
def test_tetrahydrofuran_mixes_with_water(model):
    assert len(liquids(["THF", "water"], model)) == 1


def test_butanol_has_its_measured_solubilities():
    assert liquids(["1-butanol", "water"]) == pytest.approx([0.019, 0.49], rel=0.08)


@pytest.mark.parametrize("name", ["ethyl acetate", "1-butanol", "methyl ethyl ketone"])
def test_there_is_one_gap(name):
    table = nt.binary_parameters([name, "water"], stored=False)
    model = nt.flasher([name, "water"], "NRTL", parameters=table).liquid.GibbsExcessModel
    for T in np.linspace(table["Tmin"][0], table["Tmax"][0], 4).tolist():
        gammas = [model.to_T_xs(T, xs).gammas() for xs in liquid_grid.FRACTIONS.T.tolist()]
        assert len(liquid_grid.gaps(np.log(gammas).T + liquid_grid.LN_FRACTIONS)) == 1


def nrtl(x, tau12, tau21, alpha):
    G12, G21, rest = math.exp(-alpha * tau12), math.exp(-alpha * tau21), 1 - x
    return math.exp(
        rest**2 * (tau21 * (G21 / (x + rest * G21)) ** 2 + tau12 * G12 / (rest + x * G12) ** 2)
    )


def wilson(x, L12, L21):
    one, other = x + (1 - x) * L12, 1 - x + x * L21
    return math.exp((1 - x) * (L12 / one - L21 / other)) / one


def uniquac(x, row, tau12, tau21):
    xs = np.array([x, 1 - x])
    r, q = (np.array([row[f"{name}i"], row[f"{name}j"]]) for name in "rq")
    V, F, (t1, t2) = r[0] / (xs @ r), q[0] / (xs @ q), xs * q / (xs @ q)
    size = 1 - V + math.log(V) - 5 * q[0] * (1 - V / F + math.log(V / F))
    one, other = t1 + t2 * tau21, t2 + t1 * tau12
    return math.exp(size + q[0] * (1 - math.log(one) - t1 / one - t2 * tau12 / other))


def in_program(program, model, row, x, T):
    """The first compound's activity coefficient, by that program's equations."""
    sides = ("ij", "ji") if program == "aspen" else ("12", "21")
    if program == "aspen":
        terms = [row[f"aspen_a{s}"] + row[f"aspen_b{s}"] / T for s in sides]
    else:
        sign = 1 if model == "NRTL" else -1
        terms = [
            (sign * row[f"{program}_A{s}"] + row.get(f"{program}_B{s}", 0) * T) / (R_CAL * T)
            for s in sides
        ]
    if model == "NRTL":
        return nrtl(x, *terms, row["aspen_cij" if program == "aspen" else f"{program}_alpha12"])
    if model == "UNIQUAC":
        return uniquac(x, row, *np.exp(terms))
    ratio = 1.0 if program == "aspen" else row["Vj"] / row["Vi"]
    return wilson(x, ratio * math.exp(terms[0]), math.exp(terms[1]) / ratio)


@pytest.mark.parametrize("stored", [True, False])
@pytest.mark.parametrize("model", ["NRTL", "UNIQUAC", "Wilson"])
def test_each_programs_columns_give_our_activity_coefficient(model, stored):
    row = nt.binary_parameters(PAIR, model, stored=stored).iloc[0]
    for program in ("aspen", "dwsim", "chemsep"):
        assert in_program(program, model, row, 0.3, 350.0) == pytest.approx(1.72, rel=0.04)
    assert "real gas" in row["vapour"] or row["source"] == "ChemSep"


@pytest.mark.parametrize("model", ["NRTL", "UNIQUAC", "Wilson", "PR"])
def test_a_flasher_takes_the_table_in_any_order_from_a_file_and_is_stored_whole(model, tmp_path):
    ids = ["benzene", "acetone", "hexane"]
    table, zs = nt.binary_parameters(ids[::-1], model), [0.2, 0.3, 0.5]
    table.to_csv(path := tmp_path / "pairs.csv", index=False, sep=";", decimal=",")
    solver = nt.flasher(ids, model, parameters=table)
    others = [
        nt.flasher(ids, model, parameters=path),
        pickle.loads(pickle.dumps(solver)),
        thermo.Flash.from_json(solver.as_json()),
    ]
    P, *again = (one.flash(T=320.0, VF=0, zs=zs).P for one in (solver, *others))
    assert again == pytest.approx([P] * 3, rel=1e-8)
    assert pytest.approx(nt.flasher(ids).flash(T=320.0, VF=0, zs=zs).P, rel=0.05) == P


def test_an_edited_table_is_obeyed_and_an_incomplete_one_refused():
    table = nt.binary_parameters(PAIR)
    ideal = table[["i", "j", "alpha"]].assign(aij=0.0, aji=0.0, bij=0.0, bji=0.0)
    assert nt.flasher(PAIR, "NRTL", parameters=ideal).liquid.gammas() == pytest.approx([1, 1])
    with pytest.raises(nt.EstimationError, match="acetone"):
        nt.flasher([*PAIR, "acetone"], "NRTL", parameters=table)
    with pytest.raises(nt.EstimationError, match="NRTL"):
        nt.flasher(PAIR, "Wilson", parameters=table)
    with pytest.raises(nt.EstimationError, match="needs its table"):
        nt.flasher(PAIR, "NRTL")


def test_IPDB_answers_for_any_pair_while_registered():
    from thermo.interaction_parameters import IPDB

    CASs = ["96-47-9", "64-17-5"]
    with nt.registered():
        b, alpha = (
            IPDB.get_ip_asymmetric_matrix("NANNOOLAL NRTL", CASs, key) for key in ("bij", "alphaij")
        )
        kijs = IPDB.get_ip_symmetric_matrix("NANNOOLAL PR", ["1333-74-0", "108-88-3"], "kij")
    theirs = thermo.NRTL(T=340.0, xs=[0.4, 0.6], tau_bs=b, alpha_cs=alpha).gammas()
    assert theirs == pytest.approx(nt.activity_model(CASs, [0.4, 0.6], 340.0).gammas(), rel=0.05)
    assert kijs[0][1] == kijs[1][0] > 0  # ChemSep's is -0.51
    assert "NANNOOLAL PR" not in IPDB.tables


def test_what_would_run_on_or_cannot_be_true_is_refused_at_once():
    with pytest.raises(nt.EstimationError, match="at most 100 compounds"):
        nt.binary_parameters([f"unknown {k}" for k in range(200)])
    with pytest.raises(nt.EstimationError, match="1e-15"):
        nt.solubility("paracetamol", "water", measured=("ethanol", 298, 1e-30))


def test_a_diagram_and_the_azeotropes_take_the_table_too():
    options = {"P": 101325, "model": "NRTL", "parameters": nt.binary_parameters(PAIR, stored=False)}
    (drawn,), found = nt.phase_diagram(PAIR, **options).azeotropes, nt.azeotropes(PAIR, **options)
    assert [drawn.x, found["zs"][0][0]] == pytest.approx([0.89] * 2, abs=0.02)
