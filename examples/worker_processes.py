"""Use the plugin in worker processes: each registers for itself."""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from thermo import Chemical

import nannoolal_thermo as nt


def start_worker():
    nt.register()
    nt.add_compound("CCCCOCCCC(C)(C)CO", name="my solvent", Tb=525.0)  # or nt.load_compounds(path)


def boiling_point(ID):
    return Chemical(ID).Tb


if __name__ == "__main__":
    IDs = ["my solvent", "smiles=CCCCCOCCCC(C)(C)CO"]
    with ProcessPoolExecutor(2, get_context("spawn"), initializer=start_worker) as pool:
        for ID, Tb in zip(IDs, pool.map(boiling_point, IDs), strict=True):
            print(f"{ID}: {Tb:.1f} K")
