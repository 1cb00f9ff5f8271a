"""Each stage of tracing one character, drawn as PNG files."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from inktrace._errors import InktraceError
from inktrace._files import write_atomically
from inktrace._opencv import cv2
from inktrace._pixels import Floats, Image, Indices, enlarge
from inktrace.ink import bounds, extent, project
from inktrace.page import CELL, Page, grid
from inktrace.tracing import Trace, Traced
from inktrace.tracing.published import (
    binary_frames,
    binary_reference,
    emergence_frame,
    occupancy_lines,
    thresholds,
    window_for,
)
from inktrace.views._paint import Colour, Picture, dot, lines, numbered, write

_SIDE = 600  # pixels along a picture of the character
_TILE = 240
_PLOT = (300, 170)  # width and height of one plot
_BLACK, _GREY = (30, 30, 30), (170, 170, 170)
_BLUE, _GREEN, _RED = (200, 110, 30), (90, 170, 60), (50, 50, 220)
_BARE, _INKED, _HIDDEN = (215, 240, 215), (245, 215, 190), (255, 255, 255)


class DebugDrawings:
    """Observes a `Reader`, and draws what it is shown in a folder."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def page(self, page: Page) -> None:
        """Write registration.png and page.png."""
        _save(self._folder / "registration.png", _registration(page))
        _save(self._folder / "page.png", _ink_layer(page))

    def character(self, number: int, found: Trace, own: Sequence[Traced]) -> None:
        """Write NUMBER-0-steadied.png to NUMBER-7-strokes.png."""
        stages = _Stages(found, own)
        drawings = (
            stages.steadied, stages.binary, stages.reference, stages.skeleton, stages.occupancy,
            stages.timing, stages.tip, stages.strokes,
        )  # fmt: skip
        for step, draw in enumerate(drawings):
            _save(self._folder / f"{number:03}-{step}-{draw.__name__}.png", draw())


def _registration(page: Page) -> Picture:
    """The last frame and its landmarks: green if they are trusted, red if not."""
    frame, landmarks = page.frame, page.landmarks
    picture, pose = (
        frame.colour[0].copy(),
        grid((0, 0), 1 / frame.scale) @ page.pose_at(frame.seconds),
    )
    square = 6.5 * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)])
    for point, step, trust in zip(landmarks.points, landmarks.steps, landmarks.trust, strict=True):
        lines(picture, [project(pose, point + step * square)], _GREEN if trust > 0.5 else _RED, 1)
    return picture


def _ink_layer(page: Page) -> Picture:
    """The blank page, beside the whole with its fresh ink in red and what is hidden in blue."""
    layer = page.layer
    blank, whole = _in_colour(~layer.blank), _in_colour(~layer.page)
    for cells, tint in (layer.seen_at < layer.seen_at.max(), _BLUE), (page.area.fresh, _RED):
        where = enlarge(cells, CELL)
        whole[where] = (2 * whole[where].astype(int) + tint) // 3
    return np.hstack((blank, whole))


