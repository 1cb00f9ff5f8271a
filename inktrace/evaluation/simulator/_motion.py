"""When things happen: the path of the pen's tip through the air, and the sheet's on the desk."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike, NDArray

from inktrace.evaluation.simulator._scene import Scene
from inktrace.evaluation.simulator._script import Script
from inktrace.ink import Character, Stroke, arc_lengths

_LIFT_MM = 2.5
_CORNER = 0.9
"""In radians, over four steps of a stroke. Lower makes the pen rest at gentler bends."""


class Track:
    """Three numbers that change with time, built one move after another."""

    def __init__(self, start: ArrayLike) -> None:
        self.times = [0.0]
        self.values = [np.asarray(start, float)]
        self._table: tuple[NDArray[np.float64], NDArray[np.float64]] | None = None

    def add(self, seconds: float, value: ArrayLike) -> None:
        """Be at `value` at the given time."""
        self.times.append(seconds)
        self.values.append(np.asarray(value, float))
        self._table = None

    def wait(self, seconds: float) -> None:
        """Stay still for so long."""
        self.add(self.times[-1] + seconds, self.values[-1])

    def glide(self, seconds: float, goal: ArrayLike, arch: float = 0.0) -> None:
        """Speed up and slow down toward `goal`; the third number rises by `arch` on the way."""
        began, start = self.times[-1], self.values[-1]
        for share in np.linspace(0, 1, 13)[1:]:
            value = start + (np.asarray(goal) - start) * share**2 * (3 - 2 * share)
            value[2] += arch * 4 * share * (1 - share)
            self.add(began + seconds * share, value)

    def at(self, seconds: float | NDArray[np.float64]) -> NDArray[np.float64]:
        """Shape (3,) for one time, (3, n) for several. Past either end, the numbers hold still."""
        if self._table is None:
            self._table = np.array(self.times), np.array(self.values).T.copy()
        times, columns = self._table
        return np.array([np.interp(seconds, times, column) for column in columns])


class Wander:
    """Several numbers that each drift smoothly between -1 and 1, and never quite repeat."""

    def __init__(self, count: int, hertz: Sequence[float], rng: Generator) -> None:
        self._hertz = np.multiply(hertz, rng.uniform(0.8, 1.25, (count, len(hertz))))
        self._phases = rng.uniform(0, 2 * np.pi, self._hertz.shape)
        self._shares = np.reciprocal(hertz) / np.reciprocal(hertz).sum()  # slow waves go furthest

    def at(self, seconds: float) -> NDArray[np.float64]:
        """Shape (count,)."""
        return np.sin(2 * np.pi * self._hertz * seconds + self._phases) @ self._shares


def ease(share: float) -> float:
    """From 0 to 1 as `share` goes from 0 to 1, at rest at both ends."""
    share = min(max(share, 0.0), 1.0)
    return share**2 * (3 - 2 * share)


@dataclass(frozen=True)
class Sheet:
    """One sheet's share of the film. Strokes are x and y on the sheet, and seconds."""

    arrives: float
    characters: list[Character]
    drips: list[Stroke]


@dataclass(frozen=True)
class Motion:
    """The whole performance."""

    pen: Track
    """x and y on the desk, and height."""
    pose: Track
    """The sheet's shift in x and y, and its turn in radians."""
    sheets: list[Sheet]
    duration: float


def pose_matrix(pose: NDArray[np.float64]) -> NDArray[np.float64]:
    """Shape (3, 3): from the sheet to the desk."""
    x, y, turn = pose
    return np.array([[np.cos(turn), -np.sin(turn), x], [np.sin(turn), np.cos(turn), y], [0, 0, 1]])


def pen_axis(scene: Scene) -> NDArray[np.float64]:
    """The unit vector from the tip toward the hand."""
    angle = np.radians(scene.pen_angle)
    return np.array([np.cos(angle) * (-1 if scene.left_handed else 1), np.sin(angle)])


