"""A simulated video and its labels."""

import json
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from inktrace._choices import Lang
from inktrace._files import write_atomically
from inktrace._opencv import cv2
from inktrace.capture import TimedFrame, recording
from inktrace.evaluation.simulator._camera import Camera, view_matrix
from inktrace.evaluation.simulator._hand import draw_hand
from inktrace.evaluation.simulator._layers import (
    Picture,
    Sprite,
    lay_over,
    place,
    project,
    shift,
    smear,
)
from inktrace.evaluation.simulator._motion import Sheet, pen_axis, perform, pose_matrix
from inktrace.evaluation.simulator._paper import Paper, desk
from inktrace.evaluation.simulator._scene import Scene
from inktrace.evaluation.simulator._script import Writing, lay_out
from inktrace.ink import Character, text_of

_WRIST_MM = 130.0
_WRIST_FOLLOWS = np.linspace(-0.75, 0.75, 13)
"""The wrist follows the mean of where the tip is at these many seconds from now."""
_SHADOW_SLOPE = 0.6
"""Millimetres that a shadow is displaced for each millimetre along the pen."""


class Film:
    """Iterates over ``(frame, seconds)``, like a `Video`, and gives the same frames every time.

    `writing` is a text, written from the templates of `lang`, or characters with strokes of any
    scale. In a text, a line feed starts a line and a form feed a new sheet.
    """

    def __init__(
        self, writing: Writing, scene: Scene | None = None, *, seed: int = 0, lang: Lang = "all"
    ) -> None:
        self.scene = scene or Scene()
        self._seed = seed
        self._script = lay_out(writing, self.scene, lang, self._rng("script"))
        self._motion = perform(self._script, self.scene, self._rng("motion"))
        self._view = view_matrix(self._script, self.scene)

    def __len__(self) -> int:
        return int(self._motion.duration * self.scene.fps) + 1

    @cached_property
    def characters(self) -> tuple[Character, ...]:
        """The labels: each character in frame pixels, where it lay when it was finished."""
        labels = []
        for sheet in self._motion.sheets:
            for character in sheet.characters:
                finished = character.strokes[-1][-1, 2]
                matrix = self._view @ self._slide(sheet, finished) @ self._pose(finished)
                strokes = [stroke.copy() for stroke in character.strokes]
                for stroke in strokes:
                    stroke[:, :2] = project(matrix, stroke[:, :2])
                    stroke[:, 1] -= self._buckle(sheet, finished) * self._ripple(*stroke.T[:2])
                turn, mirror = self.scene.rotation, self.scene.mirror
                labels.append(
                    replace(character, strokes=tuple(strokes), rotation=turn, mirror=mirror)
                )
        return tuple(labels)

    @property
    def text(self) -> str:
        """What is written, with its line breaks."""
        return text_of(self.characters)

    def save(self, path: Path, progress: Callable[[float], None] | None = None) -> Path:
        """Write the video to `path`, which is returned, and the labels beside it as NAME.json."""
        with recording(path, self.scene.fps) as video:
            for frame, seconds in self:
                video.write(frame, seconds)
                if progress:
                    progress(seconds / self._motion.duration)
        characters = [
            {"char": each.char, "strokes": [_rounded(stroke) for stroke in each.strokes]}
            for each in self.characters
        ]
        labels = {"text": self.text, "rotation": self.scene.rotation, "characters": characters}
        compact = json.dumps(labels, ensure_ascii=False, separators=(",", ":"))
        write_atomically(path.with_suffix(".json"), compact + "\n")
        return path

    def __iter__(self) -> Iterator[TimedFrame]:
        scene, script, sheets = self.scene, self._script, self._motion.sheets
        camera = Camera(script, scene, self._rng("camera"))
        reach = float(np.hypot(*script.view)) * (1.4 if scene.slant else 1.05)
        hand, shadow = draw_hand(scene, script.pixels_per_mm, reach, self._rng("hand"))
        backdrop = desk(scene, self._rng("desk"))
        if scene.buckle:
            x, y = np.meshgrid(*(np.arange(side, dtype=np.float32) for side in scene.size))
            ripple = self._ripple(x, y).astype(np.float32)
        times = np.arange(len(self)) / scene.fps
        on_top = np.searchsorted([sheet.arrives for sheet in sheets], times, "right") - 1
        for number, sheet in enumerate(sheets):
            paper = Paper(script, scene, self._rng(f"paper {number}"))
            for character in () if number else script.earlier:
                for stroke in character.strokes:
                    paper.write(stroke)
            marks = [stroke for each in sheet.characters for stroke in each.strokes] + sheet.drips
            before = -np.inf
            for seconds in times[on_top == number].tolist():
                for mark in marks:
                    if mark[0, 2] <= seconds and mark[-1, 2] > before:
                        paper.write(mark, before, seconds)
                before = seconds
                view = camera.shake(seconds) @ self._view @ self._slide(sheet, seconds)
                matrix = view @ self._pose(seconds) @ np.linalg.inv(paper.to_pixels)
                picture = place(paper.picture, matrix, backdrop)
                if lift := self._buckle(sheet, seconds):
                    edge = cv2.BORDER_REPLICATE
                    picture = cv2.remap(picture, x, y + lift * ripple, cv2.INTER_LINEAR, None, edge)
                self._add_hand(picture, hand, shadow, view, seconds)
                yield camera.expose(picture, seconds), seconds

    def _rng(self, part: str) -> np.random.Generator:
        """Each part has its own numbers, so that changing one setting changes one thing."""
        return np.random.default_rng([self._seed, *part.encode()])

    def _pose(self, seconds: float) -> NDArray[np.float64]:
        return pose_matrix(self._motion.pose.at(seconds))

    def _slide(self, sheet: Sheet, seconds: float) -> NDArray[np.float64]:
        """The hand drags the sheet along in a few slips."""
        share = _share_written(sheet, seconds)
        slipped = self.scene.slide * (share - np.sin(6 * np.pi * share) / (6 * np.pi))
        return pose_matrix(slipped * np.append(self.scene.character_mm * pen_axis(self.scene), 0.1))

    def _buckle(self, sheet: Sheet, seconds: float) -> float:
        size = self.scene.character_mm * self._script.pixels_per_mm
        return float(self.scene.buckle * size * _share_written(sheet, seconds))

    def _ripple(self, x: NDArray, y: NDArray) -> NDArray:
        size = self.scene.character_mm * self._script.pixels_per_mm
        return np.sin((2.5 * x + 1.0 * y) / size + self._seed)

    def _add_hand(
        self, picture: Picture, hand: Sprite, shadow: Sprite, view: NDArray, now: float
    ) -> None:
        scene, pen = self.scene, self._motion.pen
        *tip, height = pen.at(now)
        # The fingers make the strokes while the wrist stays behind, so the pen swings and slips.
        lagging = pen.at(now + _WRIST_FOLLOWS)[:2].mean(axis=1)
        along = pen_axis(scene) + 0.25 * np.tanh(6 * (lagging - tip) / _WRIST_MM)
        side = -1 if scene.left_handed else 1
        across = np.array([-along[1], along[0]]) / np.hypot(*along) * side

        angle = np.radians(scene.shadow_angle)
        fall = np.array([np.cos(angle) * side, np.sin(angle)])
        cast = shift(*(tip + 1.2 * height * fall))
        cast[:2, :2] = np.column_stack((0.8 * along + _SHADOW_SLOPE * fall, across))
        if drawn := shadow.warp(view @ cast, scene.size, margin=2):
            box, darkness = drawn
            cv2.multiply(picture[box], cv2.bitwise_not(darkness), dst=picture[box], scale=1 / 255)

        # What is lifted comes nearer to the lens.
        nearer = 1 + height / (3 * max(self._script.view))
        held = shift(*np.multiply(tip, nearer))
        held[:2, :2] = np.column_stack((along, across)) * nearer
        ends = project(view, pen.at(now + np.array((-0.5, 0.5)) * scene.shutter)[:2].T)
        travel = ends[1] - ends[0]
        if drawn := hand.warp(view @ held, scene.size, margin=2 + int(abs(travel).max() / 2)):
            box, layer = drawn
            lay_over(picture[box], smear(layer, travel))


def _rounded(stroke: NDArray[np.float64]) -> list[list[float]]:
    return np.column_stack((stroke[:, :2].round(1), stroke[:, 2].round(3))).tolist()


def _share_written(sheet: Sheet, seconds: float) -> float:
    if not sheet.characters:
        return 0.0
    first, last = sheet.characters[0].strokes[0][0, 2], sheet.characters[-1].strokes[-1][-1, 2]
    return float(np.clip((seconds - first) / (last - first), 0, 1))
