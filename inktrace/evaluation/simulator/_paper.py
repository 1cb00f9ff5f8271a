"""A sheet of paper that takes ink."""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike, NDArray

from inktrace._opencv import cv2
from inktrace.evaluation.simulator._layers import Picture
from inktrace.evaluation.simulator._lettering import draw_lines
from inktrace.evaluation.simulator._scene import Colour, Printout, Scene
from inktrace.evaluation.simulator._script import Script
from inktrace.ink import Stroke, arc_lengths

_OPACITY = {
    "gel": 0.97,
    "ballpoint": 0.9,
    "pencil": 0.9,
    "marker": 0.96,
    "brush": 1.0,
    "chalk": 0.78,
}
_GRAIN = {
    "gel": 0.03,
    "ballpoint": 0.12,
    "pencil": 0.22,
    "marker": 0.02,
    "brush": 0.01,
    "chalk": 0.25,
}
_EDGE = 1.3
"""Pixels over which the lens spreads the edge of a line."""
_MODEL_OFFSET = 0.03
"""Between a printed model and the writing over it, in character sizes."""
_WORDS = ("Name", "Date", "Lesson 4", "Copy each character", "Class 2B", "Page 17")


def mottle(shape: Sequence[int], grain: float, rng: Generator) -> NDArray[np.float32]:
    """Smooth noise of deviation about 1, with features `grain` pixels wide."""
    coarse = [int(side / max(grain, 1)) + 2 for side in shape[:2]]
    noise = rng.standard_normal(coarse, np.float32)
    return np.asarray(cv2.resize(noise, (shape[1], shape[0]), interpolation=cv2.INTER_CUBIC))


def tinted(shade: NDArray[np.floating], colour: Colour) -> Picture:
    """A picture in one colour, times `shade`."""
    return cv2.merge([cv2.convertScaleAbs(shade, alpha=level) for level in (*colour, 255)])


def sheet_corners(script: Script, scene: Scene) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The top-left and bottom-right corners of a sheet, in whole pixels from the view's middle."""
    if scene.card:
        margin = np.multiply((1.0, 0.55), scene.character_mm)
        low, high = np.round(np.add(script.block, (-margin, margin)) * script.pixels_per_mm)
        return low, high
    frame = np.multiply(script.view, script.pixels_per_mm).round()
    reach = 0.85 if scene.slant or scene.roll else 0.62
    return np.round(frame * (-0.43 if scene.desk else -reach)), np.round(frame * reach)


