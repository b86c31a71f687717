"""The worked examples of Nannoolal's thesis (2006) and papers, to their printed precision."""

import pytest

import nannoolal_thermo as nt

HEXAFLUOROACETONE = "FC(F)(F)C(=O)C(F)(F)F"
IN_SI = {"Tb": 1.0, "Tc": 1.0, "Pc": 1e3, "Vc": 1e-6, "Psat": 1e3, "mul": 1e-3}

# Source (FPE is Fluid Phase Equilibria), SMILES, given Tb, T, property, printed value.
EXAMPLES = [
    ("FPE 226 17a", "CCC(C)(C)C(C)(C)CC", None, None, "Tb", "429.5"),
    ("FPE 226 17b", "CC(O)CNCC(C)O", None, None, "Tb", "509.3"),
    ("FPE 226 17c", HEXAFLUOROACETONE, None, None, "Tb", "246.3"),
    ("FPE 226 17d", "COC(=O)c1cccc(C)c1", None, None, "Tb", "490.7"),
    ("thesis D-1", "CC(C)(C)C(C)(C)C", 379.6, None, "Tc", "566.8"),
    ("FPE 252 42d", HEXAFLUOROACETONE, 245.9, None, "Tc", "358.0"),
    ("thesis D-2", "COCCOCCO", None, None, "Pc", "3689.9"),
    ("thesis D-4", HEXAFLUOROACETONE, 245.9, 210.16, "Psat", "14.63"),
    ("FPE 269 15a", "CC1=CCC2CC1C2(C)C", 429.0, 388.15, "Psat", "31.03"),
    ("FPE 269 15b", "OCCO", 470.5, 410.65, "Psat", "13.05"),
    ("FPE 269 15d", "C=CC(=O)O", 413.6, 344.15, "Psat", "6.52"),
    ("FPE 269 15e", "CC(=O)OCCO", 458.65, 352.65, "Psat", "2.24"),
    ("FPE 269 15h", "FC(F)(Cl)C(Cl)Cl", 344.25, 297.46, "Psat", "17.5093"),
    ("thesis D-5", "CCNCC", 329.0, 308.15, "mul", "0.2674"),
    ("FPE 281 28b", "CCCOCCO", 424.5, 318.15, "mul", "0.921814"),
    ("FPE 281 28c", "NCCO", 443.45, 363.15, "mul", "2.6135"),
]


@pytest.mark.parametrize(("source", "smiles", "Tb", "T", "name", "printed"), EXAMPLES)
def test_worked_example(source, smiles, Tb, T, name, printed):
    value = getattr(nt.estimate(smiles, method="nannoolal", Tb=Tb), name)
    value = (value if T is None else value(T)) / IN_SI[name]
    assert f"{value:.{len(printed.partition('.')[2])}f}" == printed


def test_trichlorosilane_volume():
    # Table D-3 has the sum 129.0608, which gives 262.85; the thesis rounds that up to 262.9.
    Vc = nt.estimate("Cl[SiH](Cl)Cl", method="nannoolal").Vc
    assert Vc == pytest.approx(1e-6 * (129.0608 * 4**0.2266 + 86.1539), rel=1e-12)
    assert round(Vc * 1e6, 2) == 262.85


def test_alcohol_term():
    # Section 8.5.2.1: with the alcohol term, ethanol's curve gives 94.4 kPa at its measured Tb.
    assert round(nt.estimate("CCO", method="nannoolal", Tb=351.4).Psat(351.4) / 1e3, 1) == 94.4
