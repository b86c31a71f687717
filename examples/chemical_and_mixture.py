"""Liquid properties of an unmeasured compound and of its mixture with toluene."""

from thermo import Chemical, Mixture

import nannoolal_thermo as nt

nt.register()

pure = Chemical("smiles=CCCCOCCCC(C)(C)CO", T=350.0)
mixture = Mixture(["smiles=CCCCOCCCC(C)(C)CO", "toluene"], zs=[0.3, 0.7], T=350.0)

print(f"{'at 350 K':<24}{'pure':>10}{'mixture':>10}")
for label, name in [
    ("density, kg/m3", "rho"),
    ("heat capacity, J/kg/K", "Cp"),
    ("viscosity, Pa s", "mu"),
    ("surface tension, N/m", "sigma"),
    ("conductivity, W/m/K", "k"),
]:
    print(f"{label:<24}{getattr(pure, name):>10.4g}{getattr(mixture, name):>10.4g}")

print(nt.provenance(pure)[["property", "origin", "method"]].to_string(index=False))
