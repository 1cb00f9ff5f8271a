import numpy as np

from inktrace.page import prepare_frame
from inktrace.reading._sieve import FrameSieve


def test_a_still_scene_is_skipped_despite_noise_until_its_first_mark():
    rng, sieve, passed = np.random.default_rng(0), FrameSieve(), []
    for index in range(460):
        picture = rng.normal(200, 3, (120, 640)).astype(np.uint8)
        picture[50:53, 100 : 100 + 3 * max(index - 449, 0)] = 60
        passed.append(sieve.passes(prepare_frame(picture, index / 30)))
    assert all(passed[:200]) and all(passed[450:])
    assert 5 <= sum(passed[300:450]) <= 6
