"""Scenarios, results, trials and progress."""
import base64
import json
import os
import pty
import re
import subprocess
import sys
import types
from pathlib import Path

import h5py
import numpy as np
import pytest

import linksim
from matched_filter import matched
from studies import BPSK, PROGRAM, PUCCH, ROOT, output_of, start_python


def test_a_dict_a_file_a_text_and_the_program_agree():
    text = "link: modem\nmodem: {modulation: bpsk}\nsweep: {snr_db: [0, 3]}\nstop: {trials: 200}\n"
    Path("s.yaml").write_text(text)
    printed = subprocess.check_output([PROGRAM, "run", "s.yaml", "--json"])
    for scenario in (BPSK, text, "s.yaml", Path("s.yaml")):
        assert linksim.run(scenario).data["points"] == json.loads(printed)["points"]
    assert linksim.open("s.h5").data == json.loads(printed)


def test_dicts_take_numpy_and_keep_text():
    title = 'a: "b" # \\ é 📡 null'
    for values in (range(0, 4, 3), np.array([0, 3]), (np.int8(0), np.array(3.0))):
        results = linksim.run({**BPSK, "title": title, "seed": np.uint64(2**64 - 1)},
                              sets={"sweep.snr_db": values})
        assert list(results.axes["snr_db"]) == [0, 3]
    assert (results.data["title"], results.data["seed"]) == (title, 2**64 - 1)
    assert linksim.run(BPSK, sets={"sweep.snr_db": np.float32([0.1])}).axes["snr_db"] == [0.1]


@pytest.mark.parametrize("call, message", [
    (lambda: linksim.run("absent.yaml"), "absent.yaml"),
    (lambda: linksim.open("absent.h5"), "absent.h5"),
    (lambda: linksim.run(3), "a scenario is a path"),
    (lambda: linksim.run({**BPSK, "sede": 1}), "^unknown key.*seed"),
    (lambda: linksim.run({**BPSK, "sweep": {"snr_db": [0, 1j]}}), r"sweep.snr_db\[1\] .* complex"),
    (lambda: linksim.run({**BPSK, "sweep": {"snr_db": [np.nan]}}), "snr_db"),
    (lambda: linksim.run({**BPSK, "sweep": {"snr_db": range(10**12)}}), "more than 100000 values"),
    (lambda: linksim.run(BPSK, threads=2**32 + 1), "threads must be"),
    (lambda: linksim.run(BPSK, shard=(2, 2)), "a shard must be"),
    (lambda: linksim.run(BPSK, shard="0/2"), "must be a pair"),
    (lambda: linksim.run(BPSK, output="a\0.h5"), "zero character"),
    (lambda: linksim.trials(BPSK, -1), "count must be"),
    (lambda: linksim.trials(BPSK, 1, arrays=["bitz"]), "no array 'bitz'"),
    (lambda: linksim.trials(BPSK, 1, variant="other"), "no variant 'other'"),
    (lambda: linksim.run(BPSK).plot("figure.bmp"), "figure.bmp"),
    (lambda: linksim.run(BPSK).plot("figure.png", metrics=["other"]), "other")])
def test_bad_input_is_named(call, message):
    with pytest.raises(linksim.InputError, match=message):
        call()


def test_check_reports_and_warnings_point_at_the_caller():
    with pytest.warns(linksim.StudyWarning, match="grid model leaves out") as caught:
        report = linksim.check(ROOT / "scenarios/pucch/rotation.yaml", sets={"cell.id": 5})
    assert caught[0].filename == __file__
    assert report["sound"] and report["settings"]["cell"]["id"] == 5


def test_xarray_holds_what_the_file_holds():
    results = linksim.run({
        "link": "pucch", "users": [{"resource": 0, "dtx_probability": 0.5}], "stop": {"trials": 500},
        "sweep": {"snr_db": [-18, -15, -12], "pucch.format": ["1a", "1b"]},
        "compare": {"one": {}, "two": {"channel.rx_antennas": 2}}}, output="s.h5")
    dataset = results.to_xarray()
    assert dataset["nack_to_ack"].dims == ("variant", "snr_db", "pucch.format")
    assert list(dataset["pucch.format"]) == ["1a", "1b"] and np.all(dataset["stopped_by"] == "trials")
    with h5py.File("s.h5") as file:
        for name, group in file["metrics"].items():
            np.testing.assert_array_equal(dataset[name], group["value"])
            np.testing.assert_array_equal(dataset["trials"], group["trials"])
            for part in ("ci_low", "ci_high", "events", "opportunities"):
                np.testing.assert_array_equal(dataset[f"{name}_{part}"], group[part])
        assert len(file["parameters"]) > 0
        for name in set(file["parameters"]) - set(dataset.coords):
            np.testing.assert_array_equal(dataset[name], file["parameters"][name])
    with pytest.raises(KeyError, match="no metric 'ber', but only"):
        results["ber"]


