"""The labels of one video at one moment of their editing. An edit makes a new draft."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count
from typing import Any

import numpy as np

from inktrace.evaluation import Labels, confirmations
from inktrace.ink import (
    Annotated,
    Character,
    Kind,
    Reading,
    Stroke,
    page_order,
    precedences,
    text_of,
)
from inktrace.ink.formats import reading_to_json

_numbers = count(1)
_RESTATED = {"format", "source", "text", "rotation", "mirror", "moving", "running"}
"""The fields of a label file that a draft writes anew. Each character carries its own `mirror`."""


@dataclass(frozen=True, eq=False)
class Mark:
    """A stroke, and what is known of it."""

    points: Stroke
    confirmed: bool = True
    certainty: float = 1.0
    """The tracer's."""
    flight: Stroke = field(default_factory=lambda: np.empty((0, 3)))
    id: int = field(default_factory=lambda: next(_numbers))
    """By which the page names it. It outlasts edits."""

    @property
    def span(self) -> tuple[float, float] | None:
        """When it began and ended. Labels that were typed may not say."""
        times = self.points[:, 2:]
        return (times.item(0), times.item(-1)) if times.size else None


@dataclass(frozen=True, eq=False)
class Group:
    """The strokes of one character, word or drawing."""

    marks: tuple[Mark, ...]
    about: Character
    """All else that is known of it. Its own strokes, and what goes with each, are out of date."""
    place: float
    """The page is read from the lowest to the highest."""
    guesses: tuple[str, ...] = ()
    """The recogniser's, best first. They are offered as labels even after a correction."""

    def labelled(self, char: str | None, kind: Kind) -> "Group":
        """Another label drops the candidates, which would be scored as if they were its own."""
        is_same = (char or "") == (self.about.char or "")
        return self.told(char=char, kind=kind, candidates=self.about.candidates if is_same else ())

    def told(self, **changes: Any) -> "Group":
        """With these fields of the character changed."""
        return replace(self, about=replace(self.about, **changes))


@dataclass(frozen=True, eq=False)
class Draft:
    """Its groups are in writing order."""

    groups: tuple[Group, ...]
    stated: str | None = None
    """The text that was typed, while it is not what the characters spell."""
    moving: bool = False
    running: bool = False
    rotation: int = 0
    own_fields: Mapping[str, Any] = field(default_factory=dict)
    """What else the file held."""

    @cached_property
    def marks(self) -> list[Mark]:
        """Those of every group."""
        return [mark for group in self.groups for mark in group.marks]

    @cached_property
    def characters(self) -> tuple[Character, ...]:
        """One for each group, as the file holds it."""
        texts = [n for n, each in enumerate(self.groups) if each.about.is_text]
        precedes = precedences(sorted(texts, key=lambda n: self.groups[n].place))
        characters, lifted = [], -np.inf
        for number, group in enumerate(self.groups):
            flights = []
            for mark in group.marks:
                landed, next_lifted = mark.span or (lifted, lifted)
                times = mark.flight[:, 2]
                flights.append(mark.flight[(lifted <= times) & (times <= landed)])
                lifted = next_lifted
            characters.append(_character(group, flights, precedes.get(number, 0)))
        return tuple(characters)

    @cached_property
    def spelt(self) -> str:
        """The text of the characters that have a label."""
        return text_of(each for each in self.characters if each.char)

    @property
    def text(self) -> str:
        """What was written."""
        return self.spelt if self.stated is None else self.stated

    def with_groups(self, groups: Iterable[Group]) -> "Draft":
        """Empty ones are dropped. The order is that of the times, as far as there are any."""
        kept = [replace(each, marks=_in_order(each.marks)) for each in groups if each.marks]
        if all(each.marks[0].span for each in kept):
            kept.sort(key=lambda each: each.marks[0].points[0, 2])
        return replace(self, groups=tuple(kept))

    def with_marks(self, changed: Mapping[Mark, Sequence[Mark]]) -> "Draft":
        """With each of these strokes replaced by none, one or several."""
        return self.with_groups(
            replace(each, marks=tuple(new for old in each.marks for new in changed.get(old, [old])))
            for each in self.groups
        )

    def group_of(self, mark: Mark) -> Group:
        """The one that holds it."""
        return next(each for each in self.groups if mark in each.marks)

    def record(self, source: str) -> dict[str, Any]:
        """The JSON of the label file."""
        record = reading_to_json(Reading(source, self.characters, self.rotation))
        characters = record.pop("characters")
        flags = {name: True for name in ("moving", "running") if getattr(self, name)}
        record |= {"text": self.text, **flags, **self.own_fields}
        # Text without strokes says nothing of the ink, which an empty list would.
        return record | ({"characters": characters} if characters or not self.text else {})


def draft_of(labels: Labels, reading: Reading | None = None) -> Draft:
    """From saved labels, with the tracer's `reading` if they hold no strokes."""
    characters = reading.characters if reading else labels.characters
    places = {number: place for place, number in enumerate(page_order(characters))}
    groups = [
        Group(_marks(each), each, places[n], tuple(guess.char for guess in each.candidates))
        for n, each in enumerate(characters)
    ]
    draft = Draft(
        tuple(groups),
        moving=labels.moving or bool(reading and any(each.on_page for each in characters)),
        running=labels.running,
        rotation=characters[-1].rotation if characters else 0,
        own_fields={name: value for name, value in labels.record.items() if name not in _RESTATED},
    )
    is_stated = "text" in labels.record and labels.text != draft.spelt
    return replace(draft, stated=labels.text) if is_stated else draft


def _marks(character: Character) -> tuple[Mark, ...]:
    """Strokes that have no certainty were not traced, but given as labels."""
    strokes = character.strokes
    confirmed = confirmations(character) or [not character.certainty] * len(strokes)
    certainty = character.certainty or [1.0] * len(strokes)
    flights = character.flights or [np.empty((0, 3))] * len(strokes)
    return tuple(map(Mark, strokes, confirmed, certainty, flights))


def _character(group: Group, flights: Sequence[Stroke], precedes: int) -> Character:
    marks, about = group.marks, group.about
    is_traced = about.certainty or any(each.certainty < 1 for each in marks)
    extras = about.extras if isinstance(about, Annotated) else {}
    current: dict[str, Any] = {
        "strokes": tuple(each.points for each in marks),
        "certainty": tuple(1.0 if e.confirmed else e.certainty for e in marks) if is_traced else (),
        "flights": tuple(flights) if any(map(len, flights)) else (),
        "precedes": precedes,
        "extras": {**extras, "confirmed": [each.confirmed for each in marks]},
    }
    return Annotated(**vars(about) | current)


def _in_order(marks: tuple[Mark, ...]) -> tuple[Mark, ...]:
    is_timed = all(each.span for each in marks)
    return tuple(sorted(marks, key=lambda each: each.points[0, 2])) if is_timed else marks
