"""What is written where: text laid out on sheets, as strokes in millimetres."""

import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TypeAlias

import numpy as np
from numpy.random import Generator

from inktrace._choices import Lang
from inktrace._errors import InktraceError
from inktrace.evaluation.simulator._scene import Scene
from inktrace.ink import Character, Stroke, arc_lengths, bounds, extent, resample
from inktrace.recognition import standard_forms

Writing: TypeAlias = str | Sequence[Character]

_SMALLEST = 0.16
"""As a share of the frame's shorter side: text wraps rather than shrink below this."""
_LINE_PITCH = 1.15
"""Relative to the pitch along a line."""
_STEP = 0.02
"""Between a stroke's points, in character sizes."""
_CELL = 1.25
"""A template's cell, in character sizes: a typical character fills four fifths of it."""


@dataclass(frozen=True)
class Script:
    """The characters in place. Lengths are in millimetres."""

    sheets: list[list[Character]]
    earlier: list[Character]
    pixels_per_mm: float
    view: tuple[float, float]
    """Width and height of what the camera sees."""
    cell: tuple[float, float, float]
    """The middle of one character's box, and the side of a box."""
    block: tuple[Stroke, Stroke]
    """The top-left and bottom-right corners of the room that the text takes on any sheet."""
    models: list[list[Stroke]]
    """For each sheet, the strokes of its characters before the writer's habits change them."""


@dataclass(frozen=True)
class _Glyph:
    char: str | None
    strokes: list[Stroke]
    """About the origin, in character sizes; none for a space."""
    earlier: bool = False


_Line: TypeAlias = list[_Glyph]


def lay_out(writing: Writing, scene: Scene, lang: Lang, rng: Generator) -> Script:
    """In a text, a line feed starts a line and a form feed a new sheet."""
    if scene.as_placed and not isinstance(writing, str):
        return _as_placed(writing, scene)
    sheets = _sheets(writing, scene, lang, rng)
    frame = np.array(scene.size[::-1] if scene.rotation % 180 else scene.size, float)
    length, depth = scene.fill * (frame[::-1] if scene.columns else frame) / frame.min()
    line_pitch = scene.line_pitch or scene.pitch * (1 if scene.ruling == "grid" else _LINE_PITCH)

    def span(sheets: list[list[_Line]]) -> tuple[float, float]:
        longest = max(1, *(len(line) for sheet in sheets for line in sheet))
        return (longest - 1) * scene.pitch, (max(map(len, sheets)) - 1) * line_pitch

    along, across = span(sheets)
    fitting = min(length / (along + 1), depth / (across + 1)) if along or across else math.inf
    size = min(scene.character_size, max(fitting, _SMALLEST))
    per_line = max(1, int((length / size - 1) / scene.pitch + 1.001))
    per_sheet = max(1, int((depth / size - 1) / line_pitch + 1.001))
    sheets = [
        part
        for sheet in sheets
        for part in _chunks([cut for line in sheet for cut in _chunks(line, per_line)], per_sheet)
    ]
    along, across = span(sheets)
    pixels_per_mm = size * frame.min() / scene.character_mm
    view = frame / pixels_per_mm

    def middle(row: int, place: int) -> Stroke:
        ahead, down = place * scene.pitch - along / 2, row * line_pitch - across / 2
        offset = (-down, ahead) if scene.columns else (ahead, down)
        return np.multiply(offset, scene.character_mm) + view * scene.offset

    written: list[list[Character]] = []
    models: list[list[Stroke]] = []
    earlier = []
    for sheet in sheets if scene.has_writer else sheets[:1]:
        written.append([])
        models.append([])
        for row, line in enumerate(sheet):
            starts_line = any(written)
            for place, glyph in enumerate(line):
                if not glyph.strokes:
                    continue
                strokes = glyph.strokes if glyph.earlier else _habits(glyph.strokes, scene, rng)
                placed = [stroke * scene.character_mm + middle(row, place) for stroke in strokes]
                character = Character(tuple(placed), glyph.char)
                models[-1] += [
                    each * scene.character_mm + middle(row, place) for each in glyph.strokes
                ]
                if glyph.earlier or not scene.has_writer:
                    earlier.append(character)
                else:
                    written[-1].append(replace(character, starts_line=starts_line))
                    starts_line = False
    x, y = middle(0, 0)
    half = (
        (np.array((across, along) if scene.columns else (along, across)) + 1)
        * scene.character_mm
        / 2
    )
    return Script(
        written,
        earlier,
        pixels_per_mm,
        (view[0], view[1]),
        (x, y, scene.pitch * scene.character_mm),
        (view * scene.offset - half, view * scene.offset + half),
        models,
    )


