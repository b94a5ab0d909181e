"""The PUCCH's matched filter in NumPy, beside the built-in one. Both count the same errors."""
from typing import Any

import numpy as np
from numpy.typing import NDArray

import linksim

SCENARIO: dict[str, Any] = {
    "title": "The matched filter, built in and in NumPy",
    "link": "pucch",
    "users": [{"resource": 0, "dtx_probability": 0.5}],
    "channel": {"profile": "eva", "doppler_hz": 5, "rx_antennas": 2},
    "receiver": {"dtx": "none"},
    "sweep": {"snr_db": range(-15, -2, 3)},
    "compare": {"built in": {"receiver.estimator": "matched"}, "numpy": {"receiver.use": "numpy"}},
    "stop": {"trials": 20_000},
}


def despread(batch: linksim.Batch) -> tuple[NDArray[Any], NDArray[Any]]:
    """The reference and the data on each user's resource, as [trial, user, antenna, slot]. Noise
    keeps its power."""
    received = batch["received"][:, batch["user_block"][0]]  # blocks are the same in all trials
    symbols = np.einsum("tuasc,tusc->tuas", received, batch["reference"].conj())
    slots = symbols.reshape(*symbols.shape[:3], 2, -1)
    is_data = batch["is_data"][0, :slots.shape[-1]] == 1
    reference, data = (slots[..., part].sum(-1) / np.sqrt(12 * part.sum())
                       for part in (~is_data, is_data))
    return reference, data


@linksim.receiver(version="1", genie=["noise_variance"], presence_is_noise_ratio=True)
def matched(batch: linksim.Batch) -> dict[str, NDArray[Any]]:
    """For format 1a, where an ACK is sent as -1."""
    reference, data = despread(batch)
    correlation = (reference.conj() * data).sum(axis=(2, 3))
    energy = (abs(reference) ** 2 + abs(data) ** 2).mean(axis=(2, 3)) / 2
    return {"bits": correlation.real[..., None] < 0,
            "presence": energy / batch["noise_variance"][:, None]}


if __name__ == "__main__":
    print(linksim.run(SCENARIO, receivers={"numpy": matched}))
