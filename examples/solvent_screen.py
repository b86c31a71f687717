"""Rank solvents for the extractive distillation of benzene from cyclohexane."""

from thermo import ChemicalConstantsPackage, unifac

import nannoolal_thermo as nt

nt.register()

CANDIDATES = [
    "CN1CCCC1=O",
    "OCCOCCOCCO",
    "CCCCOCCCC(C)(C)CO",
    "COCCOCCOCCCC#N",
    "CC(=O)OCCOCCC(C)CC(C)=O",
]

rows = []
for smiles in CANDIDATES:
    IDs = ["cyclohexane", "benzene", f"smiles={smiles}"]
    constants = ChemicalConstantsPackage.constants_from_IDs(IDs)
    dilute = unifac.UNIFAC.from_subgroups(
        T=353.15,
        xs=[1e-9, 1e-9, 1 - 2e-9],
        chemgroups=constants.UNIFAC_Dortmund_groups,
        version=1,
        subgroups=unifac.DOUFSG,
        interaction_data=unifac.DOUFIP2016,
    )
    cyclohexane, benzene, _ = dilute.gammas()
    origin = nt.provenance(constants).query("property == 'Tb'")["origin"].iloc[2]
    rows.append((cyclohexane / benzene, smiles, constants.Tbs[2], origin))

rows.sort(reverse=True)
print(f"{'solvent':<26}{'selectivity':>11}{'Tb / K':>8}")
for selectivity, smiles, Tb, origin in rows:
    print(f"{smiles:<26}{selectivity:>11.2f}{Tb:>8.0f}  {origin}")
