"""Prints results that go through every kernel, as JSON, with the calls that ran uncompiled."""

import json
import warnings

import numpy as np

import nannoolal_thermo as nt
from nannoolal_thermo.compiled import kernels

MIXTURES = [
    ["acetone", "methanol", "ethanol", "water"],
    ["water", "hexane", "smiles=CC(C)(C)C1(O)CCOC1", "nitrogen"],
    ["acetic acid", "toluene", "water"],
    ["methane", "propane", "decane"],
]


def flashes(ids, random):
    solver = nt.flasher(ids)
    for number in range(12):
        zs = random.dirichlet([2] * len(ids)) * (np.arange(len(ids)) != number % 7)
        feed = {"zs": (zs / zs.sum()).tolist(), "P": 10 ** random.uniform(4.5, 6.4)}
        state = solver.flash(T=random.uniform(290, 420), **feed)
        yield from [*state.betas, *np.ravel([one.zs for one in state.phases]), state.H() / 1e4]
        yield from [
            state.V(),
            solver.flash(H=state.H() + 500, **feed).T,
            solver.flash(VF=0.9, **feed).T,
        ]


def models(ids, random):
    model = nt.activity_model(ids)
    for _ in range(30):
        state = model.to_T_xs(random.uniform(300, 330), random.dirichlet([1] * len(ids)).tolist())
        yield from [*state.gammas(), state.HE() / 1e3, state.CpE(), *state.dgammas_dT()]
        yield from np.ravel(state.dgammas_dns())


def watched(entry, declined):
    run = entry.run

    def call(*arguments):
        try:
            return run(*arguments)
        except TypeError:
            declined.add(entry.function.__name__)
            raise

    return call


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for compile_kernel in kernels.uncompiled_kernels():
        compile_kernel()
    random, declined = np.random.default_rng(0), set()
    for one in kernels._ENTRIES:
        one.run = watched(one, declined) if one.is_compiled else one.run
    values = [value for ids in MIXTURES for value in (*flashes(ids, random), *models(ids, random))]
    values += nt.azeotropes(["ethanol", "water", "cyclohexane"])["T"].tolist()
    values += nt.rank_extractants("phenol", solvents=["toluene", "MIBK"])["distribution"].tolist()
    compiled = [one.is_compiled for one in kernels._ENTRIES]
    print(json.dumps({"values": values, "compiled": compiled, "declined": sorted(declined)}))
