"""Paint a file of training pictures: python -m training.pen.samples FILE.npz COUNT SIDE SEED"""

import sys

import cv2
import numpy as np

from training.pen.scenes import make_sample


def main(path: str, count: str, side: str, seed: str) -> None:
    """Each 10,000 pictures of 96 pixels take about two minutes, and 620 MB."""
    cv2.setNumThreads(1)
    rng = np.random.default_rng(int(seed))
    samples = [make_sample(rng, int(side)) for _ in range(int(count))]
    np.savez(
        path,
        pictures=[each.picture for each in samples],
        shares=[each.shares for each in samples],
        tips=np.array([each.tip for each in samples], np.float32),
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
