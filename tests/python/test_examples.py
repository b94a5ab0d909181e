import re
from pathlib import Path

import pytest

import learned_dtx
import linksim
from matched_filter import SCENARIO, matched
from studies import ROOT, assert_variants_count_alike


@pytest.mark.parametrize("sets", [
    {},
    {"receiver": {"dtx": "energy", "energy_threshold": 2}, "cell.cyclic_prefix": "extended",
     "users": [{"resource": number, "dtx_probability": 0.3} for number in (0, 1, 40)],
     "stop.trials": 2000}])
def test_the_numpy_matched_filter_equals_the_built_in_one(sets):
    assert_variants_count_alike(linksim.run(SCENARIO, receivers={"numpy": matched}, sets=sets))


def test_the_learned_detector_beats_energy_at_the_same_rate_of_false_acks():
    assert learned_dtx.TRAINING_SEED != learned_dtx.SCORING_SEED
    results = learned_dtx.score(learned_dtx.train(1000), 10_000, [3])
    missed, false = results["ack_missed"], results["dtx_to_ack"]
    assert list(results.axes["variant"]) == ["energy", "off_axis", "learned"]
    assert missed.ci_high[2] < missed.ci_low[0] / 4
    deviation = (0.01 / false.opportunities) ** 0.5
    assert (abs(false.value - 0.01) < 4 * deviation).all()


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_manuals_python_runs(page):
    blocks = re.findall(r"^```python\n(.*?)^```", (ROOT / page).read_text(), re.S | re.M)
    exec("\n".join(blocks), {"__name__": "__main__"})
    assert Path("study.png").stat().st_size > 0
