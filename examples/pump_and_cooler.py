"""Size a pump and a cooler for 2 kg/s of a new molecule's solution in aqueous ethanol."""

import math

from chemicals import ws_to_zs
from fluids import friction_factor

import nannoolal_thermo as nt

FLOW, BORE = 2.0, 0.016  # kg/s; m, of the cooler's 8 tubes
flasher = nt.flasher(["smiles=CC(C)(C)C1(O)CCOC1", "ethanol", "water"])
zs = ws_to_zs([0.15, 0.45, 0.40], flasher.constants.MWs)

# The pump takes the solution from 1 atm to 6 bar, at an efficiency of 65%.
inlet = flasher.flash(T=343.15, P=101325, zs=zs)
ideal = flasher.flash(S=inlet.S(), P=6e5, zs=zs)
pumped = flasher.flash(H=inlet.H() + (ideal.H() - inlet.H()) / 0.65, P=6e5, zs=zs)
power = FLOW * (pumped.H_mass() - inlet.H_mass())
suction_head = (inlet.P - flasher.flash(T=inlet.T, VF=0, zs=zs).P) / (9.81 * inlet.rho_mass())
print(f"Pump: {power / 1e3:.2f} kW, with {suction_head:.1f} m of head before the feed boils")

# The cooler takes it to 35 °C, against water that warms from 20 to 30 °C.
cooled = flasher.flash(T=308.15, P=6e5, zs=zs)
duty = FLOW * (pumped.H_mass() - cooled.H_mass())
hot_end, cold_end = pumped.T - 303.15, cooled.T - 293.15
mean_difference = (hot_end - cold_end) / math.log(hot_end / cold_end)
liquid = flasher.flash(T=(pumped.T + cooled.T) / 2, P=6e5, zs=zs).liquid0


def area(mu: float) -> float:
    """m2, by Gnielinski's correlation, with 2,000 W/m2/K for the wall and the water's side."""
    Re, Pr = 4 * FLOW / (8 * math.pi * BORE * mu), liquid.Cp_mass() * mu / liquid.k()
    f = friction_factor(Re) / 8
    film = f * (Re - 1000) * Pr / (1 + 12.7 * f**0.5 * (Pr ** (2 / 3) - 1)) * liquid.k() / BORE
    return duty * (1 / film + 1 / 2000) / mean_difference


mu = liquid.mu()
low, high = map(area, mu.interval)
print(f"Liquid: {liquid.rho_mass():.0f} kg/m3, {1e3 * mu:.2f} mPa s ({mu.source})")
print(f"Cooler: {duty / 1e3:.0f} kW and {area(mu):.1f} m2; {low:.1f} to {high:.1f} by viscosity")