class _Stages:
    def __init__(self, trace: Trace, own: Sequence[Traced]) -> None:
        self._trace, self._own = trace, own
        self._times = np.array([each.seconds for each in trace.writing.frames])
        self._fresh, strokes = trace.writing.fresh, [each.stroke for each in own]
        side = 1.2 * extent(strokes) + 4 * trace.measure.width
        self._corner, self._zoom = np.mean(bounds(strokes), axis=0) - side / 2, _SIDE / side
        self._frames = self._around(np.concatenate([each.frames for each in own]))
        self._shown = np.linspace(self._frames[0], self._frames[-1], 12).astype(int).tolist()

    def steadied(self) -> Picture:
        """Twelve steadied frames, with what the pen wrote since the frame before in red."""
        return _in_rows([self._steadied(each) for each in self._shown], 4)

    def binary(self) -> Picture:
        """Twelve binary frames: grey is masked away by the reference, black is kept."""
        writing, measure = self._trace.writing, self._trace.measure
        kept, tiles = np.where(binary_reference(writing, measure), 255, 70).astype(np.uint8), []
        for index, black in enumerate(binary_frames(writing, measure)):
            if index in self._shown:
                tiles.append(_tile(self._crop(kept * black), self._times[index]))
        return _in_rows(tiles, 4)

    def reference(self) -> Picture:
        """The page as pieced together, beside the centre lines of its fresh ink."""
        return np.hstack((self._crop(self._fresh.page), self._ink(255)))

    def skeleton(self) -> Picture:
        """Segments in blue, and the maximum circle of each fork in red."""
        picture, graph = self._ink(40), self._trace.graph
        lines(picture, [self._place(each.points) for each in graph.segments], _BLUE, 2)
        for fork in graph.forks:
            centre = self._place(fork.centre).astype(int).tolist()
            cv2.circle(picture, centre, round(fork.radius * self._zoom), _RED, 1, cv2.LINE_AA)
        return picture

    def occupancy(self) -> Picture:
        """The occupancy line at the middle of each stroke, with T₀, T₁ and the emergence frame."""
        measure = self._trace.measure
        window = window_for(measure.width)
        counts = occupancy_lines(self._trace.writing, measure, self._trace.nodes)
        plots = []
        for number, stroke in enumerate(self._own, 1):
            line = counts[stroke.nodes[len(stroke.nodes) // 2]]
            limits = thresholds(measure.width, window, line[-1])
            plot = _Plot(
                f"stroke {number}: pixels against time", self._frames[[0, -1]], (0, window**2)
            )
            for limit in limits:
                plot.line(self._frames[[0, -1]], np.full(2, limit), _GREY)
            plot.line(self._frames, line[self._frames], _BLACK)
            emerged = emergence_frame(line, *limits)
            plot.dots(np.array([emerged]), line[[emerged]], _RED, 4)
            plots.append(plot.picture)
        return _in_rows(plots, 4)

    def timing(self) -> Picture:
        """Time against position: the frames chosen in black and the times in blue, over where the
        pen network sees bare paper (green) and ink (pale blue)."""
        odds, plots = self._trace.odds, []
        for number, stroke in enumerate(self._own, 1):
            frames, places = self._around(stroke.frames), np.arange(len(stroke.nodes))
            title = f"stroke {number}: time against position"
            plot = _Plot(title, (0, len(places) - 1), self._times[frames[[0, -1]]])
            if odds:
                written = odds.written[np.ix_(frames, stroke.nodes)].T
                plot.fill(
                    np.array([_BARE, _HIDDEN, _INKED], np.uint8)[np.digitize(written, (-1, 1))]
                )
            plot.dots(places, self._times[stroke.frames], _BLACK, 1.2)
            plot.line(places, stroke.stroke[:, 2], _BLUE)
            plots.append(plot.picture)
        return _in_rows(plots, 4)

    def tip(self) -> Picture:
        """Where the pen network sees strokes begin (green) and end (red), and the tip between."""
        picture, odds = self._ink(120), self._trace.odds
        for table, ink in (
            ((odds.rests, _BLUE), (odds.lands, _GREEN), (odds.lifts, _RED)) if odds else ()
        ):
            for row in table[self._frames]:
                if (chance := 1 / (1 + np.exp(-row.max()))) > 0.05:
                    dot(
                        picture,
                        self._place(self._trace.nodes.points[row.argmax()]),
                        3 + 9 * chance,
                        ink,
                    )
        return picture

    def strokes(self) -> Picture:
        """The result: blue where it is sure, red where it is not."""
        picture = self._crop(self._fresh.page // 2)
        paths = [self._place(each.stroke[:, :2]) for each in self._own]
        numbered(picture, paths, [_RED if each.certainty < 0.5 else _BLUE for each in self._own], 3)
        return picture

    def _around(self, frames: Indices) -> Indices:
        return np.arange(max(frames.min() - 8, 0), min(frames.max() + 9, len(self._times)))

    def _place(self, points: Floats) -> Floats:
        return (points - self._corner) * self._zoom

    def _steadied(self, index: int) -> Picture:
        frame = self._trace.writing.frames[index]
        picture = _in_colour(frame.cut(grid(self._corner + 0.5, 1 / self._zoom), (_SIDE, _SIDE)))
        for each in self._own:
            for point in self._place(each.stroke[each.frames == index, :2]):
                dot(picture, point, 6, _RED)
        return _tile(picture, frame.seconds)

    def _crop(self, darkness: Image, to_page: Floats | None = None) -> Picture:
        to_page = grid(self._fresh.corner) if to_page is None else to_page
        onto = np.column_stack((np.eye(2), -self._corner)) * self._zoom @ to_page
        if not darkness.size:
            darkness = np.zeros((1, 1), np.uint8)
        return _in_colour(255 - cv2.warpAffine(darkness, onto, (_SIDE, _SIDE)))

    def _ink(self, darkness: int) -> Picture:
        found = self._trace.lines
        return self._crop(found.mask * np.uint8(darkness), found.to_page)


def _tile(picture: Picture, seconds: float) -> Picture:
    tile: Image = cv2.resize(picture, (_TILE, _TILE), interpolation=cv2.INTER_AREA)
    write(tile, f"{seconds:.2f} s", (6, 12), 13, _RED)
    return tile


class _Plot:
    """A framed plot with y upwards."""

    def __init__(
        self, title: str, across: Sequence[float] | Image, up: Sequence[float] | Image
    ) -> None:
        width, height = _PLOT
        self.picture = np.full((height, width, 3), 255, np.uint8)
        self._ranges = (across, (8, width - 8)), (up, (height - 8, 24))
        cv2.rectangle(self.picture, (7, 23), (width - 8, height - 8), _GREY)
        write(self.picture, title, (8, 12), 12, _BLACK)

    def fill(self, table: Image) -> None:
        area = self.picture[24:-8, 8:-8]
        upright = np.ascontiguousarray(table.swapaxes(0, 1)[::-1])
        area[:] = cv2.resize(upright, area.shape[1::-1], interpolation=cv2.INTER_NEAREST)

    def line(self, x: Image, y: Image, ink: Colour) -> None:
        lines(self.picture, [self._place(x, y)], ink, 1)

    def dots(self, x: Image, y: Image, ink: Colour, radius: float) -> None:
        for point in self._place(x, y):
            dot(self.picture, point, radius, ink)

    def _place(self, x: Image, y: Image) -> Floats:
        return np.column_stack(
            [np.interp(v, *r) for v, r in zip((x, y), self._ranges, strict=True)]
        )


def _in_colour(grey: Image) -> Picture:
    return np.dstack((grey, grey, grey))


def _in_rows(tiles: list[Image], columns: int) -> Picture:
    tiles = tiles + [np.full_like(tiles[0], 255)] * (-len(tiles) % columns)
    return np.vstack([np.hstack(tiles[i : i + columns]) for i in range(0, len(tiles), columns)])


def _save(path: Path, picture: Image) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InktraceError(f"{path.parent}: cannot make the folder: {error.strerror}") from error
    write_atomically(path, cv2.imencode(".png", picture)[1].tobytes())
