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
from inktrace.evaluation.simulator._camera_path import CameraPath
from inktrace.evaluation.simulator._desk import Desk, still_desk
from inktrace.evaluation.simulator._editing import fresh_frames, level
from inktrace.evaluation.simulator._hand_poses import Hands
from inktrace.evaluation.simulator._layers import Matrix, Picture, Sprite, lay_over, place
from inktrace.evaluation.simulator._motion import Sheet, Wander, pen_axis, perform, pose_matrix
from inktrace.evaluation.simulator._overlays import Overlays
from inktrace.evaluation.simulator._paper import Paper, sheet_corners
from inktrace.evaluation.simulator._room import Room
from inktrace.evaluation.simulator._scene import Scene
from inktrace.evaluation.simulator._script import Writing, lay_out
from inktrace.evaluation.simulator._seal import sealed
from inktrace.ink import Character, project, text_of

_DRIFT_HZ = (0.13, 0.37)
_DRIFT_TURN = 0.4
"""Radians for each character size of drift."""
_RUNNING_PITCH = 1.15
"""Characters that are closer than this, in their own size, are running text."""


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
        self._drift = Wander(3, _DRIFT_HZ, self._rng("drift"))

    def __len__(self) -> int:
        return int(self._motion.duration * self.scene.fps) + 1

    @cached_property
    def characters(self) -> tuple[Character, ...]:
        """The labels: each character in frame pixels, where it lay when it was finished."""
        labels = []
        path = CameraPath(self._script, self.scene, self._motion, self._rng("camera"))
        for sheet in self._motion.sheets:
            for character in sheet.characters:
                finished = character.strokes[-1][-1, 2]
                view = path.at(finished) @ self._view
                matrix = view @ self._slide(sheet, finished) @ self._pose(finished)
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
    def on_paper(self) -> tuple[Character, ...]:
        """The same characters as they lie on their sheet, in millimetres."""
        return tuple(each for sheet in self._motion.sheets for each in sheet.characters)

    @property
    def paper(self) -> tuple[float, float]:
        """The width and height of a sheet, in millimetres."""
        low, high = sheet_corners(self._script, self.scene)
        width, height = ((high - low) / self._script.pixels_per_mm).tolist()
        return width, height

    @property
    def text(self) -> str:
        """What is written, with its line breaks."""
        return text_of(self.characters)

    @property
    def moving(self) -> bool:
        """Whether the camera moves, or a sheet does other than by being replaced."""
        scene = self.scene
        pushed = scene.move_before in range(len(self.characters))
        return any(
            (scene.camera_roams, scene.shake, scene.slide, scene.buckle, scene.drift, pushed)
        )

    @property
    def running(self) -> bool:
        """Whether the characters are set as tightly as in a sentence."""
        return self.scene.pitch < _RUNNING_PITCH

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
        flags = {name: True for name in ("moving", "running") if getattr(self, name)}
        labels = {
            "text": self.text,
            "rotation": self.scene.rotation,
            **flags,
            "characters": characters,
        }
        compact = json.dumps(sealed(labels, path), ensure_ascii=False, separators=(",", ":"))
        write_atomically(path.with_suffix(".json"), compact + "\n")
        return path

    def __iter__(self) -> Iterator[TimedFrame]:
        scene = self.scene
        camera = Camera(self._script, scene, self._motion, self._rng("camera"))
        overlays = Overlays(scene, self._rng("overlays"))
        times = np.arange(len(self)) / scene.fps
        fresh = fresh_frames(scene, len(times), self._rng("repeats"))
        pictures = (self._film_room if scene.room else self._film_desk)(camera.path, times[fresh])
        for picture, run in zip(pictures, np.split(times, np.flatnonzero(fresh)[1:]), strict=True):
            taken, *again = run.tolist()
            frame = camera.expose(picture, taken)
            overlays.draw(frame, taken)
            if (share := level(scene, taken, self._motion.duration)) < 1:
                cv2.convertScaleAbs(frame, frame, share)
            # Copied first, since whoever takes a frame may draw on it.
            yield from [(frame, taken), *((frame.copy(), seconds) for seconds in again)]

    def _film_room(self, path: CameraPath, times: NDArray[np.float64]) -> Iterator[Picture]:
        room = Room(self.scene, self._rng("room"))
        return (room.seen(path.at(seconds), seconds) for seconds in times.tolist())

    def _film_desk(self, path: CameraPath, times: NDArray[np.float64]) -> Iterator[Picture]:
        scene, script = self.scene, self._script
        hands = Hands(script, scene, self._motion.pen, self._rng("hand"))
        lay_on_desk = self._desk()
        if scene.buckle:
            x, y = np.meshgrid(*(np.arange(side, dtype=np.float32) for side in scene.size))
            ripple = self._ripple(x, y).astype(np.float32)
        for seconds, sheet, paper in self._written(times):
            desk_view = path.at(seconds) @ self._view
            pen_view = desk_view @ self._slide(sheet, seconds)
            sheet_view = pen_view @ self._pose(seconds)
            picture = lay_on_desk(paper, sheet_view, desk_view)
            if lift := self._buckle(sheet, seconds):
                edge = cv2.BORDER_REPLICATE
                picture = cv2.remap(picture, x, y + lift * ripple, cv2.INTER_LINEAR, None, edge)
            hands.hold(picture, sheet_view)
            if scene.has_writer:
                hands.write(picture, pen_view, seconds)
            yield picture

    def _desk(self) -> Callable[[Sprite, Matrix, Matrix], Picture]:
        """What makes a picture of a sheet on the desk, given how each is seen."""
        scene = self.scene
        if not (scene.camera_roams or scene.clutter or scene.card):
            still = still_desk(scene, self._rng("desk"))
            return lambda paper, view, _: place(paper.picture, view @ paper.to_mm, still)
        desk = Desk(self._script, scene, self._rng("desk"))

        def lay_on_desk(paper: Sprite, sheet_view: Matrix, desk_view: Matrix) -> Picture:
            picture = desk.seen(desk_view)
            if drawn := paper.warp(sheet_view, scene.size, margin=2):
                box, layer = drawn
                lay_over(picture[box], layer)
            return picture

        return lay_on_desk

    def _written(self, times: NDArray[np.float64]) -> Iterator[tuple[float, Sheet, Sprite]]:
        """For each time, the sheet on top and its paper, with the ink that it has by then."""
        script, sheets = self._script, self._motion.sheets
        on_top = np.searchsorted([sheet.arrives for sheet in sheets], times, "right") - 1
        for number, sheet in enumerate(sheets):
            paper = Paper(script, self.scene, number, self._rng(f"paper {number}"))
            sprite = Sprite(paper.picture, np.linalg.inv(paper.to_pixels))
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
                yield seconds, sheet, sprite

    def _rng(self, part: str) -> np.random.Generator:
        """Each part has its own numbers, so that changing one setting changes one thing."""
        return np.random.default_rng([self._seed, *part.encode()])

    def _pose(self, seconds: float) -> NDArray[np.float64]:
        return pose_matrix(self._motion.pose.at(seconds))

    def _slide(self, sheet: Sheet, seconds: float) -> NDArray[np.float64]:
        """The hand drags the sheet along in a few slips, and it may drift. The pen goes with it."""
        share = _share_written(sheet, seconds)
        slipped = self.scene.slide * (share - np.sin(6 * np.pi * share) / (6 * np.pi))
        size = self.scene.character_mm
        drifted = self.scene.drift * self._drift.at(seconds) * (size, size, _DRIFT_TURN)
        return pose_matrix(slipped * np.append(size * pen_axis(self.scene), 0.1) + drifted)

    def _buckle(self, sheet: Sheet, seconds: float) -> float:
        size = self.scene.character_mm * self._script.pixels_per_mm
        return float(self.scene.buckle * size * _share_written(sheet, seconds))

    def _ripple(self, x: NDArray, y: NDArray) -> NDArray:
        size = self.scene.character_mm * self._script.pixels_per_mm
        return np.sin((2.5 * x + 1.0 * y) / size + self._seed)


def _rounded(stroke: NDArray[np.float64]) -> list[list[float]]:
    return np.column_stack((stroke[:, :2].round(1), stroke[:, 2].round(3))).tolist()


def _share_written(sheet: Sheet, seconds: float) -> float:
    if not sheet.characters:
        return 0.0
    first, last = sheet.characters[0].strokes[0][0, 2], sheet.characters[-1].strokes[-1][-1, 2]
    return float(np.clip((seconds - first) / (last - first), 0, 1))
