"""Millimetres, from something of a known size: a length, the sheet, or a printed square."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from numbers import Real
from reprlib import repr as abbreviated

import numpy as np
from numpy.typing import ArrayLike, NDArray

from inktrace._choices import PAPERS
from inktrace._errors import InktraceError
from inktrace.ink import MAX_MAGNITUDE, Character, Reading, Stroke, bounds, projected, to_page
from inktrace.measuring._pen import Scale, in_pixels, seen_through, sheets_of

_LEAST, _MOST = 0.1, 100_000.0  # millimetres
_MOST_LOOKS = 4  # frames of a page in which the sheet or its squares are looked for


@dataclass(frozen=True)
class Ruler:
    """What the user knows the size of. Sizes are in millimetres, and one at most is given."""

    length: float | None = None
    """Between the two points `at`, or else across all the writing on the first page."""
    paper: str | None = None
    """A name such as ``a4``, or two sides such as ``148x210``."""
    square: float | None = None
    at: ArrayLike | None = None
    """Where that is, in the frame in which a page's first character was finished: two ends, or four
    corners in turn, beginning with the two of a short side."""

    def __post_init__(self) -> None:
        given = [each for each in (self.length, self.paper, self.square) if each is not None]
        if len(given) > 1:
            raise InktraceError("give only one of length, paper and square")
        if self.at is not None and not given:
            raise InktraceError('"at" needs the length, paper or square that lies there')
        if given:
            self._sides()
        if self.at is not None:
            self._points()

    def scale(self, reading: Reading, frame_at: Callable[[float], NDArray[np.uint8]]) -> Scale:
        """`frame_at` gives the video's picture at a time, and is called only if one is needed."""
        plain, sheets = in_pixels(reading), sheets_of(reading)
        if self.length is not None and sheets:
            page = reading.characters[0].page
            factor = self.length / self._span(plain.views[page], sheets[page])
            zoom = np.diag((factor, factor, 1.0))
            return Scale("mm", {page: zoom @ view for page, view in plain.views.items()})
        if self.paper is None and self.square is None:
            return plain
        views = {n: self._view(own, plain.views[n], frame_at) for n, own in sheets.items()}
        return Scale("mm", views, starts_at_ink=self.paper is None)

    def _span(self, view: Stroke, sheet: Sequence[Character]) -> float:
        if self.at is None:
            span = float(np.ptp(bounds(seen_through(view, sheet)), axis=0)[0])
        else:
            span = float(np.hypot(*np.ptp(projected(self._points(), view @ to_page(sheet[0])), 0)))
        if not span > 1 / MAX_MAGNITUDE:
            raise InktraceError("the writing has no width; say where the length is with --at")
        return span

    def _view(
        self,
        sheet: Sequence[Character],
        upright: Stroke,
        frame_at: Callable[[float], NDArray[np.uint8]],
    ) -> Stroke:
        from inktrace.measuring._paper import find_paper
        from inktrace.measuring._rectangle import view_of
        from inktrace.measuring._squares import find_square

        sides, ink = self._sides(), seen_through(np.eye(3), sheet)
        if self.at is not None:
            return view_of(projected(self._points(), to_page(sheet[0])), sides, upright, ink)
        timed = [each for each in sheet if each.strokes[-1].shape[1] == 3]
        for each in timed[:: (len(timed) - 1) // _MOST_LOOKS + 1 or 1]:
            frame = frame_at(each.strokes[-1][-1, 2])
            own = each.strokes
            found = find_square(frame, own) if self.square else find_paper(frame, own, sides)
            if found is not None:
                return view_of(projected(found, to_page(each)), sides, upright, ink)
        what = "no printed squares were" if self.square else "no sheet of that shape was"
        raise InktraceError(f"page {sheet[0].page}: {what} found; give the corners with --at")

    def _sides(self) -> tuple[float, float]:
        """The shorter comes first."""
        if self.paper is None:
            return (_size(self.length if self.square is None else self.square),) * 2
        if (name := str(self.paper).lower()) in PAPERS:
            return PAPERS[name]
        try:
            short, long = sorted(map(float, name.replace("×", "x").split("x")))
        except ValueError:
            raise InktraceError(
                f"the paper must be {', '.join(PAPERS)} or two sides such as 148x210, "
                f"not {abbreviated(self.paper)}"
            ) from None
        return _size(short), _size(long)

    def _points(self) -> Stroke:
        count, what = (4, "four corners") if self.length is None else (2, "two ends")
        try:
            points = np.asarray(self.at, float).reshape(count, 2)
        except (TypeError, ValueError):
            points = np.full((count, 2), np.nan)
        if not np.abs(points).max() < 1e9:
            raise InktraceError(f'"at" must be the x and y of {what}, not {abbreviated(self.at)}')
        sides = (np.roll(points, -1, axis=0) - points) @ (1, 1j)
        turns = (sides * np.roll(sides, 1).conj()).imag
        if not (sides.all() if count == 2 else (turns > 0).all() or (turns < 0).all()):
            rule = "differ" if count == 2 else "follow each other round the edge"
            raise InktraceError(f'the {what} of "at" must {rule}')
        return points


def _size(value: object) -> float:
    if not (isinstance(value, Real) and _LEAST <= float(value) <= _MOST):
        raise InktraceError(
            f"a size must be from {_LEAST:g} to {_MOST:,.0f} mm, not {abbreviated(value)}"
        )
    return float(value)
