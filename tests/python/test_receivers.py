import gc
import threading

import numpy as np
import pytest

import linksim
from matched_filter import despread, matched
from studies import BPSK, OWN, PUCCH, assert_variants_count_alike, nearest, run_own

FADING = {"profile": "epa", "doppler_hz": 5}
LINKS = {
    "modem": ({"channel": {"profile": "flat"}}, 5, 100),
    "pucch": ({"channel": FADING, "receiver": {"dtx": "none"}}, -15, 2000),
    "pusch": ({"pusch": {"n_prb": 1, "mcs": 10, "max_transmissions": 2}, "channel": FADING}, 2, 100),
    "phich": ({"carriers": [{"grants": [{"first_prb": 0}]}], "channel": FADING}, -8, 2000),
    "plp": ({"frame": {"fft": "8k", "guard": 1024, "pilots": "sp6_2", "symbols": 4},
             "plps": [{"id": "radio", "fec_blocks": 1, "code_length": 16200}],
             "channel": {"profile": "tu6"}}, -1, 4),
}


@pytest.mark.parametrize("link", LINKS)
def test_the_genies_channel_counts_as_the_ideal_receiver(link):
    settings, snr_db, trials = LINKS[link]

    @linksim.receiver(genie=["channel", "noise_variance"])
    def told(batch):
        return {"channel": batch["channel"]}

    results = run_own(told, {
        "link": link, **settings, "sweep": {"snr_db": snr_db}, "stop": {"trials": trials},
        "compare": {"ideal": {"receiver.estimator": "ideal"}, "own": {"receiver.use": "own"}}})
    assert_variants_count_alike(results)
    assert "told by the genie: channel" in str(results)


def test_channel_selection_picks_the_resource_by_presence():
    @linksim.receiver(genie=["noise_variance"])
    def selecting(batch):
        reference, data = despread(batch)
        return {"q": (reference.conj() * data).sum(axis=(2, 3)), "presence": matched(batch)["presence"]}

    assert_variants_count_alike(run_own(selecting, {
        "link": "channel_selection", "scheme": "count", "downlink": {"carriers": 2}, "channel": FADING,
        "receiver": {"energy_threshold": 2}, "sweep": {"snr_db": -12}, "stop": {"trials": 1000},
        "compare": {"matched": {"receiver.estimator": "matched"}, "own": {"receiver.use": "own"}}}))


def test_options_are_swept():
    seen = []

    def flipping(batch):
        seen.append(batch.options)
        return {"bits": nearest(batch)["bits"] ^ batch.options["flip"]}

    results = run_own(flipping, sets={"receiver.options": {"name": "é", "on": True},
                                      "sweep": {"snr_db": 0, "receiver.options.flip": [0, 1]}})
    right, flipped = results["ber"].value.ravel()
    assert right < 0.1 and right + flipped == pytest.approx(1)
    assert {"name": "é", "on": True, "flip": 1} in seen


def test_an_automatic_sweep_finds_the_paired_gain_of_a_second_antenna():
    def combining(batch):
        summed = batch["received"][:, :batch.options["antennas"]].mean(axis=1, keepdims=True)
        return nearest({"received": summed, "points": batch["points"]})

    results = run_own(combining, {
        **OWN, "channel": {"rx_antennas": 2}, "sweep": {"snr_db": "auto"}, "targets": {"ber": 0.01},
        "stop": {"snr_tolerance_db": 0.1},
        "compare": {str(count): {"receiver.options.antennas": count} for count in (1, 2)}})
    one, two = results.required
    # Q(sqrt(2 SNR)) is 0.01 at 4.32 dB. The margins are twice the 95% intervals.
    assert one["snr_db"] == pytest.approx(4.323, abs=one["ci_high"] - one["ci_low"])
    assert two["gain_db"] == pytest.approx(3.010, abs=two["gain_ci_high"] - two["gain_ci_low"])
    assert two["gain_ci_high"] - two["gain_ci_low"] < 0.4


def test_calls_come_on_the_callers_thread_and_counts_do_not_depend_on_threads():
    threads = set()

    def watched(batch):
        threads.add(threading.get_ident())
        return nearest(batch)

    for count, size in ((1, 1024), (4, 16)):
        results = run_own(linksim.Receiver(watched, batch_trials=size), threads=count)
        np.testing.assert_array_equal(results["ber"].events, linksim.run(BPSK)["ber"].events)
    assert threads == {threading.get_ident()}


