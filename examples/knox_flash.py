"""Flash a binary and a ternary with the Knox model, and draw knox_pxy.png (needs matplotlib)."""

import numpy as np
from matplotlib.figure import Figure
from thermo import ChemicalConstantsPackage, FlashVL, GibbsExcessLiquid, IdealGas

from nannoolal_thermo.mixtures.knox import Knox

SMILES = {"ethanol": "CCO", "ethyl acetate": "CCOC(C)=O", "acetone": "CC(C)=O"}


def knox_flasher(names: list[str]) -> FlashVL:
    constants, correlations = ChemicalConstantsPackage.from_IDs(names)
    liquid = GibbsExcessLiquid(
        VaporPressures=correlations.VaporPressures,
        VolumeLiquids=correlations.VolumeLiquids,
        HeatCapacityGases=correlations.HeatCapacityGases,
        GibbsExcessModel=Knox.from_compounds([SMILES[name] for name in names]),
    )
    gas = IdealGas(HeatCapacityGases=correlations.HeatCapacityGases)
    return FlashVL(constants, correlations, gas=gas, liquid=liquid)


binary = knox_flasher(["ethanol", "ethyl acetate"])
state = binary.flash(T=348.0, P=101325.0, zs=[0.85, 0.15])
print(f"Binary: vapour fraction {state.VF:.3f}, x {np.round(state.liquid0.zs, 3)}")
print(f"  excess enthalpy of the liquid {state.liquid0.GibbsExcessModel.HE():.0f} J/mol")

ternary = knox_flasher(["ethanol", "ethyl acetate", "acetone"])
state = ternary.flash(P=101325.0, VF=0.5, zs=[0.4, 0.3, 0.3])
print(f"Ternary: half boiled at {state.T:.1f} K, y {np.round(state.gas.zs, 3)}")

# Straight from the liquid's fugacities: thermo's bubble-point flash can fail at an azeotrope.
x = (1 - np.cos(np.linspace(0, np.pi, 61))) / 2  # closer together near the ends
liquids = [binary.liquid.to(T=330.0, P=101325.0, zs=[x1, 1 - x1]) for x1 in x.tolist()]
partial = np.array([liquid.fugacities() for liquid in liquids]) / 1000
P = partial.sum(axis=1)

figure = Figure(figsize=(5.5, 4), layout="constrained")
axes = figure.subplots()
axes.plot(x, P, label="liquid (bubble point)")
axes.plot(partial[:, 0] / P, P, label="vapour (dew point)")
axes.set(xlabel="mole fraction of ethanol", ylabel="P / kPa", xlim=(0, 1))
axes.set_title("Ethanol and ethyl acetate at 330 K, Knox model")
axes.legend()
figure.savefig("knox_pxy.png", dpi=110)
print(f"Wrote knox_pxy.png: the azeotrope is at {max(P):.1f} kPa")
