"""Edits of which strokes make a character."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from inktrace._errors import InktraceError
from inktrace._pixels import Floats
from inktrace.ink import Character, Stroke, project
from inktrace.web.label._draft import Draft, Group, Mark
from inktrace.web.label._spelling import spread_text


def group(draft: Draft, marks: Sequence[Mark]) -> Draft:
    """Make them one character, with the label of the largest that they take in whole."""
    owners = {mark: draft.group_of(mark) for mark in marks}
    whole = [each for each in owners.values() if all(mark in owners for mark in each.marks)]
    if whole:
        home = max(whole, key=lambda each: len(each.marks))
    else:
        home = _offshoot(draft, owners[marks[0]])
    taken = tuple(moved_to(home, owner, mark) for mark, owner in owners.items())
    rest = [replace(e, marks=tuple(m for m in e.marks if m not in owners)) for e in draft.groups]
    rest.insert(draft.groups.index(owners[marks[0]]) + 1, replace(home, marks=taken))
    return spread_text(draft.with_groups(rest))


def part(draft: Draft, mark: Mark) -> Draft:
    """Start a character with this stroke. If one starts there, it joins the one before."""
    own = draft.group_of(mark)
    if turn := own.marks.index(mark):
        return group(draft, own.marks[turn:])
    if not (number := draft.groups.index(own)):
        raise InktraceError("there is no earlier character to join it to")
    return group(draft, draft.groups[number - 1].marks + own.marks)


def moved_to(home: Group, owner: Group, mark: Mark) -> Mark:
    """As it lies in another character's frame, which differs if the camera moved."""
    if home.about.on_page == owner.about.on_page:
        return mark
    matrix = np.linalg.pinv(_to_page(home)) @ _to_page(owner)

    def moved(stroke: Stroke) -> Stroke:
        return np.column_stack((project(matrix, stroke[:, :2]).round(1), stroke[:, 2:]))

    return replace(mark, points=moved(mark.points), flight=moved(mark.flight))


def _to_page(group: Group) -> Floats:
    return np.reshape(group.about.on_page or np.eye(3), (3, 3))


def _offshoot(draft: Draft, origin: Group) -> Group:
    """A character without a label, which lies as the `origin` does and is read just after it."""
    old = origin.about
    about = Character(
        (),
        char=None if old.is_text else "",
        writer=old.writer,
        rotation=old.rotation,
        mirror=old.mirror,
        rectification=old.rectification,
        kind="text" if old.is_text else old.kind,
        page=old.page,
        on_page=old.on_page,
        erased=old.erased,
    )
    later = (each.place for each in draft.groups if each.place > origin.place)
    return Group((), about, (origin.place + min(later, default=origin.place + 2)) / 2)
