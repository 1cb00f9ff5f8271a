"""Words at a simulated desk, through all of the front end. They have what the films lack: a hand
that hides the ink, a writer's rhythm, and the small, soft picture of a webcam."""

from collections.abc import Iterator

import cv2
import numpy as np
from numpy.random import Generator

from inktrace.evaluation import Labels
from inktrace.evaluation.simulator import Film, scene
from inktrace.ink import Character
from inktrace.page import FreshWriting, Page, WritingFinder, prepare_frame
from training.pen.painting import log_uniform
from training.tracing.figures import characters

_CHOICES = (
    ("gel", "gel", "ballpoint", "pencil", "red-ink"),
    ("gel", "black-pen", "white-pen"),
    ("gel", "gel", "ruled", "grid", "model", "brown-paper"),
    ("gel", "gel", "hard-shadow", "soft-shadow", "dim"),
    ("gel", "gel", "gel", "left", "shake", "hand-stays", "hidden-tip"),
)
_SIZE = 352, 192


def desks(rng: Generator) -> Iterator[tuple[FreshWriting, Labels]]:
    """For ever."""
    written = characters(rng)
    while True:
        height = log_uniform(rng, 26, 100)  # of a character, in pixels
        setting = scene(
            *(str(rng.choice(each)) for each in _CHOICES),
            size=_SIZE,
            fps=rng.choice((12, 15, 24, 30, 30)),
            character_size=height / _SIZE[1],
            character_mm=log_uniform(rng, 10, 24),
            defocus=rng.uniform(0, 1) / height,
            speed=log_uniform(rng, 2.5, 9),
            hover=rng.uniform(0, 0.15) * (rng.random() < 0.6),
            rest=rng.uniform(0, 0.15) * (rng.random() < 0.4),
        )
        word = [Character(tuple(np.c_[s.real, s.imag] for s in next(written))) for _ in range(3)]
        film = Film(word, setting, seed=int(rng.integers(2**31)))
        if writing := _writing_in(film, quality=int(rng.uniform(35, 95))):
            yield writing, Labels("", film.characters, film.moving, running=True)


def _writing_in(film: Film, quality: int) -> FreshWriting | None:
    """All the ink of the first page that is found, after JPEG compression."""
    finder, page = WritingFinder(), None
    for picture, seconds in film:
        jpeg = cv2.imencode(".jpg", picture, (cv2.IMWRITE_JPEG_QUALITY, quality))[1]
        frame = prepare_frame(np.asarray(cv2.imdecode(jpeg, cv2.IMREAD_COLOR)), seconds)
        if page:
            page.push(frame)
        elif found := finder.push(frame):
            page = Page(found, finder.frames)
    if page is None and (found := finder.finish()):
        page = Page(found, finder.frames)
    if page:
        page.finish()
    return page.writing() if page else None
