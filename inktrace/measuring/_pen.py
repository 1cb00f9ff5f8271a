"""A reading as the movement of one pen: on the page, upright, and in order of time."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from inktrace.ink import (
    Character,
    Reading,
    Stroke,
    bounds,
    projected,
    share_a_clock,
    to_page,
    writers_view,
)

_LONGEST_GAP = 0.15  # seconds between two sightings in the air; higher makes up more of a flight


@dataclass(frozen=True, eq=False)
class PenStroke:
    """One stroke, and where it belongs."""

    character: Character
    place: int
    """That of its character in the reading, counted from 1."""
    number: int
    """Its own in that character, counted from 1."""
    points: Stroke
    """Their times, if they have any, never fall."""
    flight: Stroke
    """Shape (points, 3): where the tip was seen in the air before it."""

    @property
    def is_timed(self) -> bool:
        """Whether its points have times."""
        return self.points.shape[1] == 3

    def approach(self, before: "PenStroke | None") -> Stroke:
        """The tip's way from the end of the stroke `before` to the start of this one."""
        lift = before.points[-1:] if before else np.empty((0, 3))
        seconds, earliest = self.flight[:, 2], lift[:, 2].max(initial=-np.inf)
        between = self.flight[(earliest < seconds) & (seconds < self.points[0, 2])]
        return _never_falling(np.vstack((lift, between, self.points[:1])))

    def sightings(self, before: "PenStroke | None") -> list[Stroke]:
        """The parts of that way in which the tip stayed in view."""
        if not len(self.flight):
            return []
        way = self.approach(before)
        parts = np.split(way, np.flatnonzero(np.diff(way[:, 2]) > _LONGEST_GAP) + 1)
        return [each for each in parts if len(each) > 1]


@dataclass(frozen=True, eq=False)
class Pen:
    """All the strokes of one reading."""

    source: str
    unit: str
    strokes: Sequence[PenStroke]
    """As the reading lists them."""
    runs: Sequence[Sequence[PenStroke]]
    """Those that one clock timed, in order of time. A video is one run, but a tablet may start its
    clock again for each character. A stroke without times is in none."""


@dataclass(frozen=True)
class Scale:
    """How a reading is measured."""

    unit: str
    views: Mapping[int, Stroke]
    """For each page, a homography from the coordinates that its characters share."""
    starts_at_ink: bool = True
    """Whether the origin is to be moved to the top left of each page's ink."""


def sheets_of(reading: Reading) -> dict[int, list[Character]]:
    """The characters of each page."""
    sheets: dict[int, list[Character]] = {}
    for character in reading.characters:
        sheets.setdefault(character.page, []).append(character)
    return sheets


def in_pixels(reading: Reading) -> Scale:
    """Upright, and with the slant undone that the writing itself shows."""
    return Scale("px", {page: writers_view(own) for page, own in sheets_of(reading).items()})


def seen_through(view: Stroke, characters: Sequence[Character]) -> list[Stroke]:
    """The strokes of characters that share a page, through one of the `views` of a scale."""
    matrices = ((view @ to_page(each), each.strokes) for each in characters)
    return [projected(stroke, matrix) for matrix, strokes in matrices for stroke in strokes]


def pen_of(reading: Reading, scale: Scale | None = None) -> Pen:
    """Without a `scale`, lengths are in pixels."""
    scale = scale or in_pixels(reading)
    views = dict(scale.views)
    for page, own in sheets_of(reading).items() if scale.starts_at_ink else ():
        left, top = bounds(seen_through(views[page], own))[0]
        views[page] = np.array([(1, 0, -left), (0, 1, -top), (0, 0, 1)]) @ views[page]
    strokes = []
    for place, character in enumerate(reading.characters, 1):
        matrix = views[character.page] @ to_page(character)
        flights = character.flights or [np.empty((0, 3))] * len(character.strokes)
        for number, lines in enumerate(zip(character.strokes, flights, strict=True), 1):
            points, flight = (_never_falling(projected(each, matrix)) for each in lines)
            strokes.append(PenStroke(character, place, number, points, flight))
    return Pen(reading.source, scale.unit, strokes, [*_runs([e for e in strokes if e.is_timed])])


def _never_falling(points: Stroke) -> Stroke:
    return np.column_stack((points[:, :2], np.maximum.accumulate(points[:, 2:])))


def _runs(strokes: Sequence[PenStroke]) -> Iterator[Sequence[PenStroke]]:
    if not strokes:
        return
    if share_a_clock([each.points for each in strokes]):
        yield sorted(strokes, key=lambda each: each.points[0, 2])
    elif strokes[0].place == strokes[-1].place:
        yield from ([each] for each in strokes)
    else:
        for _, own in groupby(strokes, lambda each: each.place):
            yield from _runs([*own])
