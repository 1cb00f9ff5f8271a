"""What the live window shows, as a picture. It knows nothing of screens or threads."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from inktrace._choices import Lang
from inktrace._opencv import cv2
from inktrace.feedback import Feedback
from inktrace.ink import Character, Stroke, extent, page_order, turn_upright
from inktrace.views import _paint as paint
from inktrace.views._paint import Box, Colour, Picture, colour
from inktrace.views._svg_parts import SOUND, colours

Shown: TypeAlias = tuple[Character, Feedback | None]

SIZE = (1200, 680)
"""Fits a laptop's screen of 1366×768."""
_CAMERA: Box = (16, 16, 864, 486)
_TEXT: Box = (16, 514, 864, 122)
_SIDE: Box = (892, 16, 292, 620)
_KEYS_Y = 658
_PAD = 14
_LETTER = 48

_PAGE, _CARD, _RAISED = colour("#17191d"), colour("#22252b"), colour("#383c45")
_INK, _SOFT, _ACCENT = colour("#eceae4"), colour("#a4aab5"), colour("#86b2f7")
_GOOD, _BAD, _AMBER = colour("#62cfa6"), colour("#ff8d85"), colour("#f5c563")
_PAPER, _RULE, _CHOSEN = colour("#fffdf8"), colour("#e9e4d8"), colour(SOUND)

_LINGER = 5.0
"""Seconds for which a settled character stays on the picture. The sheet may move after that."""
_ROOM_PER_NUMBER = 30
"""The side, in pixels, of the square that a number needs not to hide the ink. Lower is lenient."""
_KEYS = (
    ("1-9", "choose"), ("Backspace", "delete"), ("U", "undo"), ("Left/Right", "select"),
    ("R", "turn"), ("Q", "quit"),
)  # fmt: skip
_TURNS = {90: cv2.ROTATE_90_CLOCKWISE, 180: cv2.ROTATE_180, 270: cv2.ROTATE_90_COUNTERCLOCKWISE}


@dataclass(frozen=True)
class View:
    """All that is shown besides the camera's picture."""

    characters: tuple[Shown, ...] = ()
    settled: int = 0
    """How many of the characters are settled; those after them may yet change."""
    selected: int = -1
    checking: bool = False
    rotation: int = 0
    seconds: float = 0.0
    dropped: int = 0
    recording: bool = False
    warning: str = ""
    hint: str = ""
    """Shown when there is no warning."""


