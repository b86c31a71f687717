"""The CPU time and memory of one `flash` command, as ratios to another checkout's.

python tests/benchmarks/command_start.py OTHER_CHECKOUT
"""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np

COMMAND = ["-m", "nannoolal_thermo", "flash", "ethanol", "water", "-P", "1atm", "--VF", "0.5"]


def cost(checkout):
    """Seconds and megabytes."""
    path = os.pathsep.join(map(str, [checkout, checkout / "adapters"]))
    options = {
        "cwd": checkout,
        "env": os.environ | {"PYTHONPATH": path},
        "stdout": subprocess.DEVNULL,
    }
    _, status, used = os.wait4(subprocess.Popen([sys.executable, *COMMAND], **options).pid, 0)
    assert status == 0
    return used.ru_utime + used.ru_stime, used.ru_maxrss / 1024


if __name__ == "__main__":
    checkouts = Path(__file__).resolve().parents[2], Path(sys.argv[1]).resolve()
    ours, theirs = np.median([list(map(cost, checkouts)) for _ in range(5)], axis=0)
    print(f"{ours[0]:.1f} s and {ours[1]:.0f} MB; ratios {(ours / theirs).round(2)}")
