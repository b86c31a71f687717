"""The CPU time of flashes, as ratios to thermo's own flashers with its UNIFAC.

python tests/benchmarks/flasher_speed.py

Set NUMBA_DISABLE_JIT=1 for the figures without numba. FlashVLN looks for a second liquid as ours
does; FlashVL does not. The flashers take turns of 20 flashes, and no two flashes share a state.
"""

import time
import warnings

import numpy as np
import thermo

import nannoolal_thermo as nt
from nannoolal_thermo.compiled.kernels import uncompiled_kernels
from nannoolal_thermo.separations.ranking import PROCESS_SOLVENTS

ATM = 101325.0
IDS = ["acetone", "methanol", "ethanol", "water"]
OTHERS = [
    ["water", "ethanol", "acetone", "ethyl acetate"],
    ["hexane", "benzene", "toluene", "ethanol"],
    ["methanol", "ethanol", "1-propanol", "water"],
    ["acetone", "chloroform", "methanol", "benzene"],
    ["water", "ethanol", "1-butanol", "acetone"],
]


def seconds(job, *arguments, **options):
    start = time.process_time()
    try:
        job(*arguments, **options)
    except Exception:  # noqa: BLE001 - thermo's solvers raise many kinds
        return np.nan
    return time.process_time() - start


def thermos_own(excess, ids=IDS):
    """The arguments of its flashers, with nothing of ours but `excess`."""
    constants, correlations = thermo.ChemicalConstantsPackage.from_IDs(ids)
    state = {
        "HeatCapacityGases": correlations.HeatCapacityGases,
        "T": 300.0,
        "P": ATM,
        "zs": [0.25] * 4,
    }
    curves = {name: getattr(correlations, name) for name in ("VaporPressures", "VolumeLiquids")}
    liquid = thermo.GibbsExcessLiquid(GibbsExcessModel=excess, **curves, **state)
    return constants, correlations, thermo.IdealGas(**state), liquid


def against_thermo(random):
    *packages, gas, liquid = stock = thermos_own(nt.activity_model(IDS, model="unifac"))
    ours = nt.flasher(IDS)
    flashers = [
        thermo.FlashVL(*stock),
        thermo.FlashVL(*thermos_own(nt.activity_model(IDS))),
        ours,
        thermo.FlashVLN(*packages, [liquid] * 2, gas),
    ]
    feeds = [
        {"zs": zs.tolist(), "P": ATM * random.uniform(0.8, 1.2)}
        for zs in random.dirichlet([20] * 4, 60)
    ]
    halves = [ours.flash(VF=0.5, **feed) for feed in feeds]
    cases = {
        "TP, boiling": lambda half: {"T": half.T + 0.1},
        "TP, liquid": lambda half: {"T": half.T - 40},
        "TP, vapour": lambda half: {"T": half.T + 30},
        "bubble point": lambda half: {"VF": 0},
        "half vapour": lambda half: {"VF": 0.5},
        "PH": lambda half: {"H": half.H()},
    }
    times = {}
    for name, case in cases.items():
        specs = np.reshape(
            [feed | case(half) for feed, half in zip(feeds, halves, strict=True)], (3, -1)
        )
        turns = [
            [[seconds(one.flash, **spec) for spec in turn] for one in flashers] for turn in specs
        ]
        times[name] = np.hstack(turns).T
    print(f"{'':<14}FlashVL, ms  with our model  nt.flasher  nt.flasher/FlashVLN  failures")
    for name, rows in times.items():
        peer, mixed, own, slow = np.nanmedian(rows, axis=0)
        ratios = f"{mixed / peer:>16.2f}{own / peer:>12.2f}{own / slow:>21.2f}"
        print(f"{name:<14}{1e3 * peer:>11.2f}{ratios}  {np.isnan(rows).sum(axis=0)}")


def other_mixtures(random):
    """Each flasher gets the T at which its own model is half vapour, or 40 K less."""
    print("with our model and nt.flasher: boiling; liquid")
    for ids in [IDS, *OTHERS]:
        models = nt.activity_model(ids, model="unifac"), nt.activity_model(ids)
        flashers = [*(thermo.FlashVL(*thermos_own(one, ids)) for one in models), nt.flasher(ids)]
        halves = nt.flasher(ids, model="unifac"), flashers[2], flashers[2]
        times = []
        for feeds in random.dirichlet([20] * 4, (6, 20)).tolist():
            Ts = [[one.flash(zs=zs, P=ATM, VF=0.5).T for zs in feeds] for one in halves]
            times.append(
                [
                    [
                        [
                            seconds(one.flash, zs=zs, T=T + change, P=1.01 * ATM)
                            for zs, T in zip(feeds, own, strict=True)
                        ]
                        for one, own in zip(flashers, Ts, strict=True)
                    ]
                    for change in (0.3, -40.0)
                ]
            )
        medians = np.nanmedian(times, axis=(0, 3))
        print(*(medians[:, 1:] / medians[:, :1]).round(2), ", ".join(ids))


def growth(random):
    """Of a boiling flash, and of one call of the activity model at a new state."""
    names, found = [name for name in PROCESS_SOLVENTS if name not in ("water", "acetic acid")], {}
    for count in (4, 10, 20, 40):
        solver, model, rows = nt.flasher(names[:count]), nt.activity_model(names[:count]), []
        for zs in random.dirichlet([20] * count, 40):
            T = solver.flash(zs=zs.tolist(), P=ATM, VF=0.5).T + 0.1
            flash = seconds(solver.flash, zs=zs.tolist(), T=T, P=ATM)
            rows.append([flash, seconds(model.ln_gammas_at, T, zs)])
        found[count] = np.median(rows, axis=0)
        flash, call = found[count] / found[4]
        print(f"{count} compounds over 4: a flash {flash:.1f}, the activity model {call:.1f}")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for compile_kernel in uncompiled_kernels():
        compile_kernel()
    against_thermo(np.random.default_rng(0))
    other_mixtures(np.random.default_rng(2))
    growth(np.random.default_rng(1))
