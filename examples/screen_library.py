"""Shortlist solvents that boil between 150 and 220 °C and flow easily at 25 °C."""

import nannoolal_thermo as nt

chains = ["C", "CC", "CCC", "CC(C)", "CCCC", "CC(C)C", "CCCCC", "CCCCCC"]
ends = ["OCCO", "OCCOC", "OCCOCCOC", "OC(=O)C(C)O", "OC(=O)CCC(C)=O", "OC(=O)OC"]
candidates = [chain + end for chain in chains for end in ends] + ["CC(=O)[O-].[Na+]"]

table = nt.estimate_many(candidates, temperatures=[298.15])

# The whole 90% interval has to meet each limit, not just the estimate.
boils = (table["Tb_low"] > 423.15) & (table["Tb_high"] < 493.15)
flows = table["mul_298.15K_high"] < 5e-3
shortlist = table[boils & flows].sort_values("Tb")

print(f"{len(shortlist)} of {len(table)} candidates pass")
print(shortlist[["structure", "Tb", "Tb_low", "Tb_high", "mul_298.15K"]].to_string(index=False))
for row in table.dropna(subset="error").itertuples():
    print(f"refused {row.structure}: {row.error}")
