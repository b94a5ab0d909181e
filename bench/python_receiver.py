"""Times the NumPy matched filter on one PUCCH user, and the parts of that time.

Usage: PYTHONPATH=python:examples python3 bench/python_receiver.py"""
import time
from collections.abc import Callable
from typing import Any

import numpy as np

import linksim
from matched_filter import SCENARIO, matched

TRIALS = 200_000
REPEATS = 3
STUDY = {**{key: SCENARIO[key] for key in ("link", "users", "channel", "receiver")},
         "sweep": {"snr_db": -6}, "stop": {"trials": TRIALS}}


def report(name: str, work: Callable[[], object]) -> None:
    """The processor's time, of all threads, is less disturbed by other programs."""
    times = []
    for _ in range(REPEATS):
        wall, processor = time.perf_counter(), time.process_time()
        work()
        times.append((time.perf_counter() - wall, time.process_time() - processor))
    wall, processor = np.min(times, axis=0)
    print(f"{name:28}{TRIALS / wall:12,.0f}{TRIALS / processor:16,.0f}")


def run(receiver: Callable[[linksim.Batch], Any], threads: int) -> None:
    linksim.run(STUDY, receivers={"own": receiver}, sets={"receiver.use": "own"},
                threads=threads, progress=False)


if __name__ == "__main__":
    print(f"{'Trials in a second of':28}{'wall time':>12}{'processor time':>16}")
    report("matched filter, 1 thread", lambda: run(matched, 1))
    report("matched filter, 2 threads", lambda: run(matched, 2))
    report("answering zeros, 1 thread",
           lambda: run(lambda batch: {"bits": np.zeros(batch.answer_shapes["bits"], bool)}, 1))
    report("linksim.trials", lambda: sum(1 for _ in linksim.trials(STUDY, TRIALS)))
