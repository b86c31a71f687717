"""Draw the T-x-y diagram of dodecane and an unmeasured compound as txy.png (needs matplotlib)."""

import numpy as np
from matplotlib.figure import Figure
from thermo import PRMIX, CEOSGas, CEOSLiquid, ChemicalConstantsPackage, FlashVL

import nannoolal_thermo as nt

nt.register()

SMILES = "CCCCOCCCC(C)(C)CO"
constants, correlations = ChemicalConstantsPackage.from_IDs(["dodecane", f"smiles={SMILES}"])
eos = {"Tcs": constants.Tcs, "Pcs": constants.Pcs, "omegas": constants.omegas}
gas = CEOSGas(PRMIX, eos, HeatCapacityGases=correlations.HeatCapacityGases)
liquid = CEOSLiquid(PRMIX, eos, HeatCapacityGases=correlations.HeatCapacityGases)
flasher = FlashVL(constants, correlations, gas=gas, liquid=liquid)

x = np.linspace(1e-6, 1 - 1e-6, 31).tolist()
bubbles = [flasher.flash(P=101325.0, VF=0.0, zs=[x1, 1 - x1]) for x1 in x]
T = [state.T for state in bubbles]
y = [state.gas.zs[0] for state in bubbles]

figure = Figure(layout="constrained")
axes = figure.subplots()
axes.plot(x, T, label="liquid (bubble point)")
axes.plot(y, T, label="vapour (dew point)")
axes.set(xlabel="mole fraction of dodecane", ylabel="T / K", xlim=(0, 1))
axes.set_title(f"Dodecane and {SMILES} at 1 atm, Peng-Robinson")
axes.legend()
figure.savefig("txy.png", dpi=150)
print(f"Wrote txy.png: the mixture boils between {min(T):.1f} and {max(T):.1f} K")
