"""The CPU time of a 20-stage column in BioSTEAM, as a ratio to stock BioSTEAM's. Needs Python 3.12.

python tests/benchmarks/simulators_column.py

The two take turns, each time on a new column with another feed. The first round is not counted.
"""

import time
import warnings

import biosteam as bst
import numpy as np

import nannoolal_thermo as nt

IDS = ["Acetone", "Methanol", "Ethanol", "Water"]


def column(package, flows):
    """The seconds that it takes, and its distillate in kmol/h."""
    bst.settings.set_thermo(package)
    feed = bst.Stream(None, **dict(zip(IDS, flows, strict=True)))
    feed.vle(V=0, P=101325)
    options = {"N_stages": 20, "feed_stages": [10], "reflux": 2.0, "boilup": 2.0}
    unit = bst.MESHDistillation(None, ins=[feed], LHK=("Methanol", "Ethanol"), **options)
    start = time.process_time()
    unit.simulate()
    return time.process_time() - start, unit.outs[0].F_mol


def main():
    warnings.simplefilter("ignore")
    packages = bst.Thermo(bst.Chemicals(IDS)), nt.to_thermosteam(IDS)
    feeds = 100 * np.random.default_rng(0).dirichlet([20] * 4, 8)
    found = np.array([[column(package, flows) for package in packages] for flows in feeds])[1:]
    (stock, ours), distillates = found.transpose(2, 1, 0)
    print(f"stock {np.median(stock):.2f} s; ours {np.median(ours):.2f} s")
    print(f"median ratio {np.median(ours / stock):.2f}, of {np.round(ours / stock, 2)}")
    print(f"the distillates differ by at most {np.abs(np.diff(np.log(distillates.T))).max():.1%}")


if __name__ == "__main__":
    main()
