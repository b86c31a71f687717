import feos
import numpy as np
import pytest
import si_units as si

import nannoolal_thermo as nt
from nannoolal_thermo.compounds.complete import complete_compound


def record_of(identifier):
    return nt.to_feos([identifier]).pure_records[0].to_dict()


@pytest.mark.parametrize("identifier", ["toluene", "water", "67-47-0", "smiles=CCCCOCCCC(C)(C)CO"])
def test_it_gives_back_our_Psat_and_density(identifier):
    ours = complete_compound(identifier)
    eos = feos.EquationOfState.pcsaft(nt.to_feos([identifier]))
    T = np.linspace(0.52, 0.88, 7) * ours.require("Tc")
    states = [feos.PhaseEquilibrium.pure(eos, one * si.KELVIN) for one in T.tolist()]
    Psat = [state.vapor.pressure() / si.PASCAL for state in states]
    density = [state.liquid.mass_density() / (si.KILOGRAM / si.METER**3) for state in states]
    assert np.median(np.abs(Psat / ours.curve("Psat")(T) - 1)) < 0.03
    assert np.median(np.abs(density / ours.curve("rhol")(T) - 1)) < 0.015


def test_hexane_has_about_the_published_parameters():
    """Gross and Sadowski, Ind. Eng. Chem. Res. 40 (2001) 1244."""
    found = [record_of("hexane")[key] for key in ("m", "sigma", "epsilon_k")]
    assert found == pytest.approx([3.0576, 3.7983, 236.77], rel=0.02)


@pytest.mark.parametrize(
    ("identifier", "donors", "acceptors"),
    [
        ("ethanol", 1, 1),
        ("water", 2, 2),
        ("butylamine", 2, 1),
        ("pyrrole", 1, 0),
        ("acetone", 0, 1),
    ],
)
def test_association_sites_follow_the_structure(identifier, donors, acceptors):
    (site,) = record_of(identifier)["association_sites"]
    assert (site.get("na", 0), site.get("nb", 0)) == (donors, acceptors)
    assert (site["epsilon_k_ab"] > 700) == bool(donors and acceptors)


@pytest.mark.parametrize("identifier", ["hexane", "nitrogen", "CO2"])
def test_these_have_no_sites(identifier):
    assert not record_of(identifier).get("association_sites")


def test_hydrogen_bonds_give_ethanol_and_hexane_their_azeotrope():
    eos = feos.EquationOfState.pcsaft(nt.to_feos(["ethanol", "hexane"]))
    bubble = feos.PhaseEquilibrium.bubble_point(eos, 330 * si.KELVIN, np.array([0.35, 0.65]))
    assert bubble.vapor.pressure() / si.PASCAL > 1.2 * complete_compound("hexane").curve("Psat")(
        330
    )


def test_a_poor_fit_is_refused_by_name():
    with pytest.raises(nt.EstimationError, match="'Fuel' to FeOs: PC-SAFT misses its Psat"):
        nt.to_feos({"Fuel": "hydrogen"})


def test_the_fitted_kij_keep_acetone_and_water_one_liquid():
    eos = feos.EquationOfState.pcsaft(nt.to_feos(["acetone", "water"]))
    for x in (0.1, 0.3, 0.6):
        zs, T = np.array([x, 1 - x]), 298.15 * si.KELVIN
        assert feos.State(
            eos, T, pressure=si.BAR, composition=zs, density_initialization="liquid"
        ).is_stable()
        theirs = (
            feos.PhaseEquilibrium.bubble_point(eos, 335 * si.KELVIN, zs).vapor.pressure()
            / si.PASCAL
        )
        ours = nt.flasher(["acetone", "water"]).flash(T=335.0, VF=0, zs=zs.tolist()).P
        assert theirs == pytest.approx(ours, rel=0.1)
