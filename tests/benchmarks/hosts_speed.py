"""The plugin's cost, as ratios of CPU time to stock thermo in the same run.

python tests/benchmarks/hosts_speed.py
"""

import statistics
import subprocess
import sys
import time
import warnings

from chemicals import vapor_pressure
from hosts_flashes import flasher_with_ethanol
from thermo import Chemical

import nannoolal_thermo as nt
from nannoolal_adapters.records import record_by_CAS

ROUNDS = 7
START_UP = """
import sys, time
if {hide_coolprop}:
    sys.modules["CoolProp"] = None
start = time.process_time()
import rdkit.Chem, thermo
if {register}:
    import nannoolal_thermo
    nannoolal_thermo.register()
thermo.Chemical("ethanol")
print(time.process_time() - start)
"""


def seconds(function, *args):
    start = time.process_time()
    function(*args)
    return time.process_time() - start


def build_all(CASs):
    for CAS in CASs:
        Chemical(CAS)


def chemical_ratios():
    """Over the organic compounds of Perry's vapour-pressure table. Each round starts afresh."""
    records = map(record_by_CAS, vapor_pressure.Psat_data_Perrys2_8.index)
    CASs = [record.CASs for record in records if record and record.formula.startswith("C")][::2]
    build_all(CASs)
    with nt.registered():
        build_all(CASs)  # imports and parameter files, which a process loads once
    first, again = [], []
    for _ in range(ROUNDS):
        stock = seconds(build_all, CASs)
        with nt.registered():
            first.append(seconds(build_all, CASs) / stock)
            again.append(seconds(build_all, CASs) / stock)
    print(f"Chemical, {len(CASs)} measured compounds, first build  {statistics.median(first):.2f}")
    print(f"Chemical, the same compounds built again       {statistics.median(again):.2f}")


def flash_all(flasher):
    for step in range(40):
        state = flasher.flash(T=390.0 + step, P=101325.0, zs=[0.5, 0.5])
        flasher.flash(P=101325.0, H=state.H(), zs=[0.5, 0.5])


def flash_ratio():
    """TP and PH flashes with ethanol, against 1-undecanol, which is about as volatile."""
    measured = flasher_with_ethanol("1-undecanol")
    with nt.registered():
        estimated = flasher_with_ethanol("smiles=CCCCOCCCC(C)(C)CO")
        ratios = [
            seconds(flash_all, estimated) / seconds(flash_all, measured) for _ in range(ROUNDS)
        ]
    print(f"Flash, estimated over measured                 {statistics.median(ratios):.2f}")


def start_up(**options):
    command = [sys.executable, "-c", START_UP.format(**options)]
    return float(subprocess.run(command, capture_output=True, text=True, check=True).stdout)


def register_ratio():
    """Without CoolProp, whose loading by thermo would flatter the ratio."""
    times = {False: [], True: []}
    for _ in range(ROUNDS):
        for register in times:
            times[register].append(start_up(register=register, hide_coolprop=True))
    stock, registered = min(times[False]), min(times[True])
    print(f"register(), added share of a {stock:.1f} s start-up    {registered / stock - 1:.2f}")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    chemical_ratios()
    flash_ratio()
    register_ratio()
