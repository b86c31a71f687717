"""Flash a molecule that is in no database with ethanol, by Peng-Robinson."""

from thermo import PRMIX, CEOSGas, CEOSLiquid, ChemicalConstantsPackage, FlashVL

import nannoolal_thermo as nt

SMILES = "CCCCOCCCC(C)(C)CO"

estimate = nt.estimate(SMILES)
print(f"{SMILES} ({estimate.formula}), with 90% intervals")
for name, unit in [("Tb", "K"), ("Tc", "K"), ("Pc", "Pa"), ("Vc", "m3/mol"), ("omega", "")]:
    low, high = estimate.interval(name)
    print(f"  {name:<5} = {getattr(estimate, name):<9.4g} {unit:<6}  ({low:.4g} to {high:.4g})")

nt.register()  # from here on, this is ordinary thermo code

constants, correlations = ChemicalConstantsPackage.from_IDs([f"smiles={SMILES}", "ethanol"])
eos = {"Tcs": constants.Tcs, "Pcs": constants.Pcs, "omegas": constants.omegas}
gas = CEOSGas(PRMIX, eos, HeatCapacityGases=correlations.HeatCapacityGases)
liquid = CEOSLiquid(PRMIX, eos, HeatCapacityGases=correlations.HeatCapacityGases)
flasher = FlashVL(constants, correlations, gas=gas, liquid=liquid)
state = flasher.flash(T=400.0, P=101325.0, zs=[0.5, 0.5])

print("Equal moles with ethanol at 400 K and 1 atm")
print(f"  vapour fraction        {state.VF:.3f}")
print(f"  ethanol in the liquid  {state.liquid0.zs[1]:.3f}")
print(f"  ethanol in the vapour  {state.gas.zs[1]:.3f}")
print(f"  enthalpy               {state.H():.0f} J/mol")
