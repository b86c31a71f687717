"""One, two and three phases, by PR and SRK, under TP, PH, PS and vapour-fraction specifications."""

import thermo
from thermo import CEOSGas, CEOSLiquid, ChemicalConstantsPackage

import nannoolal_thermo as nt

nt.register()

UNMEASURED = "smiles=CCCCOCCCC(C)(C)CO"
SYSTEMS = {
    "FlashPureVLS": ([UNMEASURED], [1.0], 400.0),
    "FlashVL": ([UNMEASURED, "ethanol"], [0.5, 0.5], 400.0),
    "FlashVLN": ([UNMEASURED, "water", "nitrogen"], [0.3, 0.6, 0.1], 330.0),
}


def build(kind, IDs, eos):
    constants, correlations = ChemicalConstantsPackage.from_IDs(IDs)
    critical = {"Tcs": constants.Tcs, "Pcs": constants.Pcs, "omegas": constants.omegas}
    gas = CEOSGas(eos, critical, HeatCapacityGases=correlations.HeatCapacityGases)
    liquid = CEOSLiquid(eos, critical, HeatCapacityGases=correlations.HeatCapacityGases)
    if kind == "FlashPureVLS":
        return thermo.FlashPureVLS(constants, correlations, gas=gas, liquids=[liquid], solids=[])
    if kind == "FlashVL":
        return thermo.FlashVL(constants, correlations, gas=gas, liquid=liquid)
    return thermo.FlashVLN(constants, correlations, gas=gas, liquids=[liquid, liquid])


results = {}
for kind, (IDs, zs, T) in SYSTEMS.items():
    for eos in (thermo.PRMIX, thermo.SRKMIX):
        flasher = build(kind, IDs, eos)
        start = flasher.flash(T=T, P=1e5, zs=zs)
        results[kind, eos.__name__] = states = {
            "TP": start,
            "PH": flasher.flash(P=1e5, H=start.H(), zs=zs),
            "PS": flasher.flash(P=1e5, S=start.S(), zs=zs),
            "VF": flasher.flash(P=1e5, VF=0.9, zs=zs),
        }
        summary = "  ".join(f"{spec} {state.T:.1f} K" for spec, state in states.items())
        print(f"{kind:<13}{eos.__name__:<7}{start.phase:<4}{summary}")