def test_a_notebook_gets_the_figure_and_the_table(monkeypatch):
    results = linksim.run({**BPSK, "title": "<b>"})
    page = results._repr_html_()
    assert base64.b64decode(re.search('base64,([^"]*)', page)[1]).startswith(b"\x89PNG")
    assert "&lt;b&gt;" in page and "95% interval" in page
    results.plot("figure.pdf", metrics="ber", style="ieee")
    assert b"MediaBox [ 0 0 252 " in Path("figure.pdf").read_bytes()
    assert Path("figure.pdf").read_bytes().startswith(b"%PDF")
    monkeypatch.setenv("PATH", "")
    assert re.search("There is no figure: .*gnuplot.*95% interval", results._repr_html_(), re.S)


def test_trials_are_those_of_the_run_and_of_the_export():
    batches = list(linksim.trials(BPSK, 200, at={"snr_db": 3}, batch_trials=77))
    assert [(batch.first, batch.trials) for batch in batches] == [(0, 77), (77, 77), (154, 46)]
    assert batches[0].noise_variance == pytest.approx(10 ** -0.3)
    assert batches[0].dimensions["received"] == ("trial", "antenna", "symbol")
    errors = sum((batch["bits"] != batch["decoded"]).sum() for batch in batches)
    assert errors == linksim.run(BPSK)["ber"].events[0, 1] > 0

    linksim.export(BPSK, "t.h5", 77, first=77, at={"snr_db": 3})
    with h5py.File("t.h5") as file:
        for name, array in batches[1].items():
            np.testing.assert_array_equal(file[name], array)
    with pytest.raises(linksim.InputError, match="exists"):
        linksim.export(BPSK, "t.h5", 1)


def test_trials_hold_the_decisions_of_an_own_receiver():
    [batch] = linksim.trials(PUCCH, 100, receivers={"own": matched})
    assert 0 < batch["decided_ack"].sum() < 100
    np.testing.assert_array_equal(batch["decided_ack"], matched(batch)["bits"])


def test_a_pipe_gets_nothing_and_xarray_is_not_imported():
    assert output_of("from studies import *\nlinksim.run(BPSK)\n"
                     "assert 'xarray' not in sys.modules") == ("", "")


def test_a_terminal_gets_progress_which_is_then_wiped():
    ours, theirs = pty.openpty()
    assert start_python("from studies import *\nlinksim.run(BPSK)", stderr=theirs).wait(60) == 0
    os.write(theirs, b"end")
    shown = b""
    while not shown.endswith(b"end"):
        shown += os.read(ours, 1 << 16)
    os.close(ours)
    os.close(theirs)
    assert re.fullmatch(rb"(\r\[[#-]{20}\] +\d+% +\d+ trials *)+\r +\rend", shown)


def test_a_notebook_gets_progress_unless_it_is_declined(monkeypatch, capsys):
    shell = types.SimpleNamespace(kernel=None)
    monkeypatch.setitem(sys.modules, "IPython", types.SimpleNamespace(get_ipython=lambda: shell))
    linksim.run(BPSK, progress=False)
    assert capsys.readouterr() == ("", "")
    linksim.run(BPSK)
    assert " trials" in capsys.readouterr().out


def test_the_closing_count_has_pytests_cases():
    Path("test_a.py").write_text(
        "import pytest\ndef test_a(): pass\ndef test_b(): pass\ndef test_c(): assert 0\n"
        "@pytest.mark.parametrize('x', 'ab')\ndef test_d(x): pytest.skip('data: absent')\n")
    Path("CTestTestfile.cmake").write_text(f"add_test(a {sys.executable} -m pytest -q -rpfEs)\n")
    subprocess.run("ctest", capture_output=True)
    assert subprocess.check_output(
        [ROOT / "scripts/count_tests", "Testing/Temporary/LastTest.log"], text=True) == (
            "Skipped: 2 because data: absent.\n2 passed, 1 failed, 2 skipped\n")
