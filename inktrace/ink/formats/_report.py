"""The readings that an HTML report carries, by which it opens again as ink.

They are JSON in a script element. A photograph is not repeated there: the data names the card that
shows it, and gives its box.
"""

import json
from base64 import b64decode
from collections.abc import Mapping, Sequence
from dataclasses import replace
from html.parser import HTMLParser

from inktrace._errors import InktraceError
from inktrace.ink._document import Document
from inktrace.ink._types import Character, Reading, Snapshot
from inktrace.ink.formats._json import reading_from_json, reading_to_json

_ID = "inktrace-readings"
_JPEG = "data:image/jpeg;base64,"


def report_data(readings: Sequence[Reading], cards: Mapping[Character, str]) -> str:
    """The element to put in a report. `cards` has the id of each character's ``article``."""
    photos = {cards[each]: each.snapshot.box for each in cards if each.snapshot}
    data = {
        "readings": [reading_to_json(each) for each in readings],
        "cards": [[cards[each] for each in reading.characters] for reading in readings],
        "photos": {card: [*map(float, box)] for card, box in photos.items()},
    }
    # With no "<" in it, nothing that a user wrote can end the element.
    text = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
    return f'<script type="application/json" id="{_ID}">{text}</script>'


def is_report(opening: str) -> bool:
    """Whether text that begins so is a web page."""
    return opening[:14].lower() == "<!doctype html"


def parse_report(text: str) -> Document:
    """The readings of a report, with their photographs."""
    page = _Page()
    try:
        page.feed(text)
        if not page.data:
            raise InktraceError(
                "is a web page that carries no ink: only a report of read, check, live or serve "
                "does, and none that inktrace 0.1.0 saved"
            )
        data = json.loads(page.data)
        photos = {
            card: Snapshot(b64decode(page.jpegs[card]), (float(x), float(y), float(w), float(h)))
            for card, (x, y, w, h) in data["photos"].items()
        }
        readings = []
        for record, cards in zip(data["readings"], data["cards"], strict=True):
            reading = reading_from_json(record)
            pairs = zip(reading.characters, cards, strict=True)
            characters = tuple(replace(each, snapshot=photos.get(card)) for each, card in pairs)
            readings.append(replace(reading, characters=characters))
    except (AssertionError, AttributeError, KeyError, RecursionError, TypeError, ValueError):
        raise InktraceError("the ink in this report is damaged") from None
    return Document(tuple(readings))


class _Page(HTMLParser):
    """Gathers the data, and the first photograph of each card."""

    def __init__(self) -> None:
        super().__init__()
        self.data = ""
        self.jpegs: dict[str | None, str] = {}
        self._card: str | None = None
        self._in_data = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        named = dict(attrs)
        self._in_data = tag == "script" and named.get("id") == _ID
        if tag == "article":
            self._card = named.get("id")
        elif tag == "image":
            self.jpegs.setdefault(self._card, (named.get("href") or "").removeprefix(_JPEG))

    def handle_endtag(self, tag: str) -> None:
        self._in_data = False

    def handle_data(self, data: str) -> None:
        if self._in_data:
            self.data += data