def test_kept_inputs_stay_valid_and_are_the_trials_of_the_iterator():
    kept = []

    def keeping(batch):
        kept.append(batch["received"])
        return nearest(batch)

    run_own(linksim.Receiver(keeping, batch_trials=32), sets=["sweep.snr_db=0", "stop.trials=256"])
    gc.collect()
    [batch] = linksim.trials(BPSK, 256, at={"snr_db": 0})
    assert len(kept) > 1 and all(array.flags.owndata for array in kept)
    assert sorted(map(bytes, np.concatenate(kept))) == sorted(map(bytes, batch["received"]))


def test_answers_may_have_any_layout_and_any_type_that_loses_nothing():
    expected = run_own(nearest).csv()
    for change in (np.asfortranarray, np.ndarray.tolist, np.float16, lambda bits: bits.astype(">i4")):
        assert run_own(lambda batch: {"bits": change(nearest(batch)["bits"])}).csv() == expected
    assert run_own(lambda batch: {"llr": 1e300 * (0.5 - nearest(batch)["bits"])}).csv() == expected


@pytest.mark.parametrize("answer, message", [
    (lambda zeros: None, "must return a dict .* returned None"),
    (lambda zeros: zeros, "must return a dict .* ndarray"),
    (lambda zeros: {}, "exactly one of"),
    (lambda zeros: {"bits": zeros, "llr": zeros}, "exactly one of"),
    (lambda zeros: {"bitz": zeros}, "'bitz', but this link takes only bits, llr"),
    (lambda zeros: {"bits": zeros[:, 0]}, r"shape \(\d+, 1\), but .* \[trial: \d+, user: 1, bit: 1\]"),
    (lambda zeros: {"bits": zeros[:1]}, r"shape \(1, 1, 1\)"),
    (lambda zeros: {"bits": 0}, r"shape \(\)"),
    (lambda zeros: {"bits": zeros + 0.7}, "value 0.7, but a bit is 0 or 1"),
    (lambda zeros: {"bits": zeros.astype(int) + 256}, "value 256"),
    (lambda zeros: {"bits": zeros - 1}, "value -1"),
    (lambda zeros: {"bits": zeros + np.nan}, "value nan"),
    (lambda zeros: {"bits": zeros.astype(str)}, "not as numbers"),
    (lambda zeros: {"bits": np.ma.masked_equal(zeros, 0)}, "masked"),
    (lambda zeros: {"llr": zeros + 1j}, "complex numbers, but it must be real"),
    (lambda zeros: {"llr": zeros + np.nan}, "a NaN in 'llr'"),
    (lambda zeros: {"q": zeros[..., 0] + np.inf}, "an infinity in 'q'"),
])
def test_a_wrong_answer_is_named(answer, message):
    with pytest.raises(linksim.RunError, match="receiver own .*" + message):
        run_own(lambda batch: answer(np.zeros(batch.answer_shapes["bits"])), PUCCH)


@pytest.mark.parametrize("name, message", [
    ("channel", r"the genie's: ask for it with @linksim.receiver\(genie=\['channel'\]\)"),
    ("ack", "but only received, reference.* no receiver is told the truth")])
def test_a_missing_input_says_whether_it_is_the_genies(name, message):
    def asking(batch):
        assert name not in batch and batch.get(name) is None
        return batch[name]

    with pytest.raises(KeyError, match=message):
        run_own(asking, PUCCH)


@pytest.mark.parametrize("receivers, message", [
    ({"other": matched}, "no receiver 'own' is registered; receiver.use can be other"),
    ({"own": linksim.Receiver(matched, genie=["ack"])}, "asks the genie for 'ack'"),
    ({"own": linksim.Receiver(matched, version="a;b")}, "without a semicolon"),
    ({"own": linksim.Receiver(matched, batch_trials=-1)}, "batch_trials must be a whole number"),
    ({"own": 3}, "must map a name to a function"),
    (matched, "must be a dict")])
def test_a_wrong_receiver_is_refused(receivers, message):
    with pytest.raises(linksim.InputError, match=message):
        linksim.run(PUCCH, receivers=receivers)
