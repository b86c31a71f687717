import numpy as np
import pyomo_pounce  # noqa: F401 (registers the solver)
import pytest
from idaes.core import FlowsheetBlock
from idaes.models.properties.modular_properties import GenericParameterBlock
from idaes.models.unit_models import Heater, Turbine
from pyomo.environ import ConcreteModel, SolverFactory, assert_optimal_termination, units, value
from pyomo.util.check_units import assert_units_consistent
from thermo import NRTL

import nannoolal_thermo as nt
from nannoolal_thermo.compounds.complete import complete_compound

NEW = "smiles=CCCCOCCCC(C)(C)CO"
COMPOUNDS = {"H2O": "water", "EtOH": "ethanol", "new, 1": NEW, "N2": "nitrogen"}


def state_of(config):
    model = ConcreteModel()
    model.properties = GenericParameterBlock(**config)
    model.states = model.properties.build_state_block([0], defined_state=True)
    return model, model.states[0]


@pytest.fixture(scope="module")
def state():
    model, state = state_of(nt.to_idaes(COMPOUNDS, liquid="NRTL"))
    state.pressure.set_value(1e5)
    yield state
    del model  # a block holds only a weak reference to its model


def at(state, T, expression):
    state.temperature.set_value(T)
    return value(expression)


@pytest.mark.parametrize("name", ["H2O", "EtOH", "new, 1"])
def test_it_gives_back_our_properties(state, name):
    ours = complete_compound(COMPOUNDS[name])
    Tb = ours.require("Tb")
    for T in np.linspace(0.75, 1.2, 6) * Tb:
        assert at(state, T, state.pressure_sat_comp[name]) == pytest.approx(
            ours.curve("Psat")(T), rel=0.003
        )
    for phase, curve in (("Vap", "Cpg"), ("Liq", "Cpl")):
        Cp = at(state, Tb, state.cp_mol_phase_comp[phase, name])
        assert Cp == pytest.approx(ours.curve(curve)(Tb), rel=0.02)
    H, S = state.enth_mol_phase_comp, state.entr_mol_phase_comp
    assert at(state, 298.15, H["Vap", name]) == pytest.approx(ours.require("Hf"))
    latent = at(state, Tb, H["Vap", name] - H["Liq", name])
    assert latent == pytest.approx(ours.curve("Hvap")(Tb), rel=1e-4)
    state.mole_frac_phase_comp["Vap", name].set_value(1.0)
    for other in ("H2O", "EtOH", "new, 1"):
        state.mole_frac_phase_comp["Liq", other].set_value(1.0 if other == name else 1e-12)
    assert at(state, Tb, S["Vap", name] - S["Liq", name]) == pytest.approx(latent / Tb, rel=0.005)


def test_water_has_its_measured_density_and_formation_properties(state):
    for name in ("H2O", "EtOH", "new, 1"):
        state.mole_frac_phase_comp["Liq", name].set_value(1.0 if name == "H2O" else 1e-12)
    assert at(state, 298.15, state.dens_mass_phase["Liq"]) == pytest.approx(997.0, rel=0.005)
    gibbs = at(state, 298.15, state.gibbs_mol_phase_comp["Liq", "H2O"])
    assert gibbs == pytest.approx(-237.1e3, abs=300)


def test_Psat_rises_smoothly_past_Tc_and_has_the_slope_that_IDAES_asks_for(state):
    component = state.params.get_component("EtOH")
    method = component.config.pressure_sat_comp
    for T in (150.0, 350.0, 514.0, 900.0):
        low, high = (
            value(method.return_expression(state, component, t)) for t in (T - 1e-3, T + 1e-3)
        )
        slope = value(method.return_expression(state, component, T * units.K, dT=True))
        assert 0 < slope == pytest.approx((high - low) / 2e-3, rel=1e-5)


def test_the_units_are_consistent(state):
    assert_units_consistent(state)


def test_a_permanent_gas_stays_in_the_vapour(state):
    assert ("Liq", "N2") not in state.phase_component_set
    model, air = state_of(nt.to_idaes(["oxygen", "nitrogen"]))
    assert list(air.phase_list) == ["Vap"]


