"""Checking a whole video or ink file."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from weakref import WeakSet

from inktrace._errors import Failure, InktraceError
from inktrace.batch._ink_reader import InkReader
from inktrace.batch._job import Job, Options
from inktrace.feedback import Feedback, best_turn, check_character, pair_with_text
from inktrace.ink import Annotated, Character, Reading
from inktrace.ink.formats import is_ink, load_document

_OWN_FIELDS = ("faults", "advice", "unchecked", "unsure", "instead")
_GUESSES = 10
"""Candidates by which ink is matched to the text, however few are to be shown."""


class Checker:
    """Reads inputs as `options` say, and holds them against the text to `expect`, if given.

    Drawings are left out, unless they are asked for. They are never judged.
    """

    def __init__(
        self,
        options: Options,
        expect: str | None = None,
        fps: float | None = None,
        *,
        drawings: bool = False,
    ) -> None:
        # The language model would hide a wrong character.
        self._options = replace(options, context=False, top=max(options.top, _GUESSES))
        self._top = options.top
        self._guessed: WeakSet[Character] = WeakSet()
        self._expect, self._fps, self._drawings = expect, fps, drawings
        self._ink = InkReader(self._options)

    def load(
        self, source: str, warn: Callable[[str], None], progress: Callable[[float], None]
    ) -> list[Reading]:
        """What an input holds, each character with its intended `char` and with candidates."""
        if is_ink(source):
            loaded = load_document(source, warn).readings
            readings = [self._ink.split(self._as_told(each)) for each in loaded]
        else:
            readings = [self._read_video(source, progress)]
        return [self._name(reading) for reading in readings]

    def judge(self, reading: Reading) -> Iterator[tuple[Character, Feedback]]:
        """Each character, with the verdict among its JSON fields, and the verdict."""
        for character in _text(reading):
            guessed = character in self._guessed
            verdict = check_character(character, lang=self._options.lang, guessed=guessed)
            annotated = Annotated(**vars(character))
            # The file may hold the verdict of an earlier check.
            kept = {key: value for key, value in annotated.extras.items() if key not in _OWN_FIELDS}
            yield replace(annotated, extras=kept | verdict.json_fields()), verdict

    def _read_video(self, source: str, progress: Callable[[float], None]) -> Reading:
        reading = Job(source, self._options, fps=self._fps).run(progress)
        if isinstance(reading, Failure):
            raise InktraceError(reading.error)
        if self._expect and self._options.rotate == "auto" and reading.characters:
            turn = best_turn(reading.characters, self._expect, self._options.lang)
            if turn != reading.rotation:
                unread = (
                    replace(each, rotation=turn, char=None, candidates=())
                    for each in reading.characters
                )
                return replace(reading, characters=tuple(unread), rotation=turn)
        return reading

    def _as_told(self, reading: Reading) -> Reading:
        turn = reading.rotation if self._options.rotate == "auto" else self._options.rotate
        characters = tuple(self._options.turned(reading.characters))
        return replace(reading, characters=characters, rotation=turn)

    def _name(self, reading: Reading) -> Reading:
        characters = [self._ink.completed(each) for each in _text(reading)]
        notes = list(reading.notes) or ["no writing was found"] * (not characters)
        meant: list[str | None] = [None] * len(characters)
        if self._expect:
            meant, unwritten = pair_with_text(characters, self._expect)
            if unwritten and characters:
                notes.append(f"expected but not found: {unwritten}")
            if unexpected := meant.count(None):
                notes.append(f"{unexpected} more than expected, checked as they were read")
        characters = [
            replace(each, char=letter or each.char, candidates=each.candidates[: self._top])
            for each, letter in zip(characters, meant, strict=True)
        ]
        for given, character, letter in zip(_text(reading), characters, meant, strict=True):
            if not (letter or _is_labelled(given)):
                self._guessed.add(character)
        if self._drawings:
            named = iter(characters)
            characters = [next(named) if e.kind == "text" else e for e in reading.characters]
        return replace(reading, characters=tuple(characters), notes=tuple(notes))


def _text(reading: Reading) -> list[Character]:
    return [each for each in reading.characters if each.kind == "text"]


def _is_labelled(ink: Character) -> bool:
    """Whether its `char` says what was meant, and not just what it was read as."""
    if isinstance(ink, Annotated) and "faults" in ink.extras:  # an earlier check has named it
        return bool(ink.char)
    return bool(ink.char) and ink.char not in [best.char for best in ink.candidates[:1]]
