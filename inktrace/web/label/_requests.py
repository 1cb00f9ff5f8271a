"""The edits that the page may ask for, and the checks of their arguments."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from inktrace._errors import InktraceError
from inktrace.ink import Stroke, as_label, as_strokes
from inktrace.web._limits import MOST_CHARACTERS
from inktrace.web.label import _grouping, _spelling, _stroke_edits
from inktrace.web.label._draft import Draft, Mark

_T = TypeVar("_T")


def edited(draft: Draft, edit: str, fields: Mapping[str, Any], last: float) -> Draft:
    """`fields` name the strokes by their ids. `last` is the time of the video's last frame."""
    asked = _Arguments(draft, fields, last)
    match edit:
        case "save":
            return draft
        case "confirm":
            return _stroke_edits.confirm(draft, asked.marks(), asked.get("value", bool))
        case "delete":
            return _stroke_edits.delete(draft, asked.marks())
        case "reverse":
            return _stroke_edits.reverse(draft, asked.marks())
        case "join":
            return _stroke_edits.join(draft, asked.marks())
        case "split":
            return _stroke_edits.split(draft, asked.mark(), asked.number("at"))
        case "retime" if fields.keys() & {"start", "end"}:
            start, end = asked.time("start"), asked.time("end")
            return _stroke_edits.retime(draft, asked.mark(), start, end, last)
        case "reorder":
            return _stroke_edits.reorder(draft, asked.mark(), asked.get("later", bool))
        case "redraw":
            return _stroke_edits.redraw(draft, asked.mark(), asked.line())
        case "extend":
            return _stroke_edits.extend(draft, asked.mark(), asked.line(), last)
        case "add":
            beside = asked.mark() if draft.marks else None
            return _stroke_edits.add(draft, beside, asked.line(), last)
        case "group":
            return _grouping.group(draft, asked.marks())
        case "part":
            return _grouping.part(draft, asked.mark())
        case "name":
            return _spelling.name(
                draft, asked.mark(), as_label(fields.get("char"), "a label") or ""
            )
        case "classify" if (kind := fields.get("kind")) in ("text", "drawing", "deleted"):
            return _spelling.classify(draft, asked.mark(), kind)
        case "text":
            if len(text := asked.get("text", str)) > MOST_CHARACTERS:
                raise InktraceError(f"the limit of the text is {MOST_CHARACTERS:,} characters")
            return _spelling.state_text(draft, text.encode(errors="replace").decode())
        case "flags":
            moving, running = asked.get("moving", bool), asked.get("running", bool)
            return replace(draft, moving=moving, running=running)
    raise InktraceError("there is no such edit")


class _Arguments:
    def __init__(self, draft: Draft, fields: Mapping[str, Any], last: float) -> None:
        self._draft, self._fields, self._last = draft, fields, last

    def get(self, name: str, kind: type[_T]) -> _T:
        if not isinstance(value := self._fields.get(name), kind):
            raise InktraceError(f'the edit needs "{name}"')
        return value

    def marks(self) -> list[Mark]:
        """In writing order."""
        ids = {each for each in self.get("strokes", list) if isinstance(each, int)}
        if not (marks := [each for each in self._draft.marks if each.id in ids]):
            raise InktraceError("select a stroke first")
        return marks

    def mark(self) -> Mark:
        if len(marks := self.marks()) > 1:
            raise InktraceError("select just one stroke for that")
        return marks[0]

    def number(self, name: str) -> float:
        value = self._fields.get(name)
        if not isinstance(value, int | float) or not abs(value) < 1e9:
            raise InktraceError(f'"{name}" must be a number')
        return value

    def time(self, name: str) -> float | None:
        return min(max(self.number(name), 0), self._last) if name in self._fields else None

    def line(self) -> Stroke:
        (line,) = as_strokes([self._fields.get("line")])
        if line.shape[1] < 3:
            raise InktraceError("each point of the line needs its time")
        return np.column_stack((line[:, :2].round(1), line[:, 2].clip(0, self._last)))
