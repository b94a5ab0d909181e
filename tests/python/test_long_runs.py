"""Interruptions, continuing, shards and versions."""
import functools
import signal
import subprocess
import threading
import traceback

import numpy as np
import pytest

import linksim
from linksim._fingerprint import fingerprint
from matched_filter import matched
from studies import PROGRAM, PUCCH, nearest, output_of, run_own, start_python


@pytest.mark.parametrize("kind", [ZeroDivisionError, KeyboardInterrupt, SystemExit])
def test_an_exception_reaches_the_user_and_the_study_continues_exactly(kind):
    seen = []

    def failing(batch):
        seen.append(batch.trials)
        if sum(seen) > 100_000:
            raise kind("mine")
        return matched(batch)

    longer = {**PUCCH, "stop": {"trials": 150_000}}
    with pytest.raises(kind, match="mine") as caught:
        run_own(linksim.Receiver(failing, "1", ["noise_variance"]), longer, output="s.h5", threads=2)
    assert traceback.extract_tb(caught.tb)[-1].name == "failing"
    assert caught.value.__notes__ == ["What linksim had counted is saved in s.h5."]
    assert sum(seen[:-1]) <= 100_000, "it was called again after its exception"
    saved = linksim.open("s.h5")
    assert not saved.complete and 0 < saved["ack_to_nack"].trials.item() <= 100_000
    assert run_own(matched, longer, output="s.h5").csv() == run_own(matched, longer).csv()


@pytest.mark.parametrize("receiver", [{"use": "own"}, {"estimator": "matched"}])
def test_ctrl_c_saves_and_is_raised(receiver):
    process = start_python(f"""
import signal
from matched_filter import matched
from studies import *
signal.signal(signal.SIGINT, signal.default_int_handler)
linksim.run(PUCCH, receivers={{"own": matched}}, output="s.h5",
            sets={{"stop.trials": 1e12, "receiver": {receiver}, "receiver.dtx": "none"}},
            progress=lambda progress: progress.trials and print(flush=True))""")
    try:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        errors = process.communicate(timeout=60)[1]
    finally:
        process.kill()
    assert process.returncode == -signal.SIGINT and "saved in s.h5" in errors, errors
    saved = linksim.open("s.h5")
    assert not saved.complete and saved["ack_to_nack"].trials.item() > 0


def test_a_run_works_off_the_main_thread_and_leaves_no_thread_behind():
    before, results = set(threading.enumerate()), []
    threads = [threading.Thread(target=lambda: results.append(run_own(nearest).csv())) for _ in "ab"]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert results == [run_own(nearest).csv()] * 2
    for thread in set(threading.enumerate()) - before:
        thread.join(30)
    assert set(threading.enumerate()) <= before


def test_merged_shards_equal_the_whole():
    for index in range(2):
        part = run_own(matched, PUCCH, output=f"{index}.h5", shard=(index, 2))
        assert 0 < part["ack_to_nack"].trials.item() < 20_000
    subprocess.run([PROGRAM, "merge", "0.h5", "1.h5", "-o", "all.h5"], check=True)
    assert linksim.open("all.h5").csv() == run_own(matched, PUCCH).csv()


def test_a_study_does_not_continue_under_another_version_or_other_code():
    for first, second in ((linksim.Receiver(nearest, "1"), linksim.Receiver(nearest, "2")),
                          (nearest, lambda batch: {"bits": 1 - nearest(batch)["bits"]})):
        earlier = run_own(first, output="s.h5", fresh=True).csv()
        with pytest.raises(linksim.InputError, match="version"):
            run_own(second, output="s.h5", sets={"stop.trials": 400})
        assert linksim.open("s.h5").csv() == earlier
        assert run_own(first, output="s.h5", sets={"stop.trials": 400})["ber"].trials.min() == 400


CODE = """
import functools, numpy as np
from collections import OrderedDict, deque
GAIN = 1
WEIGHTS = np.array([2.0])
FOREIGN = deque([3])
class Model:
    bias = 4
    def __init__(self): self.scale = 5
    def apply(self, x): return x * self.scale + 6
model = Model()
@functools.cache
def helper(x): return helper(x - 1) if x else 7
def make(closed):
    def mine(batch, default=8):
        return [model.apply(helper(x)) + GAIN * WEIGHTS + closed + FOREIGN[0] for x in batch.real]
    return mine
mine = make(9)
"""


def version_of(code):
    names = {"__name__": "__main__"}
    exec(code, names)
    return fingerprint(names["mine"])


def test_the_derived_version_follows_the_code_and_what_it_uses():
    edits = [(str(digit), str(digit + 10)) for digit in range(1, 10)]
    edits += [("real", "imag"), (" + c", " - c")]
    assert len({version_of(CODE.replace(*edit, 1)) for edit in edits} - {version_of(CODE)}) == len(edits)
    assert version_of("# A comment.\n\nUNUSED = 0\n" + CODE) == version_of(CODE)
    assert fingerprint(functools.partial(nearest, 1)) != fingerprint(functools.partial(nearest, 2))
    assert fingerprint(np.real) != fingerprint(np.imag)


def test_the_derived_version_is_the_same_in_another_process():
    printed = output_of("from studies import *\nprint(linksim._fingerprint.fingerprint(nearest))")[0]
    assert printed.strip() == fingerprint(nearest)