def test_the_NRTL_liquid_is_thermos_with_our_parameters(state):
    names, xs = ["H2O", "EtOH", "new, 1"], [0.3, 0.5, 0.2]
    a, b, alpha = np.zeros((3, 3, 3))
    for row in nt.binary_parameters({name: COMPOUNDS[name] for name in names}).itertuples():
        i, j = names.index(row.i), names.index(row.j)
        a[i, j], a[j, i], b[i, j], b[j, i] = row.aij, row.aji, row.bij, row.bji
        alpha[i, j] = alpha[j, i] = row.alpha
    for name, x in zip(names, xs, strict=True):
        state.mole_frac_phase_comp["Liq", name].set_value(x)
    gammas = [at(state, 340.0, state.act_coeff_phase_comp["Liq", name]) for name in names]
    theirs = NRTL(T=340.0, xs=xs, tau_as=a.tolist(), tau_bs=b.tolist(), alpha_cs=alpha.tolist())
    assert gammas == pytest.approx(theirs.gammas())


def test_a_second_liquid_is_warned_of():
    with pytest.warns(nt.EstimationWarning, match="'water' and 'hexane' can form two liquids"):
        nt.to_idaes(["water", "hexane"], liquid="NRTL")


@pytest.mark.parametrize("name", ["Liq", "config", "name"])
def test_a_name_that_IDAES_uses_is_refused(name):
    with pytest.raises(nt.EstimationError, match=f"'{name}' to IDAES: IDAES uses that name"):
        nt.to_idaes({name: "water"})


def test_an_unknown_liquid_is_refused():
    with pytest.raises(nt.EstimationError, match="'UNIFAC'"):
        nt.to_idaes(["water"], liquid="UNIFAC")


def test_the_examples_flash_agrees_with_our_flasher(example):
    result = example("idaes_flash")
    vapour = result["flash"].vap_outlet
    flasher = nt.flasher(list(result["compounds"].values()))
    ours = flasher.flash(P=101325, VF=value(vapour.flow_mol[0]), zs=[0.6, 0.4])
    assert 0.2 < ours.VF < 0.8
    assert value(vapour.temperature[0]) == pytest.approx(ours.T, abs=1.0)
    duty = ours.H() - flasher.flash(P=101325, T=320.0, zs=[0.6, 0.4]).H()
    assert duty == pytest.approx(25e3, rel=0.08)


def solved(unit_class, ids, feed, fix, **options):
    model = ConcreteModel()
    model.fs = FlowsheetBlock(dynamic=False)
    model.fs.properties = GenericParameterBlock(**nt.to_idaes(ids))
    model.fs.unit = unit = unit_class(property_package=model.fs.properties, **options)
    for name in ids:
        unit.inlet.mole_frac_comp[0, name].fix(1 / len(ids))
    for port, number in zip(("flow_mol", "temperature", "pressure"), (1.0, *feed), strict=True):
        getattr(unit.inlet, port).fix(number)
    fix(unit)
    unit.initialize(solver="pounce", optarg={})
    assert_optimal_termination(SolverFactory("pounce").solve(model))
    return model


@pytest.mark.parametrize("ids", [["water"], ["water", "nitrogen"]])
@pytest.mark.parametrize("T", [320.0, 400.0])
def test_a_heater_with_one_condensable_compound_has_the_flashers_duty(ids, T):
    model = solved(Heater, ids, (300.0, 101325.0), lambda unit: unit.outlet.temperature.fix(T))
    cold, hot = (
        nt.flasher(ids).flash(T=at, P=101325, zs=[1 / len(ids)] * len(ids)) for at in (300, T)
    )
    assert value(model.fs.unit.heat_duty[0]) == pytest.approx(hot.H() - cold.H(), rel=0.03)


def test_an_isentropic_turbine_gives_the_flashers_work():
    def expand(unit):
        unit.outlet.pressure.fix(1e5)
        unit.efficiency_isentropic.fix(1.0)

    ids = ["benzene", "toluene"]
    model, ours = solved(Turbine, ids, (420.0, 5e5), expand), nt.flasher(ids)
    inlet = ours.flash(T=420.0, P=5e5, zs=[0.5, 0.5])
    work = ours.flash(S=inlet.S(), P=1e5, zs=[0.5, 0.5]).H() - inlet.H()
    assert value(model.fs.unit.work_mechanical[0]) == pytest.approx(work, rel=0.1)


def test_an_ideal_vapour_over_an_acid_and_an_undissolved_gas_are_warned_of():
    with pytest.warns(nt.EstimationWarning, match="acetic acid forms dimers"):
        nt.to_idaes(["acetic acid", "toluene"])
    with pytest.warns(nt.EstimationWarning, match="none of oxygen dissolves"):
        nt.to_idaes(["water", "oxygen"])
