"""Reading the contents of an ink file, as characters or as lines."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from statistics import median

from inktrace.ink import Character, Reading, as_strokes, at, bounds, is_ungrouped
from inktrace.ink.formats import load_document
from inktrace.reading._ink import split_ink, split_ungrouped, transcriber_for
from inktrace.reading._options import Options
from inktrace.recognition import Recognizer
from inktrace.text import Transcriber

_FEWEST_OF_A_LINE, _LONG, _MANY = 4, 1.9, 30
"""A record may be a line if it has the fewest strokes and is so many times as long as it is wide,
or has many strokes."""
_NO_CHARACTER, _READS_WELL = 0.3, 0.5
"""It is one if its best score as a character is below the first, and that of its parts above the
second."""


class InkReader:
    """Each `progress` takes the share done."""

    def __init__(self, options: Options) -> None:
        self._options = options
        self.recognizer = Recognizer(
            lang=options.lang, engine=options.engine, profile=options.profile
        )

    @cached_property
    def _transcriber(self) -> Transcriber:
        """Lone characters never load the language model."""
        options = self._options
        return transcriber_for(self.recognizer, options.lang, options.top, options.context)

    def line(self, ink: Character) -> tuple[Character, ...]:
        """The characters and drawings of one line or page."""
        return split_ink(ink, self._transcriber)

    def lines(
        self, readings: Sequence[Reading], progress: Callable[[float], None]
    ) -> list[Reading]:
        """A reading for each record."""
        records = [(reading.source, ink) for reading in readings for ink in reading.characters]
        found = []
        for source, ink in records:
            found.append(Reading(source, self.line(ink), ink.rotation))
            progress(len(found) / len(records))
        return found

    def split(self, reading: Reading, *, lines: bool = False) -> Reading:
        """The reading with its ungrouped ink split into characters. Labels stay.

        With `lines`, so is a record without a label that is plainly a line.
        """
        if lines:
            parts = (() if each.char else self._plain_line(each) for each in reading.characters)
            found = zip(reading.characters, parts, strict=True)
            characters = tuple(each for ink, line in found for each in line or (ink,))
            reading = replace(reading, characters=characters)
        if any(map(is_ungrouped, reading.characters)):
            return split_ungrouped(reading, self._transcriber)
        return reading

    def characters(
        self, readings: Sequence[Reading], progress: Callable[[float], None]
    ) -> list[Reading]:
        """The readings, with each label replaced by what the strokes are read as."""
        found, done, total = [], 0, sum(len(each.characters) for each in readings)
        for reading in readings:
            characters: list[Character] = []
            for ink in reading.characters:
                characters += self._characters(ink)
                done += 1
                progress(done / total)
            found.append(replace(reading, characters=tuple(characters)))
        return found

    def completed(self, ink: Character) -> Character:
        """With candidates and a `char`. Those that it has outrank the recogniser's."""
        if ink.kind != "text":
            return ink
        top = self._options.top
        candidates = ink.candidates[:top] or tuple(self.recognizer.recognize(ink.upright(), top))
        char = ink.char or (candidates[0].char if candidates else None)
        return replace(ink, char=char, candidates=candidates)

    def _characters(self, ink: Character) -> Sequence[Character]:
        if ink.kind != "text":
            return [ink]
        parts = self.line(ink) if is_ungrouped(ink) else ()
        if len(parts) > 1 or (parts and parts[0].kind != "text"):
            return parts
        alone = self.completed(replace(ink, char=None, candidates=()))
        return (not parts and self._plain_line(ink)) or [alone]

    def _plain_line(self, ink: Character) -> Sequence[Character]:
        """The characters of a record that is no character at all, but reads well as several."""
        if ink.kind != "text" or is_ungrouped(ink) or len(ink.strokes) < _FEWEST_OF_A_LINE:
            return ()
        low, high = bounds(ink.strokes)
        is_long = max(high - low) > _LONG * min(high - low)
        if not is_long and len(ink.strokes) < _MANY:
            return ()
        if self.recognizer.assess(ink.upright())[0][0].score > _NO_CHARACTER:
            return ()
        parts = self.line(replace(ink, starts_line=True))
        scores = [each.candidates[0].score for each in parts if each.candidates]
        return parts if len(scores) > 1 and median(scores) > _READS_WELL else ()


def load_characters(
    source: str, warn: Callable[[str], None], options: Options, repeated: bool = False
) -> list[Character]:
    """The characters of an ink file, without its drawings, and with ungrouped ink split.

    If it is known to be one character, perhaps `repeated`, it is split only into equal parts.
    """
    characters = options.turned(load_document(source, warn).characters)
    if any(map(is_ungrouped, characters)):
        reader = InkReader(options)
        characters = [part for each in characters for part in _parts(each, reader, repeated)]
    characters = [each for each in characters if each.kind == "text"]
    with at(source):
        for character in characters:
            as_strokes(character.strokes)  # it was held only to the limits of a page
    return characters


def _parts(ink: Character, reader: InkReader, repeated: bool) -> Sequence[Character]:
    parts = reader.split(Reading("", (ink,))).characters
    read = [each.char for each in parts if each.char]
    if len(read) < 2 or (repeated and 2 * max(map(read.count, read)) <= len(read)):
        return [ink]
    if ink.char:  # a label that does not fit the parts may be the name of one symbol
        return parts if "".join(read) == "".join(ink.char.split()) else [ink]
    return [replace(each, char=None) for each in parts]  # what was read is no label
