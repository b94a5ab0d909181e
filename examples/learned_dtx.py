"""Trains a DTX detector on exported trials, and scores it against built-in ones on other trials.

The wanted user is silent half of the time, beside a neighbour that is stronger, late and turned by
90 degrees. Its leak has plenty of energy, but not the phase of an ACK, and that can be learned.

Usage: learned_dtx.py [FIGURE]"""
import sys
import tempfile
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray
from sklearn.neural_network import MLPClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import linksim
from matched_filter import despread

SETTING = {
    "link": "pucch",
    "cell": {"id": 17},
    "pucch": {"format": "1a", "rotation": "alternate", "slot_remapping": False},
    "users": [{"resource": 0, "dtx_probability": 0.5},
              {"resource": 1, "power_db": 10, "timing_offset_us": 3, "measure": False}],
    "channel": {"profile": "eva", "doppler_hz": 5, "rx_antennas": 2},
}
SNRS_DB = range(-9, 13, 3)
TRAINING_SEED, SCORING_SEED = 2, 1


def measure(batch: Any) -> tuple[NDArray[Any], NDArray[Any]]:
    """The matched filter's bits, and its view of the first user as [trial, feature]. Like the
    built-in detectors, it is told the noise power."""
    reference, data = despread(batch)
    correlation = (reference.conj() * data).sum(axis=(2, 3))
    noise = batch["noise_variance"]
    powers = [(abs(part[:, 0]) ** 2).sum(axis=(1, 2)) for part in (reference, data)]
    coherence = correlation[:, 0] / np.sqrt(powers[0] * powers[1])
    features = [*np.log(powers / noise), np.log(noise), abs(coherence.real), abs(coherence.imag)]
    return correlation.real[..., None] < 0, np.stack(features, axis=1)


def train(trials_per_snr: int) -> linksim.Receiver:
    features, sent = [], []
    names = ["received", "reference", "is_data", "user_block", "noise_variance", "silent"]
    with tempfile.TemporaryDirectory() as folder:
        for step, snr_db in enumerate(SNRS_DB):
            path = Path(folder, "trials.h5")
            linksim.export(SETTING, path, trials_per_snr, first=step * trials_per_snr, fresh=True,
                           at={"snr_db": snr_db}, arrays=names,
                           sets={"seed": TRAINING_SEED, "receiver.dtx": "none"})
            with h5py.File(path) as file:
                arrays = {name: file[name][:] for name in names}
            features.append(measure(arrays)[1])
            sent.append(arrays["silent"][:, 0] == 0)
    model = make_pipeline(StandardScaler(), MLPClassifier(
        (16,), learning_rate_init=0.01, early_stopping=True, random_state=0))
    model.fit(np.concatenate(features), np.concatenate(sent))

    @linksim.receiver(genie=["noise_variance"])
    def learned(batch: linksim.Batch) -> dict[str, NDArray[Any]]:
        bits, seen = measure(batch)
        presence = np.zeros(batch.answer_shapes["presence"])
        # The odds, since probabilities near 1 would tie in single precision.
        sure = model.predict_proba(seen.astype(np.float64))[:, 1]
        presence[:, 0] = sure / np.maximum(1 - sure, 1e-16)
        return {"bits": bits, "presence": presence}

    return learned


def score(learned: linksim.Receiver, trials: int, snrs_db: Any = SNRS_DB) -> linksim.Results:
    """linksim calibrates each detector's threshold to 1% false ACKs, so they compare fairly."""
    return linksim.run({
        **SETTING,
        "title": "A learned DTX detector beside a strong, late neighbour",
        "seed": SCORING_SEED,
        "receiver": {"dtx_to_ack": 0.01},
        "sweep": {"snr_db": snrs_db},
        "compare": {"energy": {"receiver": {"estimator": "matched", "dtx": "energy"}},
                    "off_axis": {"receiver": {"estimator": "matched", "dtx": "off_axis"}},
                    "learned": {"receiver": {"use": "learned", "dtx": "energy"}}},
        "stop": {"trials": trials},
        "plot": {"metrics": ["ack_missed", "dtx_to_ack", "nack_to_ack"]},
    }, receivers={"learned": learned})


if __name__ == "__main__":
    results = score(train(5_000), 100_000)
    print(results)
    results.plot(sys.argv[1] if len(sys.argv) > 1 else "learned_dtx.png")
