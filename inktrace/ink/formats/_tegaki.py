"""Tegaki's XML characters and collections, and the Tomoe dictionaries that they descend from."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from inktrace._errors import InktraceError
from inktrace.ink._document import Annotated, Document
from inktrace.ink._types import Character
from inktrace.ink._validate import as_label, as_number, as_strokes, at, check_size
from inktrace.ink.formats._canvas import as_canvas, on_canvas
from inktrace.ink.formats._markup import DECLARATION, escape
from inktrace.ink.formats._xml import Element

ROOTS = ("character", "character-collection", "dictionary")

_IGNORED = {
    "pressure": "pen pressure",
    "xtilt": "pen tilt",
    "ytilt": "pen tilt",
    "readings": "dictionary readings",
    "meta": "dictionary notes",
}


def parse_tegaki(root: Element) -> Document:
    """Read a character, a collection or a dictionary."""
    characters, warnings = [], []
    for element in root.walk("character"):
        if element is root or any(element.walk("point")):
            characters.append(_character(element))
        elif root.name != "dictionary":  # a dictionary also has entries with readings alone
            warnings.append(f"{element.place}: passed over a character with no strokes")
    present = {name for each in root.walk() for name in (each.name, *each.attributes)}
    return Document.of(characters, {_IGNORED[name] for name in present & _IGNORED.keys()}, warnings)


def format_tegaki(characters: Sequence[Character]) -> str:
    """A lone character as such, and any other number as a collection."""
    if len(characters) != 1:
        return format_collection(characters)
    return "\n".join([DECLARATION, *_lines(characters[0], tomoe=False), ""])


def format_collection(characters: Sequence[Character]) -> str:
    """A Tegaki collection, with a set for each run of one character, so that the order is kept."""
    lines = [DECLARATION, "<character-collection>"]
    for label, run in groupby(characters, key=lambda each: each.char):
        lines.append(f'<set name="{escape(label or "unlabelled")}">')
        lines.extend("  " + line for each in run for line in _lines(each, tomoe=False))
        lines.append("</set>")
    return "\n".join([*lines, "</character-collection>", ""])


def format_tomoe(characters: Sequence[Character]) -> str:
    """A Tomoe dictionary, which has no times and always the standard box."""
    lines = ("  " + line for each in characters for line in _lines(each, tomoe=True))
    return "\n".join([DECLARATION, "<dictionary>", *lines, "</dictionary>", ""])


def _character(element: Element) -> Character:
    def text(*names: str) -> str | None:
        return next((child.content for child in element.named(*names)), None)

    strokes = [points for stroke in element.walk("stroke") if (points := stroke.named("point"))]
    with at(element.place):
        check_size(len(strokes), sum(map(len, strokes)))
    raw = [_points(stroke) for stroke in strokes]
    with at(f"character at {element.place}"):
        return Annotated(
            as_strokes(raw),
            char=as_label(text("utf8", "code-point"), "<utf8>"),
            canvas=as_canvas(text("width"), text("height")),
        )


def _points(elements: list[Element]) -> list[list[float]]:
    timed = all(element.attributes.get("timestamp") for element in elements)
    points = []
    for element in elements:
        values = element.attributes
        try:
            point = [as_number(values["x"]), as_number(values["y"])]
            points.append([*point, as_number(values["timestamp"]) / 1000] if timed else point)
        except KeyError as missing:
            raise InktraceError(f"{element.place}: a point has no {missing}") from None
        except InktraceError as error:
            raise InktraceError(f"{element.place}: {error}") from None
    return points


def _lines(character: Character, *, tomoe: bool) -> Iterator[str]:
    strokes, (width, height) = on_canvas(character, standard=tomoe)
    yield "<character>"
    if character.char:
        yield f"  <utf8>{escape(character.char)}</utf8>"
    if tomoe:
        yield f"  <number-of-strokes>{len(strokes)}</number-of-strokes>"
    else:
        yield f"  <width>{width}</width>"
        yield f"  <height>{height}</height>"
    yield "  <strokes>"
    for stroke in strokes:
        yield "    <stroke>"
        for x, y, *seconds in stroke.tolist():
            time = f' timestamp="{round(seconds[0] * 1000)}"' if seconds and not tomoe else ""
            yield f'      <point x="{round(x)}" y="{round(y)}"{time}/>'
        yield "    </stroke>"
    yield "  </strokes>"
    yield "</character>"
