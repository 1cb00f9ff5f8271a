"""A session as JSON for its page: first all of it, and from then on what has changed."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from inktrace._choices import Lang
from inktrace.ink import Character, Stroke, arc_lengths, extent, gaps_before
from inktrace.recognition import standard_forms
from inktrace.web._document import Document, Part
from inktrace.web._practice import Attempt, Practice
from inktrace.web._session import Session

_SPACING, _SPACING_IN_VIEW = 0.025, 0.005
"""Between the points that are drawn: in character sizes, and in the picture's longer side."""

_Json = dict[str, Any]
_Shown = tuple[Character, bool, bool, str]
"""A character, whether it is settled, whether it is the first of its part, and its gap."""


class Changes:
    """Remembers what one page has been sent."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._version = -1
        self._fields: _Json = {}
        self._shown: list[_Shown] | None = None

    def next(self, **also: Any) -> _Json:
        """The fields that differ from last time, among them those given here."""
        session, text = self._session, {}
        with session.lock:
            fields = also | _progress(session)
            if self._version != session.version:
                self._version = session.version
                fields |= _state(session)
                text = self._text(session.document)
        changed = {k: v for k, v in fields.items() if k not in self._fields or self._fields[k] != v}
        self._fields |= changed
        return changed | text

    def _text(self, document: Document) -> _Json:
        """The page keeps so many of its characters, and adds these."""
        shown = [each for part in document.parts for each in _shown(part)]
        before, self._shown = self._shown, shown
        if shown == before:
            return {}
        pairs = zip(before or (), shown, strict=False)
        differ = (place for place, (old, new) in enumerate(pairs) if old != new)
        keep = next(differ, min(len(before or ()), len(shown)))
        return {"text": {"keep": keep, "add": [_character(*each) for each in shown[keep:]]}}


def _shown(part: Part) -> Iterator[_Shown]:
    order, settled = part.order, len(part.transcript.settled)
    characters = [part.transcript.entries[place].character for place in order]
    first = next((each for each in characters if each.is_text), None)
    for place, character, gap in zip(order, characters, gaps_before(characters), strict=True):
        yield character, place < settled, place == order[0], "" if character is first else gap


def _progress(session: Session) -> _Json:
    """What changes with time alone."""
    camera, uploads = session.cameras.current, session.inbox.uploads
    return {
        "camera": camera
        and {"key": camera.key, "phone": camera.is_phone, "cutOff": camera.is_cut_off},
        "reading": session.cameras.is_reading,
        "files": [each.name for each in uploads],
        "fileRead": round(uploads[0].share_read, 2) if uploads else 0,
    }


def _state(session: Session) -> _Json:
    return {
        "session": session.number,
        "lang": session.lang,
        "view": session.view,
        "canUndo": bool(session.document.history),
        "notes": session.notes,
        "inView": [_thinned(each, _SPACING_IN_VIEW) for each in session.in_view],
        "practice": session.practice and _practice(session.practice),
    }


def _character(character: Character, settled: bool, first: bool, gap: str) -> _Json:
    return {
        "char": character.char or "",
        "drawing": not character.is_text,
        "deleted": character.kind == "deleted",
        "before": gap.replace("\f", "\n"),
        "first": first,
        "settled": settled,
        "candidates": [[each.char, round(each.score, 3)] for each in character.candidates],
        "strokes": _drawn(character.upright()),
    }


def _practice(practice: Practice) -> _Json:
    letter, attempt = next(iter(practice.queue), None), practice.in_progress
    return {
        "letters": practice.letters,
        "unknown": practice.unknown,
        "queue": list(practice.queue),
        "misses": dict(practice.misses),
        "standard": letter and _standard(letter, practice.lang),
        "written": len(attempt.character.strokes) if attempt else 0,
        "attempts": practice.attempts,
        "interrupted": practice.was_interrupted,
        "last": practice.last and _attempt(practice.last),
    }


@lru_cache(maxsize=16)
def _standard(letter: str, lang: Lang) -> list[Any]:
    return _drawn(standard_forms(letter, lang)[0].strokes)


@lru_cache(maxsize=16)
def _attempt(attempt: Attempt) -> _Json:
    verdict = attempt.verdict
    return {
        "char": verdict.char,
        "right": attempt.is_right,
        "wrong": attempt.is_wrong,
        "unchecked": verdict.unchecked,
        "instead": verdict.instead,
        "unlike": bool(verdict.is_other_character),
        "strokes": _drawn(attempt.character.upright()),
        "standard": _drawn(verdict.standard),
        "faults": [vars(each) for each in verdict.faults],
        "unsure": verdict.unsure,
    }


def _drawn(strokes: Sequence[Stroke]) -> list[Any]:
    spacing = _SPACING * extent(strokes) if strokes else 0.0
    return [_thinned(each, spacing or 1.0) for each in strokes]


def _thinned(stroke: Stroke, spacing: float) -> list[Any]:
    """Without times, and with no more points or digits than can be seen."""
    steps = arc_lengths(stroke) // spacing
    kept = np.diff(steps, prepend=-1) > 0
    kept[-1] = True
    return stroke[kept, :2].round(2 - int(np.log10(spacing))).tolist()
