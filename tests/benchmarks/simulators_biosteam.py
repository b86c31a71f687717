"""Our properties and flashes as thermosteam gives them back. Needs Python 3.12.

python tests/benchmarks/simulators_biosteam.py [count] [seed]
"""

import sys

import numpy as np
from simulators_sample import boiling_range, collect, report, sample

import nannoolal_thermo as nt
from nannoolal_thermo.compounds.thermochemistry import FORMATION_BY_PHASE


def through_thermosteam(compound):
    package = nt.to_thermosteam({"Water": "water", "X": compound.CAS})
    chemical, T = package.chemicals.X, boiling_range(compound)
    Psat = np.array([chemical.Psat(one) for one in T.tolist()])
    Hf = compound.require(FORMATION_BY_PHASE[chemical.phase_ref])
    gas = thermosteam.Stream(None, X=1.0, phase="g", thermo=package)
    flasher = nt.flasher(["water", compound.CAS])

    def flash_error(z, VF):
        ours = flasher.flash_quietly(P=101325, VF=VF, zs=[z, 1 - z])
        stream = thermosteam.Stream(None, Water=z, X=1 - z, thermo=package)
        try:
            if len(ours.liquids) > 1:
                return abs(stream.bubble_point_at_P(lle=True).T - ours.T)
            stream.vle(P=101325, V=VF)
        except (RuntimeError, ArithmeticError) as error:
            print(f"{compound.CAS}: {error}"[:200])
            return np.inf
        return abs(stream.T - ours.T)

    return {
        "worst Psat, %": 100 * np.abs(Psat / compound.curve("Psat")(T) - 1).max(),
        "Hf of the reference phase, kJ/mol": abs(chemical.Hf - Hf) / 1e3,
        "Hf of a gas stream, kJ/mol": abs(gas.Hnet - compound.require("Hf")) / 1e3,
        "bubble point with 50 mol% water, K": flash_error(0.5, 0.0),
        "half vaporised with 30 mol% water, K": flash_error(0.3, 0.5),
    }


def print_cases(label, package):
    mixed = thermosteam.Stream(None, Water=50, Triolein=50, units="kg/hr", thermo=package)
    mixed.lle(T=298.15, top_chemical="Triolein")
    shares = [f"{one.imass['Water'] / one.F_mass:.2%}" for one in mixed if one.F_mass]
    syrup = thermosteam.Stream(None, Water=80, Glucose=20, units="kg/hr", thermo=package)
    print(f"{label}: water in each liquid with triolein {shares}")
    print(f"{label}: 20% glucose {syrup.mu * 1e3:.2f} mPa s")


if __name__ == "__main__":
    compounds = sample(*map(int, sys.argv[1:] or [100]))
    import thermosteam  # only now, because it replaces the database that the sample is drawn from

    found = collect(compounds, through_thermosteam)
    for (title, errors), limit in zip(found.items(), (1, 0.5, 0.5, 1, 1), strict=True):
        report(title, errors, limit)
    names = ["Water", "Glucose", "Triolein"]
    print_cases("to_thermosteam", nt.to_thermosteam(names))
    try:
        print_cases("stock", thermosteam.Thermo(names, skip_checks=True))
    except Exception as error:  # noqa: BLE001 - whatever stock does is the result
        print(f"stock: {error!r}")
    with nt.registered():
        print_cases("registered", thermosteam.Thermo(names, skip_checks=True))
