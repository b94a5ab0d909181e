"""What the tests share."""
import os
import subprocess
import sys
from pathlib import Path

import numpy as np

import linksim

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("LINKSIM_LIBRARY", ROOT / "build/library")).with_name("linksim")

BPSK = {"link": "modem", "modem": {"modulation": "bpsk"}, "sweep": {"snr_db": [0, 3]},
        "stop": {"trials": 200}}
OWN = {**BPSK, "receiver": {"use": "own"}}
PUCCH = {"link": "pucch", "receiver": {"use": "own", "dtx": "none"}, "sweep": {"snr_db": -15},
         "stop": {"trials": 20_000}}


def nearest(batch):
    """Decides BPSK on AWGN."""
    distances = abs(batch["received"][:, 0, :, None] - batch["points"][:, None, :])
    return {"bits": distances.argmin(axis=-1)}


def run_own(function, scenario=OWN, **options):
    return linksim.run(scenario, receivers={"own": function}, **options)


def assert_variants_count_alike(results):
    assert sum(np.nansum(results[name].events[0]) for name in results) > 20
    for name in results:
        np.testing.assert_array_equal(*results[name].events, err_msg=name)


def start_python(script, **options):
    paths = os.pathsep.join(str(ROOT / name) for name in ("python", "examples", "tests/python"))
    return subprocess.Popen([sys.executable, "-c", script], env={**os.environ, "PYTHONPATH": paths},
                            **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True,
                               **options})


def output_of(script):
    process = start_python(script)
    printed = process.communicate(timeout=120)
    assert process.returncode == 0, printed
    return printed
