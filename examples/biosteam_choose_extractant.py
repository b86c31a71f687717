"""From a new molecule in water to a solvent for it, and an extractor in BioSTEAM.

Needs Python 3.12.
"""

import math

import biosteam as bst

import nannoolal_thermo as nt

PRODUCT = "smiles=CC(C)(C)C1(O)CCOC1"

table = nt.rank_extractants(PRODUCT, "water", recovery=0.99, solvent_ratio=0.5)
# It should be lost little, settle quickly, distil off easily, and not be chlorinated.
suitable = table[
    (table["solvent_loss"] < 0.03)
    & (table["density_difference"] < -100)
    & (table["Tb_difference"] < -50)
]
print(suitable[["solvent", "distribution", "stages", "stages_high", "solvent_loss"]].head())

best = suitable.iloc[0]
azeotropes = nt.azeotropes([PRODUCT, best["solvent"]])
print(f"{best['solvent']} has {len(azeotropes)} azeotropes with the product")

compounds = {"Water": "water", "Product": PRODUCT, "Solvent": best["solvent"]}
bst.settings.set_thermo(nt.to_thermosteam(compounds))
broth = bst.Stream("broth", Water=9900, Product=100, units="kg/hr", T=298.15)
solvent = bst.Stream("solvent", Solvent=5000, units="kg/hr", T=298.15)
stages = math.ceil(best["stages"])
extractor = bst.MultiStageMixerSettlers("extractor", ins=(broth, solvent), N_stages=stages)
extractor.simulate()

recovery = extractor.extract.imass["Product"] / broth.imass["Product"]
print(f"{stages} stages recover {recovery:.2%}, for ${extractor.installed_cost:,.0f} installed")