class Dashboard:
    """Draws again only what has changed, since the reader needs the time more."""

    def __init__(self, lang: Lang, mirror: bool) -> None:
        self._lang, self._mirror = lang, mirror
        self._picture: Picture = np.zeros((*SIZE[::-1], 3), np.uint8)
        self._drawn: tuple[View, tuple[int, ...]] | None = None
        self._overlay: tuple[Picture, Picture] = self._picture, self._picture

    def draw(self, frame: Picture, view: View) -> Picture:
        """The window's picture for a BGR frame. The next call draws over it."""
        upright = self._upright(frame, view.rotation)
        height, width = upright.shape[:2]
        state = replace(view, seconds=int(view.seconds)), frame.shape
        if state != self._drawn:
            self._drawn = state
            self._draw_panels(view)
            self._overlay = self._draw_overlay(view, frame.shape[1::-1], (width, height))
        left, top = _CAMERA[0] + (_CAMERA[2] - width) // 2, _CAMERA[1] + (_CAMERA[3] - height) // 2
        paints, clear = self._overlay
        seen = cv2.add(cv2.multiply(upright, clear, scale=1 / 255), paints)
        self._picture[top : top + height, left : left + width] = seen
        self._draw_advice(view)
        return self._picture

    def _upright(self, frame: Picture, rotation: int) -> Picture:
        room = _CAMERA[2:] if rotation % 180 == 0 else _CAMERA[:1:-1]
        scale = min(room[0] / frame.shape[1], room[1] / frame.shape[0])
        size = max(round(scale * frame.shape[1]), 1), max(round(scale * frame.shape[0]), 1)
        small = cv2.resize(frame, size)
        if self._mirror:
            small = cv2.flip(small, 1)
        return np.asarray(cv2.rotate(small, _TURNS[rotation]) if rotation else small, np.uint8)

    def _draw_overlay(
        self, view: View, frame_size: Sequence[int], size: tuple[int, int]
    ) -> tuple[Picture, Picture]:
        """The strokes on black, and how much of the camera's picture shows through them."""
        corners = np.array([(0, 0), frame_size]) - 0.5
        corners = turn_upright(corners, view.rotation, self._mirror)
        scale = size[0] / np.ptp(corners[:, 0])

        def place(stroke: Stroke) -> Stroke:
            turned = turn_upright(stroke[:, :2], view.rotation, self._mirror)
            return (turned - corners.min(axis=0)) * scale - 0.5

        on_black = np.zeros((*size[::-1], 3), np.uint8)
        on_white = np.full_like(on_black, 255)
        for index, (character, verdict) in enumerate(view.characters):
            chosen = index == view.selected
            if index < view.settled and view.seconds - character.strokes[-1][-1, 2] > _LINGER:
                continue
            strokes, inks = [*map(place, character.strokes)], _inks(character, verdict)
            for layer in (on_black, on_white):
                if chosen and extent(strokes) >= _ROOM_PER_NUMBER * len(strokes) ** 0.5:
                    paint.numbered(layer, strokes, inks, 2)
                else:
                    for stroke, ink in zip(strokes, inks, strict=True):
                        paint.lines(layer, [stroke], ink, 2)
        return on_black, np.asarray(cv2.subtract(on_white, on_black), np.uint8)

    def _draw_advice(self, view: View) -> None:
        if advice := view.warning or view.hint:
            left, top, width, height = _CAMERA
            rows = paint.wrap(advice[0].upper() + advice[1:], 16, width - 4 * _PAD)
            wide = round(max(paint.measure(row, 16) for row in rows)) + 2 * _PAD
            x, y = left + (width - wide) // 2, top + height - 22 * len(rows) - 2 * _PAD
            fill, ink = (_AMBER, _PAGE) if view.warning else (_CARD, _INK)
            paint.panel(self._picture, (x, y, wide, 22 * len(rows) + _PAD), fill)
            for number, row in enumerate(rows):
                paint.write(self._picture, row, (x + _PAD, y + 18 + 22 * number), 16, ink)

    def _draw_panels(self, view: View) -> None:
        cv2.rectangle(self._picture, (0, 0), SIZE, _PAGE, cv2.FILLED)
        for box in (_CAMERA, _TEXT, _SIDE):
            paint.panel(self._picture, box, _CARD)
        self._draw_text(view)
        self._draw_side(view)
        self._draw_footer(view)

    def _draw_text(self, view: View) -> None:
        """Two lines of the text, the selected character among them."""
        left, top, width, _ = _TEXT
        rows: list[list[int]] = [[]]
        for index in page_order([character for character, _verdict in view.characters]):
            character = view.characters[index][0]
            if character.kind == "deleted" and index != view.selected:
                continue
            if rows[-1] and (character.starts_line or len(rows[-1]) >= (width - _PAD) // _LETTER):
                rows.append([])
            rows[-1].append(index)
        current = next((n for n, row in enumerate(rows) if view.selected in row), 0)
        for line, row in enumerate(rows[max(current - 1, 0) :][:2]):
            for column, index in enumerate(row):
                character, verdict = view.characters[index]
                x, y = left + _PAD + column * _LETTER, top + 10 + line * (_LETTER + 6)
                if index == view.selected:
                    paint.panel(self._picture, (x, y, _LETTER, _LETTER), _RAISED, 6)
                ink = _INK if index < view.settled else _ACCENT
                ink = _BAD if verdict and verdict.faults else ink
                self._glyph(character.char, (x + 2, y + 2), _LETTER - 4, ink)
        if not view.characters:
            paint.write(self._picture, "Your text appears here.", (left + 20, top + 32), 16, _SOFT)

    def _draw_side(self, view: View) -> None:
        left, top, width = _SIDE[0] + _PAD, _SIDE[1], _SIDE[2] - 2 * _PAD
        title = "READY" if view.selected < 0 else f"CHARACTER {view.selected + 1}"
        writing = view.selected >= view.settled
        paint.write(self._picture, title, (left, top + 22), 13, _SOFT)
        if writing:
            self._write_before("in progress", (left + width, top + 22), 13, _ACCENT)
        side = 190 if view.checking else width
        square = left + (width - side) // 2, top + 42, side
        if view.selected < 0:
            self._draw_cell(square, [], [])
            return
        character, verdict = view.characters[view.selected]
        self._draw_cell(square, character.upright(), _inks(character, verdict))
        y = top + 42 + side + _PAD
        if not view.checking:
            self._list_candidates(character, (left, y, width, top + _SIDE[3] - _PAD - y))
            return
        self._line_up_candidates(character, (left, y, width, 64))
        # The verdict on a character stays up while the next one is being written.
        if writing and verdict is None and view.selected:
            character, verdict = view.characters[view.selected - 1]
        if verdict:
            self._draw_verdict(verdict, (left, y + 76, width, top + _SIDE[3] - _PAD - y - 76))

    def _draw_cell(
        self, square: tuple[int, int, int], strokes: Sequence[Stroke], inks: Sequence[Colour]
    ) -> None:
        left, top, side = square
        paint.panel(self._picture, (left, top, side, side), _PAPER, 6)
        cross = np.array([[(0.5, 0.03), (0.5, 0.97)], [(0.03, 0.5), (0.97, 0.5)]])
        paint.lines(self._picture, list(cross * side + (left, top)), _RULE, 1)
        if strokes:
            paint.numbered(self._picture, paint.in_square(strokes, *square), inks, side / 85)

    def _list_candidates(self, character: Character, box: Box) -> None:
        left, top, width, height = box
        shown = character.candidates[:9]
        step = height // max(len(shown), 5)
        for rank, candidate in enumerate(shown):
            y, side = top + rank * step, step - 12
            middle, chosen = y + step // 2 - 2, candidate.char == character.char
            if chosen:
                paint.panel(self._picture, (left, y, width, step - 4), _CHOSEN, 6)
            soft = _INK if chosen else _SOFT
            paint.write(self._picture, str(rank + 1), (left + 12, middle), 16, soft)
            self._glyph(candidate.char, (left + 36, y + 4), side, _INK)
            bar = np.array([(left + 98, middle), (left + width - 64, middle)], np.float64)
            paint.lines(self._picture, [bar], _RAISED, 4)
            if candidate.score >= 0.005:
                bar[1] = bar[0] + candidate.score * (bar[1] - bar[0])
                paint.lines(self._picture, [bar], _INK if chosen else _ACCENT, 4)
            self._write_before(f"{candidate.score:.0%}", (left + width - 12, middle), 15, soft)

    def _line_up_candidates(self, character: Character, box: Box) -> None:
        left, top, width, height = box
        step = width // 5
        for rank, candidate in enumerate(character.candidates[:5]):
            x, chosen = left + rank * step + 2, candidate.char == character.char
            if chosen:
                paint.panel(self._picture, (x, top, step - 2, height), _CHOSEN, 6)
            self._glyph(candidate.char, (x + 5, top + 4), step - 12, _INK)
            spot = x + step / 2 - 5, top + height - 11
            paint.write(self._picture, str(rank + 1), spot, 13, _INK if chosen else _SOFT)

    def _draw_verdict(self, verdict: Feedback, box: Box) -> None:
        """The standard form, and each mistake in words."""
        left, top, width, height = box
        side = 150
        wrong = [fault.stroke - 1 for fault in verdict.faults if fault.kind != "extra"]
        inks = [*map(colour, colours(len(verdict.standard), wrong))]
        self._draw_cell((left, top, side), verdict.standard, inks)
        count = len(verdict.sentences)
        headline = f"{count} fault{'s' * (count > 1)}" if count else "No fault"
        ink = _BAD if count else _SOFT if verdict.unchecked else _GOOD
        x = left + side + _PAD
        paint.write(self._picture, "STANDARD", (x, top + 12), 13, _SOFT)
        self._glyph(verdict.char, (x - 2, top + 34), 64, _INK)
        paint.write(self._picture, "" if verdict.unchecked else headline, (x, top + 128), 19, ink)
        said = [(sentence, _INK) for sentence in verdict.sentences] + [(verdict.caveat, _SOFT)]
        y = top + side + 18
        for text, ink in said:
            rows = paint.wrap(text[0].upper() + text[1:] + ".", 15, width) if text else []
            if y + 19 * (len(rows) - 1) > top + height:  # the count tells that there are more
                break
            for row in rows:
                paint.write(self._picture, row, (left, y), 15, ink, self._lang)
                y += 19
            y += 4

    def _draw_footer(self, view: View) -> None:
        x = float(_TEXT[0])
        for key, action in _KEYS:
            wide = round(paint.measure(key, 13)) + 16
            paint.panel(self._picture, (round(x), _KEYS_Y - 11, wide, 22), _RAISED, 4)
            paint.write(self._picture, key, (x + 8, _KEYS_Y), 13, _INK)
            x = paint.write(self._picture, action, (x + wide + 7, _KEYS_Y), 14, _SOFT) + 22
        minutes, seconds = divmod(int(view.seconds), 60)
        x = self._write_before(f"{minutes}:{seconds:02}", (SIZE[0] - 18, _KEYS_Y), 14, _SOFT)
        if view.recording:
            x = self._write_before("recording", (x - 20, _KEYS_Y), 14, _BAD) - 14
            paint.dot(self._picture, (x + 3, _KEYS_Y), 4.5, _BAD)
        if view.dropped:
            self._write_before(f"{view.dropped} frames dropped", (x - 20, _KEYS_Y), 14, _AMBER)

    def _glyph(self, char: str | None, corner: tuple[int, int], side: int, ink: Colour) -> None:
        paint.glyph(self._picture, char or "", corner, side, ink, self._lang)

    def _write_before(self, text: str, end: tuple[float, float], size: int, ink: Colour) -> float:
        """Write flush right. Returns where the text starts."""
        start = end[0] - paint.measure(text, size)
        paint.write(self._picture, text, (start, end[1]), size, ink)
        return start


def _inks(character: Character, verdict: Feedback | None) -> list[Colour]:
    faulty = [index for fault in verdict.faults for index in fault.written] if verdict else None
    return [*map(colour, colours(len(character.strokes), faulty))]