def perform(script: Script, scene: Scene, rng: Generator) -> Motion:
    """Write the script, sheet after sheet. The hand leaves only to change the sheet."""
    writer = _Writer(script, scene, rng)
    sheets: list[Sheet] = []
    count = 0
    for characters in script.sheets:
        arrives = writer.replace_sheet() if sheets else 0.0
        written = []
        for character in characters:
            if count == scene.move_before:
                writer.move_sheet()
            written.append(writer.write(character))
            count += 1
        sheets.append(Sheet(arrives, written, _drips(written, scene, rng)))
    writer.finish(sheets[-1].characters)
    ends = writer.pen.times[-1]
    if scene.glimpse is not None and sheets[-1].characters:
        ends = writer.uncovers(sheets[-1].characters) + scene.glimpse
    return Motion(writer.pen, writer.pose, sheets, ends + scene.fade_out + scene.black)


def _drips(characters: list[Character], scene: Scene, rng: Generator) -> list[Stroke]:
    strokes = [stroke for character in characters for stroke in character.strokes]
    drips = []
    for _ in range(scene.drips if strokes else 0):
        start = strokes[rng.integers(len(strokes))][0]
        place = start[:2] + pen_axis(scene) * scene.character_mm * rng.uniform(0.2, 0.8)
        drips.append(np.array([[*place, start[2] - 0.1]] * 2))
    return drips