class Paper:
    """A sheet at the camera's scale, reaching past the view unless the desk is to be seen."""

    def __init__(self, script: Script, scene: Scene, number: int, rng: Generator) -> None:
        self._scene, self._scale = scene, script.pixels_per_mm
        low, high = sheet_corners(script, scene)
        width, height = (high - low).astype(int)
        self.to_pixels = np.array([[self._scale, 0, -low[0]], [0, self._scale, -low[1]], [0, 0, 1]])
        """Shape (3, 3): from millimetres on the sheet to pixels of `picture`."""
        shape = (height, width)
        self._tooth = mottle(shape, max(2.0, 0.25 * self._scale), rng)
        shade = 1 + 0.006 * self._tooth + 0.008 * mottle(shape, 25 * self._scale, rng)
        if scene.tool == "chalk":  # a board keeps the dust of what was wiped off it
            shade += 0.07 * mottle(shape, 20 * self._scale, rng).clip(0)
        if scene.cut and number % 2:  # another take, in other light
            shade *= 0.92
        self._blank = tinted(shade, scene.paper)
        if scene.ruling != "plain":
            self._rule(script)
        if scene.printed:
            self._print(script, rng)
        if scene.printout:
            self._print_page(script, scene.printout)
        if scene.stains:
            self._stain(script, rng)
        if scene.model:
            self._print_models(script.models[number], scene.model, rng)
        self._blank[..., 3] = 255
        self.picture = self._blank.copy()
        self._cover = np.zeros(shape, np.float32)

    def write(self, stroke: Stroke, after: float = -np.inf, until: float = np.inf) -> None:
        """Ink the part of a stroke that falls between two times; all of one that has no times."""
        along = arc_lengths(stroke)
        times = stroke[:, 2] if stroke.shape[1] > 2 else along
        after, until = max(after, times[0]), min(until, times[-1])
        moments = np.concatenate(([after], times[(times > after) & (times < until)], [until]))
        x, y, done = (np.interp(moments, times, column) for column in (*stroke.T[:2], along))
        points = self._pixels(np.column_stack((x, y)))
        radii = self._scale * self._scene.line_mm / 2 * self._pressure(done, along[-1])
        for start, end, radius in zip(points, points[1:], radii[1:], strict=False):
            self._dab(start, end, radius)

    def _pressure(self, done: NDArray[np.float64], length: float) -> NDArray[np.float64]:
        line = self._scene.line_mm
        if self._scene.tool == "brush":  # pressed at the start, and lifted slowly at the end
            return np.interp(
                done / (length + line), (0, 0.12, 0.5, 0.8, 1), (0.7, 1.1, 0.85, 1, 0.5)
            )
        leaving = np.clip((length - done) / (0.06 * self._scene.character_mm), 0, 1)
        return (0.75 + 0.25 * leaving) * (1 + 0.07 * np.sin(done / (5 * line) + length))

    def _dab(self, start: NDArray[np.float64], end: NDArray[np.float64], radius: float) -> None:
        limit = self._cover.shape[::-1]
        left, top = np.clip(np.minimum(start, end) - radius - _EDGE, 0, limit).astype(int)
        right, bottom = np.clip(np.maximum(start, end) + radius + _EDGE + 1, 0, limit).astype(int)
        box = np.s_[top:bottom, left:right]
        x, y = np.arange(left, right) - start[0], np.arange(top, bottom)[:, None] - start[1]
        dx, dy = end - start
        share = np.clip((x * dx + y * dy) / (dx * dx + dy * dy + 1e-9), 0, 1)
        inside = np.clip((radius - np.hypot(x - share * dx, y - share * dy)) / _EDGE + 0.5, 0, 1)
        cover = self._cover[box] = np.maximum(self._cover[box], inside)
        tool = self._scene.tool
        density = cover * np.clip(_OPACITY[tool] + _GRAIN[tool] * self._tooth[box], 0, 1)
        blank, ink = self._blank[box], np.array((*self._scene.ink, 255))
        if tool == "chalk":  # it lies on top, where ink only takes light away
            self.picture[box] = blank + density[..., None] * (ink - blank)
        else:
            self.picture[box] = blank * (1 - density[..., None] * (1 - ink / 255))

    def _pixels(self, points: ArrayLike) -> NDArray[np.float64]:
        return np.multiply(points, self._scale) + self.to_pixels[:2, 2]

    def _overprint(self, layer: Picture, blur: float = 0.6) -> None:
        self._blank = cv2.multiply(
            self._blank, cv2.GaussianBlur(layer, (0, 0), blur), scale=1 / 255
        )

    def _rule(self, script: Script) -> None:
        layer = np.full_like(self._blank, 255)
        middle, box = self._pixels(script.cell[:2]), script.cell[2] * self._scale
        thickness = max(1, round(0.22 * self._scale))

        def lines(view: NDArray, first: float, step: float, colour: Colour, dash: int = 0) -> None:
            drawn = np.arange(view.shape[1]) // dash % 2 == 0 if dash else slice(None)
            for row in np.arange(first % step, len(view), step).astype(int):
                view[row : row + thickness, drawn, :3] = colour

        if self._scene.ruling == "ruled":
            lines(layer, middle[1], 0.4 * box, (225, 185, 160))
        else:
            for view, first in ((layer, middle[1]), (layer.swapaxes(0, 1), middle[0])):
                lines(view, first, box, (160, 165, 235), dash=max(2, round(box / 28)))
                lines(view, first + box / 2, box, (115, 120, 220))
        self._overprint(layer)

    def _print(self, script: Script, rng: Generator) -> None:
        layer = np.full(self._blank.shape[:2], 255, np.uint8)
        size = self._scene.character_mm * self._scale
        for row in (-3, -2, -0.6, 0.72, 2, 3):
            x, y = self._pixels(script.cell[:2]) + np.multiply((-2.5, row), size)
            words = "   ".join(rng.permutation(_WORDS))
            weight = max(1, round(size / 130))
            font = cv2.FONT_HERSHEY_SIMPLEX
            cv2.putText(layer, words, (int(x), int(y)), font, size / 230, 50, weight, cv2.LINE_AA)
        self._overprint(cv2.merge([layer] * 4))

    def _print_page(self, script: Script, page: Printout) -> None:
        scale = self._scale / page.pixels_per_mm
        scaled = cv2.resize(page.picture, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
        corner = self._pixels(np.subtract(script.cell[:2], page.start))
        layer = np.full_like(self._blank, 255)
        cv2.warpAffine(
            cv2.cvtColor(scaled, cv2.COLOR_BGR2BGRA),
            np.column_stack((np.eye(2), corner)),
            layer.shape[1::-1],
            layer,
            borderMode=cv2.BORDER_TRANSPARENT,
        )
        self._overprint(layer)

    def _print_models(self, strokes: Sequence[Stroke], colour: Colour, rng: Generator) -> None:
        layer = np.full_like(self._blank, 255)
        size, heading = self._scene.character_mm, rng.uniform(0, 2 * np.pi)
        offset = _MODEL_OFFSET * size * np.array([np.cos(heading), np.sin(heading)])
        width = max(0.05 * size, 1.3 * self._scene.line_mm) * self._scale
        draw_lines(layer, [self._pixels(stroke + offset) for stroke in strokes], colour, width)
        self._overprint(layer)

    def _stain(self, script: Script, rng: Generator) -> None:
        layer = np.full_like(self._blank, 255)
        size = self._scene.character_mm * self._scale
        middle = self._pixels(script.cell[:2])
        x, y = (middle + size * rng.choice((-0.8, 0.8), 2)).astype(int).tolist()
        cv2.circle(layer, (x, y), int(size), (222, 236, 246, 255), cv2.FILLED)
        cv2.circle(layer, (x, y), int(size), (150, 188, 216, 255), max(1, int(size / 25)))
        for x, y in (middle + rng.normal(0, 0.7 * size, (7, 2))).astype(int).tolist():
            grey = int(rng.integers(70, 190))
            radius = int(size * rng.uniform(0.008, 0.03)) + 1
            cv2.circle(layer, (x, y), radius, (grey, grey + 10, grey + 20, 255), cv2.FILLED)
        self._overprint(layer, blur=size / 120 + 0.5)