def _as_placed(writing: Sequence[Character], scene: Scene) -> Script:
    low, high = bounds(stroke for each in writing for stroke in each.strokes)
    middle, half = (low + high) / 2, (high - low) / 2 * scene.character_mm
    placed = [
        replace(each, strokes=tuple(_dense(s - middle) * scene.character_mm for s in each.strokes))
        for each in writing
    ]
    pixels_per_mm = float((scene.fill * np.divide(scene.size, 2 * half)).min())
    width, height = np.divide(scene.size, pixels_per_mm)
    cell = 0.0, 0.0, scene.pitch * scene.character_mm
    return Script([placed], [], pixels_per_mm, (width, height), cell, (-half, half), [[]])


def _chunks(items: list, size: int) -> list[list]:
    return [items[start : start + size] for start in range(0, max(len(items), 1), size)]


def _sheets(writing: Writing, scene: Scene, lang: Lang, rng: Generator) -> list[list[_Line]]:
    def lines(text: str, earlier: bool = False) -> list[_Line]:
        return [
            [_Glyph(char, _from_template(char, scene, lang, rng), earlier) for char in line]
            for line in re.split(r"\r?\n", text)
        ]

    if isinstance(writing, str):
        sheets = [lines(text) for text in writing.split("\f")]
    else:
        sheets = [[[]]]
        for character in writing:
            if character.starts_line:
                sheets[0].append([])
            strokes = [np.asarray(stroke, float)[:, :2] for stroke in character.upright()]
            middle, size = np.mean(bounds(strokes), axis=0), extent(strokes) or 1.0
            fitted = [_dense((stroke - middle) / size) for stroke in strokes]
            sheets[0][-1].append(_Glyph(character.char, fitted))
    *above, beside = lines(scene.earlier, earlier=True)
    sheets[0] = [*above, beside + sheets[0][0], *sheets[0][1:]]
    return sheets


def _from_template(char: str, scene: Scene, lang: Lang, rng: Generator) -> list[Stroke]:
    if char.isspace():
        return []
    # Full-width marks that have no form of their own are written as their narrow forms are.
    forms = standard_forms(char, lang) or standard_forms(unicodedata.normalize("NFKC", char), lang)
    if not forms:
        raise InktraceError(f"there is no template to write {char!r} (U+{ord(char):04X}) from")
    cell = _CELL if forms[0].source == "ja" else 1.12  # Make Me a Hanzi leaves less margin
    strokes = [_dense((stroke - 0.5) * cell) for stroke in forms[0].strokes]
    if scene.columns and char in "、。":  # in a column they sit at the top right
        shift = (0.3, -0.3) - np.mean(bounds(strokes), axis=0)
        strokes = [stroke + shift for stroke in strokes]
    # One smooth field bends all strokes, so that those that meet still meet. The recogniser's
    # own distortions are left out on purpose: it was fitted to them, and they would flatter it.
    waves, phases = rng.normal(0, 3.5, (2, 4)), rng.uniform(0, 2 * np.pi, 4)
    depths = rng.normal(0, scene.wobble, (4, 2))
    return [
        stroke + np.sin(stroke @ waves + phases) @ depths + rng.normal(0, scene.wobble / 3, 2)
        for stroke in strokes
    ]


def _dense(stroke: Stroke) -> Stroke:
    """Evenly spaced points, with the corners of the polyline rounded a little."""
    points = resample(stroke, max(2, round(arc_lengths(stroke)[-1] / _STEP) + 1))
    points[1:-1] = (points[:-2] + 2 * points[1:-1] + points[2:]) / 4
    return points


def _habits(strokes: list[Stroke], scene: Scene, rng: Generator) -> list[Stroke]:
    if scene.scrambled:
        backwards = rng.permutation(len(strokes)) % 3 == 0
        strokes = [strokes[i][:: -1 if backwards[i] else 1] for i in rng.permutation(len(strokes))]
    # Writers join where the pen has least far to go.
    gaps = [np.hypot(*(b[0] - a[-1])) for a, b in pairwise(strokes)]
    joins = set(np.argsort(gaps)[: math.ceil(scene.joined * len(gaps))].tolist())
    written = strokes[:1]
    for lift, stroke in enumerate(strokes[1:]):
        if lift in joins:
            written[-1] = _dense(np.vstack((written[-1], stroke)))
        else:
            written.append(stroke)
    return written
