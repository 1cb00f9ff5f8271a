"""Groups of strokes to finished characters: read, sized, put in lines, and checked in context."""

from collections import deque
from dataclasses import replace
from statistics import median

from inktrace._choices import Lang
from inktrace.ink import Character, extent
from inktrace.recognition import Recognizer
from inktrace.text._context import by_neighbours, by_size, has_twin, is_kanji
from inktrace.text._guess import usual_size

_MOST_HELD = 3  # look-alikes in a row that wait for a telling neighbour


class LineAssembler:
    """Takes characters in writing order, and gives them back once their neighbours are known."""

    def __init__(self, recognizer: Recognizer, lang: Lang, top: int) -> None:
        self._recognizer, self._top = recognizer, top
        self.assess = recognizer._assess
        self.rotation = 0
        """The clockwise turn that makes the writing upright."""
        self.rotation_holds = False
        self.count = 0
        """Of the characters taken."""
        self._has_kana = lang != "zh"
        self._sizes: deque[float] = deque(maxlen=5)
        self._held: list[Character] = []
        self._before = ""
        self._place: complex | None = None
        self._along: complex | None = None
        self._new_sheet = False

    @property
    def size(self) -> float | None:
        """The longer side of a full character of late, on the page."""
        return median(self._sizes) if self._sizes else None

    @property
    def axis(self) -> int | None:
        """0 if lines run along the picture's x, 1 if along its y; None until two characters say."""
        if self._along is None:
            return None
        return ((self._along == 1j) + self.rotation // 90) % 2

    def read(self, character: Character, side: float) -> Character:
        """The character with its candidates, by its shape and its longer `side` on the page."""
        strokes = character.upright()
        candidates = self._recognizer.recognize(strokes, self._top)
        if not candidates:
            return character
        if self.size is not None:
            in_the_frame = self.size * extent(strokes) / max(side, 1e-9)
            candidates = list(by_size(candidates, strokes, max(in_the_frame, 1e-9)))
        return replace(character, char=candidates[0].char, candidates=tuple(candidates))

    def add(self, character: Character, place: complex, side: float) -> list[Character]:
        """Take the next character, its middle on the upright page as x + iy, and its longer side.

        Returns the characters that are now final.
        """
        starts_line = self._starts_line(place, self.size or side or 1.0)
        character = replace(self.read(character, side), starts_line=starts_line)
        char = character.char or ""
        self.count += 1
        # A stray dot says nothing about the size of the writing.
        if len(character.strokes) > 1 or usual_size(char) > 0.8:
            # Kana and digits keep their usual size, but people write a small kanji larger.
            usual = usual_size(char) ** (0.5 if is_kanji(char) else 1)
            self._sizes.append(side / usual)
        if not (self._has_kana and has_twin(char)):
            return self._release(char, [character])
        self._held.append(character)
        decided = char in "一ー" and len(self._held) == 1
        return self.flush() if decided or len(self._held) > _MOST_HELD else []

    def flush(self) -> list[Character]:
        """Give up waiting for a next character."""
        return self._release("", [])

    def turn_page(self, zoom: float) -> None:
        """The next character is on another page, on which lengths are `zoom` times as long."""
        self._new_sheet, self._place, self._along = self.count > 0, None, None
        self._sizes = deque((size * zoom for size in self._sizes), self._sizes.maxlen)

    def _release(self, after: str, then: list[Character]) -> list[Character]:
        released = []
        for held in self._held:
            candidates = tuple(by_neighbours(held.candidates, self._before, after))
            released.append(replace(held, char=candidates[0].char, candidates=candidates))
            self._before = candidates[0].char
        self._held, self._before = [], after if then else self._before
        return released + then

    def _starts_line(self, place: complex, size: float) -> bool:
        before, self._place = self._place, place
        if before is None:
            return self._new_sheet
        step = (place - before) / size
        if self._along is None:
            self._along = 1 if abs(step.real) > abs(step.imag) else 1j
        step /= self._along
        return abs(step.imag) > 0.9 or step.real < -0.5
