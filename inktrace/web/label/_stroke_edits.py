"""Edits of the shape and the times of strokes. A stroke that is mended counts as confirmed.

A `line` is what the user drew: points with the time of the frame on which each was placed.
"""

from collections.abc import Sequence
from dataclasses import replace
from math import ceil, floor

import numpy as np

from inktrace._errors import InktraceError
from inktrace.ink import Character, Stroke
from inktrace.web.label import _timing as timing
from inktrace.web.label._draft import Draft, Group, Mark
from inktrace.web.label._grouping import moved_to


def confirm(draft: Draft, marks: Sequence[Mark], value: bool) -> Draft:
    """Say that they are right, or take that back."""
    return draft.with_marks({each: [replace(each, confirmed=value)] for each in marks})


def delete(draft: Draft, marks: Sequence[Mark]) -> Draft:
    """A character goes with its last stroke."""
    return draft.with_marks(dict.fromkeys(marks, ()))


def reverse(draft: Draft, marks: Sequence[Mark]) -> Draft:
    """Each keeps its start and end in time."""
    return draft.with_marks({each: [_mended(each, _reversed(each))] for each in marks})


def join(draft: Draft, marks: Sequence[Mark]) -> Draft:
    """Make them one, in the first one's character. A stroke alone is joined to the next."""
    after = draft.marks.index(marks[0]) + 1
    first, *rest = marks if len(marks) > 1 else draft.marks[after - 1 : after + 1]
    if not rest:
        raise InktraceError("there is no later stroke to join it to")
    home = draft.group_of(first)
    pieces = [first.points, *(moved_to(home, draft.group_of(e), e).points for e in rest)]
    columns = min(each.shape[1] for each in pieces)
    points = np.vstack([each[:, :columns] for each in pieces])
    points = points[np.append(True, np.diff(points, axis=0).any(axis=1))]  # as a split leaves
    points = timing.timed(points, points[:, 2]) if columns > 2 else points
    return draft.with_marks({first: [_mended(first, points)], **dict.fromkeys(rest, ())})


def split(draft: Draft, mark: Mark, at: float) -> Draft:
    """`at` counts its points from 0, and may fall between two."""
    points = mark.points
    if not 0 < at < len(points) - 1:
        raise InktraceError("a stroke can be split only between its ends")
    cut = (points[floor(at)] + at % 1 * (points[ceil(at)] - points[floor(at)])).round(3)
    head, tail = np.vstack((points[: ceil(at)], cut)), np.vstack((cut, points[floor(at) + 1 :]))
    return draft.with_marks({mark: [_mended(mark, head), Mark(tail)]})


def retime(draft: Draft, mark: Mark, start: float | None, end: float | None, last: float) -> Draft:
    """Set either time or both. One that passes the other takes the whole stroke with it."""
    length = timing.duration(mark.points) or _usual_duration(draft, mark.points)
    began, ended = mark.span or (np.inf, -np.inf)
    if start is None:
        end = last if end is None else end
        start = began if began < end else max(end - length, 0)
    elif end is None:
        end = ended if ended > start else min(start + length, last)
    if end < start:
        raise InktraceError("a stroke cannot end before it starts")
    return draft.with_marks({mark: [_mended(mark, timing.stretched(mark.points, start, end))]})


def reorder(draft: Draft, mark: Mark, later: bool) -> Draft:
    """Change places with the stroke before or after it, and so times too."""
    turn = draft.marks.index(mark) + later
    if not 0 < turn < len(draft.marks):
        raise InktraceError(f"it is the {'last' if later else 'first'} stroke already")
    first, second = draft.marks[turn - 1 : turn + 1]
    if first.span and second.span:
        return draft.with_marks(
            {
                first: [_mended(first, timing.stretched(first.points, *second.span))],
                second: [_mended(second, timing.stretched(second.points, *first.span))],
            }
        )
    if draft.group_of(first) is not draft.group_of(second):
        raise InktraceError("give both strokes their times first")
    return draft.with_marks({first: [second], second: [first]})


def redraw(draft: Draft, mark: Mark, line: Stroke) -> Draft:
    """It keeps its times, unless the line has its own."""
    is_timed = timing.follows_the_pen(line)
    points = timing.as_followed(line) if is_timed else timing.paced_like(line, mark.points)
    return draft.with_marks({mark: [_mended(mark, points)]})


def extend(draft: Draft, mark: Mark, line: Stroke, last: float) -> Draft:
    """Add the line at whichever end it is nearest to. The pen goes on at the stroke's speed."""
    old = mark.points
    gaps = np.linalg.norm(old[[0, -1], None, :2] - line[[0, -1], :2], axis=2)
    at_end, by_its_end = np.unravel_index(gaps.argmin(), gaps.shape)
    if mark.span and timing.follows_the_pen(line):
        line, at_end = timing.as_followed(line), line[-1, 2] > mark.span[1]
        points = np.vstack((old, line) if at_end else (line, old))
        return draft.with_marks({mark: [_mended(mark, timing.timed(points, points[:, 2]))]})
    line = line[::-1, :2] if at_end == by_its_end else line[:, :2]
    line = np.vstack((old[-1, :2], line) if at_end else (line, old[0, :2]))
    if mark.span:
        (began, ended), length = mark.span, timing.usual_duration(line, [old])
        earliest, latest = _room(draft, began, ended, last)
        span = (
            (ended, min(ended + length, latest))
            if at_end
            else (max(began - length, earliest), began)
        )
        line = timing.stretched(line, *span)
    points = np.vstack((old, line[1:]) if at_end else (line[:-1], old))
    return draft.with_marks({mark: [_mended(mark, points)]})


def add(draft: Draft, beside: Mark | None, line: Stroke, last: float) -> Draft:
    """To the character of another stroke. It ends on the frame on which it was drawn."""
    if timing.follows_the_pen(line):
        mark = Mark(timing.as_followed(line))
    else:
        end = line[-1, 2]
        start = max(end - _usual_duration(draft, line), _room(draft, end, end, last)[0])
        mark = Mark(timing.stretched(line[:, :2], start, end))
    if beside is None:
        new = Group((mark,), Character((), rotation=draft.rotation), len(draft.groups))
        return draft.with_groups([*draft.groups, new])
    return draft.with_marks({beside: [beside, mark]})


def _mended(mark: Mark, points: Stroke) -> Mark:
    return replace(mark, points=points, confirmed=True)


def _reversed(mark: Mark) -> Stroke:
    points = mark.points[::-1]
    return timing.timed(points, sum(mark.span) - points[:, 2]) if mark.span else points


def _usual_duration(draft: Draft, line: Stroke) -> float:
    return timing.usual_duration(line, (each.points for each in draft.marks))


def _room(draft: Draft, began: float, ended: float, last: float) -> tuple[float, float]:
    """The end of the stroke before these times, and the start of the one after."""
    spans = [each.span for each in draft.marks if each.span]
    earliest = max((end for _, end in spans if end < began), default=min(began, 0))
    return earliest, min((start for start, _ in spans if start > ended), default=max(ended, last))
