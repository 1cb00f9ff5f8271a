"""Characters that are rubbed out after they have been reported."""

from dataclasses import dataclass
from math import inf

import numpy as np

from inktrace._pixels import Floats
from inktrace.ink import Character, project, resample
from inktrace.page import Page

_EVERY = 0.4  # seconds between looks
_POINTS = 12  # along each stroke
_PALE, _GONE = 0.35, 0.75  # of its darkness that a point keeps; and the share of such points
_FOR = 0.7  # seconds for which it must stay so
_WIPE = 0.5  # of a page's characters; if more go and the page with them, a board was wiped
_AROUND = np.array([(x, y) for x in (-2, 0, 2) for y in (-2, 0, 2)])


@dataclass
class _Watched:
    points: Floats
    darkness: Floats
    gone_at: float = inf


class Erasing:
    """Watches the ink layer where the characters of the present page lie."""

    def __init__(self) -> None:
        self.erased: frozenset[Character] = frozenset()
        self._watched: dict[Character, _Watched] = {}
        self._looked_at = -inf

    def watch(self, page: Page, shared: Floats | None, settled: list[Character]) -> None:
        """Take the characters that a frame has settled, and look at the earlier ones if it is time.

        `shared` leads from the page to the coordinates of their `on_page`.
        """
        for character in settled:
            if shared is not None and not character.erased:
                points = _on_page(character, shared)
                self._watched[character] = _Watched(points, _darkness(page, points))
        if (now := page.frame.seconds) < self._looked_at + _EVERY:
            return
        self._looked_at = now
        for character, each in self._watched.items():
            if character not in self.erased and page.layer.extent.holds(each.points):
                is_gone = np.mean(_darkness(page, each.points) < _PALE * each.darkness) > _GONE
                each.gone_at = min(each.gone_at, now) if is_gone else inf
                if now > each.gone_at + _FOR:
                    self.erased |= {character}

    def end_page(self, *, is_last: bool) -> None:
        """A board that is wiped clean for more writing is a finished sheet, and keeps its text."""
        gone = {character for character, each in self._watched.items() if each.gone_at < inf}
        if is_last:
            self.erased |= gone
        elif len(gone) >= _WIPE * len(self._watched):
            self.erased -= gone
        self._watched = {}


def _on_page(character: Character, shared: Floats) -> Floats:
    points = np.vstack([resample(each[:, :2], _POINTS) for each in character.strokes])
    back = np.linalg.solve(shared, np.reshape(character.on_page or np.eye(3), (3, 3)))
    return project(back, points)[:, None] + _AROUND


def _darkness(page: Page, points: Floats) -> Floats:
    return page.layer.page[page.layer.extent.pixels_at(points)].max(axis=1).astype(float)
