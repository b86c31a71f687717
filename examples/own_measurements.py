"""Name a compound, give it your own measurements, and keep them in compounds.json."""

from thermo import Chemical

import nannoolal_thermo as nt

with nt.registered():
    nt.add_compound(
        "CCCCOCCCC(C)(C)CO",
        name="my solvent",
        Tb=525.0,  # these values are made up
        Psat_points=[(400.0, 1200.0)],
        mul_points=[(298.15, 0.021), (333.15, 0.0052)],
    )
    nt.save_compounds("compounds.json")

with nt.registered():  # as in another script, on another day
    nt.load_compounds("compounds.json")
    solvent = Chemical("my solvent", T=400.0)
    table = nt.provenance(solvent).set_index("property")

print(table.loc[["Tb", "Tc", "Psat", "mul"], ["value", "origin", "method", "note"]].to_string())
