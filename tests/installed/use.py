"""A user's script, which .ci/manual runs against each installation. Its argument is the prefix."""
import sys
from pathlib import Path

import numpy as np

import linksim

prefix = Path(sys.argv[1]).resolve()
package = Path(linksim.__file__).resolve().parent
loaded = {line.split(maxsplit=5)[-1] for line in Path("/proc/self/maps").read_text().splitlines()
          if "liblinksim" in line}
assert package.is_relative_to(prefix) and (package / "py.typed").exists(), package
assert [Path(path).is_relative_to(prefix) for path in loaded] == [True], loaded

results = linksim.run(
    {"link": "pucch", "receiver": {"use": "nack", "dtx": "none"}, "sweep": {"snr_db": 0},
     "stop": {"trials": 64}},
    receivers={"nack": lambda batch: {"bits": np.zeros(batch.answer_shapes["bits"])}})
assert results["ack_to_nack"].value.item() == 1 and results["nack_to_ack"].value.item() == 0
