"""Checking a whole video or ink file."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate
from pathlib import Path
from weakref import WeakSet

from inktrace._errors import Failure, InktraceError
from inktrace.batch import Job, Outcome
from inktrace.evaluation import is_as_read
from inktrace.feedback import (
    UNEXPECTED,
    UNWRITTEN,
    Feedback,
    best_turn,
    check_character,
    is_cut_short,
    pair_with_text,
)
from inktrace.ink import Annotated, Character, Reading
from inktrace.ink.formats import in_a_row, is_ink, load_document
from inktrace.paths import Work
from inktrace.reading import InkReader, Options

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
        self._last_seen: WeakSet[Character] = WeakSet()
        """Those at which a recording broke off."""
        self._expect, self._fps, self._drawings = expect, fps, drawings
        self._ink = InkReader(self._options)

    def load(
        self, source: str, warn: Callable[[str], None], progress: Callable[[float], None]
    ) -> list[Reading]:
        """What an input holds, each character with its intended `char` and with candidates."""
        video = None if is_ink(source) else self._job(source).run(progress)
        return [self._name(each.source, [each]) for each in self._open(source, video, warn)[0]]

    def take(self, reading: Reading) -> Reading:
        """The same, of ink that is at hand."""
        return self._name(reading.source, [self._split(reading)])

    def load_all(
        self,
        found: Sequence[Work],
        warn: Callable[[str], None],
        run: Callable[[Sequence[Job]], Iterable[Outcome]],
    ) -> Iterator[tuple[list[Reading | Failure], bool]]:
        """For each work, its rows of a class's table, and whether a file could not be read.

        A folder is one pupil, and so is a file, unless it holds the results of several videos.
        All the videos are given to `run` at once.
        """
        videos = [[e for e in work.files if isinstance(e, str) and not is_ink(e)] for work in found]
        jobs = [self._job(each) for own in videos for each in own]
        outcomes = iter(run(jobs) if jobs else ())
        for work, own in zip(found, videos, strict=True):
            yield self._load_work(work, {each: next(outcomes) for each in own}, warn)
        next(outcomes, None)  # a batch is done once it has been asked for more

    def _load_work(
        self, work: Work, videos: Mapping[str, Outcome], warn: Callable[[str], None]
    ) -> tuple[list[Reading | Failure], bool]:
        parts: list[Reading] = []
        failures: list[Failure] = []
        listed: list[Failure] = []
        for file in work.files:
            try:
                if isinstance(file, Failure):
                    raise InktraceError(file.error)
                readings, unread = self._open(file, videos.get(file), warn)
            except InktraceError as error:
                warn(str(error))
                failures.append(Failure(work.source, str(error)))
                continue
            alone = len(readings) == 1 and not unread
            parts += [replace(each, source=file) if alone else each for each in readings]
            listed += unread
        rows: list[Reading | Failure]
        if work.files == (work.source,):
            rows = [*(self._name(each.source, [each]) for each in parts), *listed, *failures]
        elif parts:
            rows = [self._name(work.source, parts, [each.error for each in (*listed, *failures)])]
        else:
            rows = [Failure(work.source, "; ".join(each.error for each in (*listed, *failures)))]
        return rows, bool(failures)

    def judge(self, reading: Reading) -> Iterator[tuple[Character, Feedback]]:
        """Each character, with the verdict among its JSON fields, and the verdict."""
        for character in _text(reading):
            guessed = character in self._guessed
            verdict = check_character(character, lang=self._options.lang, guessed=guessed)
            if character in self._last_seen and any(e.kind == "missing" for e in verdict.faults):
                verdict = Feedback(verdict.char, (), verdict.standard, "the recording is cut short")
            annotated = Annotated(**vars(character))
            # The file may hold the verdict of an earlier check.
            kept = {key: value for key, value in annotated.extras.items() if key not in _OWN_FIELDS}
            yield replace(annotated, extras=kept | verdict.json_fields()), verdict

    def _job(self, video: str) -> Job:
        return Job(video, self._options, fps=self._fps)

    def _open(
        self, source: str, video: Outcome | None, warn: Callable[[str], None]
    ) -> tuple[list[Reading], Sequence[Failure]]:
        if video:
            return [self._turned_to_the_text(video)], ()
        document = load_document(source, warn)
        loaded = document.readings or (Reading(source, ()),) * (not document.failures)
        return [*map(self._split, loaded)], document.failures

    def _turned_to_the_text(self, reading: Outcome) -> Reading:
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

    def _split(self, reading: Reading) -> Reading:
        turn = reading.rotation if self._options.rotate == "auto" else self._options.rotate
        characters = tuple(self._options.turned(reading.characters))
        return self._ink.split(replace(reading, characters=characters, rotation=turn), lines=True)

    def _name(self, source: str, parts: Sequence[Reading], troubles: Sequence[str] = ()) -> Reading:
        """One pupil's readings as one, held against the text together."""
        given = in_a_row([[_with_source(each, p.source) for each in p.characters] for p in parts])
        text = [each for each in given if each.kind == "text"]
        read = [self._ink.completed(each) for each in text]
        notes = [
            note if part.source == source else f"{Path(part.source).name}: {note}"
            for part in parts
            for note in part.notes
        ]
        notes += troubles or ["no writing was found"] * (not read and not notes)
        if source != source.encode(errors="replace").decode():
            notes.append("its name is not UTF-8, and is shown with escapes; rename it")
        meant: list[str | None] = [None] * len(read)
        if self._expect:
            meant, unwritten = pair_with_text(read, self._expect)
            if unwritten and read:
                notes.append(f"{UNWRITTEN}: {unwritten}")
            if unexpected := meant.count(None):
                notes.append(f"{unexpected} {UNEXPECTED}, checked as they were read")
        named = {
            ink: replace(each, char=letter or each.char, candidates=each.candidates[: self._top])
            for ink, each, letter in zip(text, read, meant, strict=True)
        }
        for ink, letter in zip(text, meant, strict=True):
            if not (letter or _is_labelled(ink)):
                self._guessed.add(named[ink])
        for part, end in zip(parts, accumulate(len(_text(each)) for each in parts), strict=True):
            if is_cut_short(part) and _text(part):
                self._last_seen.add(named[text[end - 1]])
        characters = [named.get(each, each) for each in given if self._drawings or each in named]
        return Reading(source, tuple(characters), parts[0].rotation, tuple(notes))


def _with_source(ink: Character, source: str) -> Character:
    """A field of that name which it already has is the user's own, or names the first source."""
    annotated = Annotated(**vars(ink))
    return replace(annotated, extras={"source": source, **annotated.extras})


def _text(reading: Reading) -> list[Character]:
    return [each for each in reading.characters if each.kind == "text"]


def _is_labelled(ink: Character) -> bool:
    """Whether its `char` says what was meant, and not just what it was read as."""
    if isinstance(ink, Annotated) and "faults" in ink.extras:  # an earlier check has named it
        return bool(ink.char)
    return not is_as_read(ink)
