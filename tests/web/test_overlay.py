"""The ink over the picture does not wait for the reader."""

from itertools import islice
from queue import SimpleQueue

import numpy as np

from inktrace._opencv import cv2
from inktrace.ink import resample
from inktrace.web._frames import FrameQueue, Jpeg
from inktrace.web._overlay import Overlay
from tests.films import small_film


class OneByOne(FrameQueue):
    """Nobody takes its frames, and each comes just when the overlay asks."""

    def __init__(self, film):
        super().__init__()
        self._coming = islice(film, 0, None, 4)

    def newest(self, since):
        for picture, seconds in self._coming:
            self.put([Jpeg(cv2.imencode(".jpg", picture)[1].tobytes(), seconds)])
            return super().newest(since)
        return None


def test_new_ink_joins_the_strokes_of_a_reader_that_is_stuck():
    film, shown, old = small_film("三"), SimpleQueue(), np.array([[0.0, 0], [32, 0]])
    overlay = Overlay(OneByOne(film), shown.put)
    overlay.set_strokes([old], 320)
    overlay.run()
    *_, (first, *lines) = (shown.get() for _ in range(shown.qsize()))
    assert overlay.error is None and (first == old / 320).all()
    for stroke in film.characters[0].strokes:
        apart = np.linalg.norm(
            320 * np.vstack(lines)[:, None] - resample(stroke[:, :2], 50), axis=2
        )
        assert np.median(apart.min(axis=0)) < 2