class _Writer:
    def __init__(self, script: Script, scene: Scene, rng: Generator) -> None:
        self._scene, self._rng, self._view = scene, rng, np.array(script.view)
        self._axis = pen_axis(scene)
        # Far enough for the shadow to be gone too, whatever the slant.
        self._away = np.append(self._axis * (0.6 * np.hypot(*self._view) + 25), 12)
        start = self._away
        if scene.starts_in_view:
            first = [each.strokes[0][0] for each in script.sheets[0][:1]] or [np.zeros(2)]
            start = np.append(first[0] + self._axis * 0.1 * scene.character_mm, 4)
        self.pen, self.pose = Track(start), Track((0, 0, 0))
        self.pen.wait(0.2 + scene.black + scene.fade_in / 2)

    def write(self, character: Character) -> Character:
        scene = self._scene
        strokes = []
        for number, stroke in enumerate(character.strokes):
            on_desk = self._on_desk(stroke)
            if number and scene.stop and number == len(character.strokes) // 2:
                self._draw_back(0.8 * scene.character_mm, scene.stop)
            elif number and scene.withdraw_mm:
                self._draw_back(scene.withdraw_mm, 0.05)
            self._approach(on_desk[0], pause=0.0 if number else 0.12)
            kept, times = self._pace(stroke)
            times += self.pen.times[-1]
            for point, seconds in zip(on_desk[kept], times, strict=True):
                self.pen.add(seconds, (*point, 0))
            strokes.append(np.column_stack((stroke[kept], times)))
        return replace(character, strokes=tuple(strokes))

    def move_sheet(self) -> None:
        size = self._scene.character_mm
        self._draw_back(size, 0.1)
        shift = (*(self._rng.choice((-1, 1), 2) * np.minimum(0.5 * size, 0.06 * self._view)), 0.05)
        self._shift_sheet(0.6, self.pose.values[-1] + shift)

    def replace_sheet(self) -> float:
        """Pull the sheet away and push another in, or cut; returns the moment between the two."""
        self._travel(self._away)
        self.pen.wait(0.2)
        if self._scene.cut:
            return self._cut()
        self._shift_sheet(0.45, (-1.6 * self._view[0], 0, -0.1))
        arrives = self.pose.times[-1]
        self._shift_sheet(0.5, (0, 0, 0))
        self.pen.wait(0.2)
        return arrives

    def finish(self, characters: list[Character]) -> None:
        scene = self._scene
        if scene.ending == "leave" or not characters:
            self._travel(self._away)
        else:
            points = self._on_desk(np.vstack(characters[-1].strokes)[:, :2])
            reach = -35.0 if scene.ending == "cover" else 0.0
            reach += np.sign(reach + 1) * 0.9 * scene.character_mm
            self._travel(np.append(points.mean(axis=0) + self._axis * reach, 3))
        self.pen.wait(scene.linger if characters else scene.linger + 1)

    def uncovers(self, characters: list[Character]) -> float:
        """When the tip has passed all of the finished writing. The hand is further out still."""
        ink = np.vstack([stroke for each in characters for stroke in each.strokes])
        furthest = (self._on_desk(ink[:, :2]) @ self._axis).max() + self._scene.line_mm
        times = np.linspace(ink[-1, 2], self.pen.times[-1], 200)
        behind = times[self._axis @ self.pen.at(times)[:2] <= furthest]
        return float(behind.max(initial=times[0]))

    def _cut(self) -> float:
        """No two takes have the sheet in quite the same place."""
        way = -np.sign(self.pose.values[-1][2]) or 1.0
        self._shift_sheet(1e-6, way * np.append(self._view * (0.03, -0.03), 0.04))
        arrives = self.pose.times[-1]
        self.pen.wait(0.2)
        return arrives

    def _on_desk(self, points: Stroke) -> Stroke:
        matrix = pose_matrix(self.pose.values[-1])
        return points @ matrix[:2, :2].T + matrix[:2, 2]

    def _shift_sheet(self, seconds: float, goal: ArrayLike) -> None:
        self.pose.add(self.pen.times[-1], self.pose.values[-1])
        self.pose.glide(seconds, goal)
        self.pen.wait(seconds)

    def _travel(self, goal: NDArray[np.float64], pause: float = 0.0) -> None:
        sizes = np.hypot(*(goal - self.pen.values[-1])[:2]) / self._scene.character_mm
        seconds = (0.07 + 0.17 * np.sqrt(sizes)) * np.sqrt(3.5 / self._scene.speed) + pause
        self.pen.glide(seconds * self._rng.uniform(0.85, 1.2), goal, arch=_LIFT_MM)

    def _draw_back(self, distance: float, seconds: float) -> None:
        self._travel(np.append(self.pen.values[-1][:2] + self._axis * distance, 6))
        self._drift(seconds)

    def _drift(self, seconds: float) -> None:
        """No hand holds quite still in the air."""
        around, steps = self.pen.values[-1], int(seconds / 0.25) + 1
        for _ in range(steps):
            self.pen.glide(seconds / steps, around + self._rng.normal(0, 0.25, 3))

    def _approach(self, point: NDArray[np.float64], pause: float) -> None:
        hover = self._scene.hover * self._rng.uniform(0, 2)
        if hover > 0.04:
            self._travel(np.append(point + self._rng.normal(0, 0.4, 2), 1.5), pause)
            self._drift(hover)
            self.pen.glide(0.04, (*point, 0))
        else:
            self._travel(np.append(point, 0), pause)

    def _pace(self, stroke: Stroke) -> tuple[NDArray[np.intp], NDArray[np.float64]]:
        """Which points the pen visits (twice, where it rests), and when, from touching down."""
        scene = self._scene
        along = arc_lengths(stroke) / scene.character_mm
        steps = np.diff(stroke, axis=0)
        heading = np.pad(np.unwrap(np.arctan2(steps[:, 1], steps[:, 0])), 2, "edge")
        bend = np.abs(heading[4:] - heading[:-4])
        middles = (along[1:] + along[:-1]) / 2
        from_end = np.minimum(
            middles, 2 * (along[-1] - middles)
        )  # pens leave faster than they land
        speed = scene.speed * self._rng.uniform(0.8, 1.25)
        speeds = speed * np.sqrt(np.clip(from_end / 0.2, 0.05, 1)) / (1 + 1.5 * bend)
        seconds = np.append(0.0, np.maximum(np.diff(along) / speeds, 1e-3))
        kept = np.arange(len(stroke))
        peaks = (bend > _CORNER) & (bend >= np.roll(bend, 1)) & (bend > np.roll(bend, -1))
        rests = np.append(0, np.flatnonzero(peaks)) if scene.rest else np.zeros(0, int)
        kept = np.insert(kept, rests + 1, rests)
        seconds = np.insert(
            seconds, rests + 1, scene.rest * self._rng.uniform(0.5, 1.5, len(rests))
        )
        return kept, np.cumsum(seconds)
