"""A quick share of benchmarks/fuzz.py."""

import pytest

from benchmarks.fuzz import inputs, outcome, samples


@pytest.mark.filterwarnings("ignore:Reading `.npy`")
@pytest.mark.parametrize("parser", samples())
def test_damage_gives_sound_ink_or_one_line(parser, tmp_path):
    outcomes = {outcome(parser, data, tmp_path) for data in inputs(parser, 60)}
    assert outcomes == {"read", "refused"}
