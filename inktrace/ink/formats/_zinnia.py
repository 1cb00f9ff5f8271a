"""zinnia's S-expressions.

``(character (value 十)(width 99)(height 99)(strokes ((x y)...)...))``
"""

import re
from collections.abc import Iterator, Sequence
from reprlib import repr as abbreviated
from typing import Any

from inktrace._errors import InktraceError
from inktrace.ink._document import Annotated, Document
from inktrace.ink._types import Character
from inktrace.ink._validate import as_label, as_number, as_strokes, at, check_nesting
from inktrace.ink.formats._canvas import as_canvas, on_canvas

_TOKEN = re.compile(r"[()\n]|;.*|[^\s()\ufeff]+")
# The format has no quoting, so what would end a label or begin a comment becomes a look-alike.
_LOOK_ALIKES = str.maketrans("();", "（）；")


def parse_zinnia(text: str) -> Document:
    """Read any number of characters, each on one line or over several."""
    characters = []
    for line, expression in _expressions(text):
        with at(f"line {line}"):
            characters.append(_character(expression))
    return Document.of(characters)


def format_zinnia(characters: Sequence[Character]) -> str:
    """One character a line, as zinnia's commands want them."""
    lines = []
    for character in characters:
        strokes, (width, height) = on_canvas(character)
        value = f"(value {as_atom(character.char)})" if character.char else ""
        paths = "".join(
            "(" + "".join(f"({round(x)} {round(y)})" for x, y in stroke[:, :2].tolist()) + ")"
            for stroke in strokes
        )
        lines.append(f"(character {value}(width {width})(height {height})(strokes {paths}))\n")
    return "".join(lines)


def as_atom(label: str) -> str:
    """The nearest label that the format can hold."""
    return re.sub(r"[\s\x00-\x1f\ufeff]", "_", label).translate(_LOOK_ALIKES)


def _expressions(text: str) -> Iterator[tuple[int, list[Any]]]:
    """Each top-level expression as nested lists of atoms, with the line on which it starts.

    Tegaki leaves out a character's last bracket and zinnia does not mind, so neither does this.
    """
    open_lists: list[list[Any]] = []
    line = first_line = 1
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token == "\n":
            line += 1
        elif token == "(":
            if not open_lists:
                first_line = line
            elif len(open_lists) > 4:  # deeper than a point, so rare enough to check here
                with at(f"line {line}"):
                    check_nesting(len(open_lists) + 1)
            open_lists.append([])
        elif token.startswith(";"):
            continue
        elif not open_lists:
            raise InktraceError(f"line {line}: {abbreviated(token)} is outside any (character ...)")
        elif token == "character" and open_lists[1:] == [[]]:
            yield first_line, open_lists[0]
            open_lists, first_line = [[token]], line
        elif token != ")":
            open_lists[-1].append(token)
        elif len(open_lists) > 1:
            closed = open_lists.pop()
            open_lists[-1].append(closed)
        else:
            yield first_line, open_lists.pop()
    if len(open_lists) > 1:
        raise InktraceError(f"line {first_line}: the file ends in the middle of a character")
    if open_lists:
        yield first_line, open_lists[0]


def _character(expression: list[Any]) -> Character:
    if expression[:1] != ["character"]:
        raise InktraceError("expected (character ...)")
    fields = {
        part[0]: part[1:]
        for part in expression
        if isinstance(part, list) and part and isinstance(part[0], str)
    }

    def atom(name: str) -> str | None:
        value = fields.get(name)
        if value and (len(value) > 1 or not isinstance(value[0], str)):
            raise InktraceError(f"({name} ...) must hold one word")
        return value[0] if value else None

    return Annotated(
        as_strokes([_numbers(stroke) for stroke in fields.get("strokes", []) if stroke]),
        char=as_label(atom("value"), "the value"),
        canvas=as_canvas(atom("width"), atom("height")),
    )


def _numbers(part: Any) -> Any:
    return [_numbers(each) for each in part] if isinstance(part, list) else as_number(part)
