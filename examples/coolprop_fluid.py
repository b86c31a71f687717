"""An unmeasured compound in CoolProp, alone and mixed with ethanol (needs CoolProp)."""

from CoolProp.CoolProp import PropsSI

import nannoolal_thermo as nt

name = nt.to_coolprop("smiles=CCCCOCCCC(C)(C)CO")
pure, mixture = f"PR::{name}", f"PR::{name}[0.5]&Ethanol[0.5]"

Tb = PropsSI("T", "P", 101325, "Q", 0, pure)
Hvap = PropsSI("Hmolar", "T", Tb, "Q", 1, pure) - PropsSI("Hmolar", "T", Tb, "Q", 0, pure)
density = PropsSI("D", "T", 350, "P", 101325, pure)
bubble_pressure = PropsSI("P", "T", 400, "Q", 0, mixture)

print(f"{name} boils at {Tb:.1f} K, taking {Hvap / 1000:.1f} kJ/mol")
print(f"Its liquid density at 350 K is {density:.0f} kg/m3")
print(f"Equal moles with ethanol boil at {bubble_pressure / 1000:.0f} kPa at 400 K")
