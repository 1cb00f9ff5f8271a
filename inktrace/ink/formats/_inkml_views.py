"""InkML's ``traceView``: a trace or a group, or a part of one, shown again in another place."""

import re
from collections.abc import Callable, Iterator, Mapping
from reprlib import repr as abbreviated
from typing import TypeAlias

from inktrace._errors import InktraceError
from inktrace.ink._validate import MAX_VIEWS, at, check_nesting
from inktrace.ink.formats._xml import Element

Part: TypeAlias = tuple[Element, range]
"""A trace, and the numbers of some of its points."""
_Tree: TypeAlias = "Part | list[_Tree]"

_PATH = re.compile(r"(?:[0-9]{1,9}(?::[0-9]{1,9}){0,63})?")


def is_view(element: Element) -> bool:
    """Whether it refers to ink. A ``traceView`` that does not is only a group of others."""
    return element.name == "traceView" and "traceDataRef" in element.attributes


def members(group: Element) -> list[Element]:
    """The ink that a group holds directly."""
    return group.named("trace", "traceGroup", "traceView")


class Views:
    """`find` gives the element with an id, and `sizes` the number of points in each trace."""

    def __init__(
        self, root: Element, find: Callable[[str], Element | None], sizes: Mapping[Element, int]
    ) -> None:
        self._find, self._sizes = find, sizes
        self._allowance = MAX_VIEWS * (sum(1 for _ in root.walk()) + sum(sizes.values()))
        views = filter(is_view, root.walk("traceView"))
        self.shown = {view: list(_parts(self._tree(view, view, 0))) for view in views}
        """What each view shows."""

    def _tree(self, element: Element, view: Element, depth: int) -> _Tree:
        self._allowance -= 1 + self._sizes.get(element, 0)
        if self._allowance < 0:
            raise InktraceError(f"{view.place}: the same ink is viewed too many times")
        if element.name == "trace":
            return element, range(self._sizes.get(element, 0))
        with at(view.place):
            check_nesting(depth)
        if not is_view(element):
            return [self._tree(each, view, depth + 1) for each in members(element)]
        with at(element.place):
            reference = element.attributes["traceDataRef"]
            if (target := self._find(reference)) is None:
                raise InktraceError(f"there is no {abbreviated(reference)}")
            first, last = _path(element, "from"), _path(element, "to")
        return _cut(self._tree(target, view, depth + 1), first, last)


def _path(view: Element, end: str) -> list[int]:
    """``2:5`` is the fifth point, or member, of the second member."""
    text = view.attributes.get(end, "")
    if not _PATH.fullmatch(text):
        raise InktraceError("a view's from and to must be numbers, such as 3 or 2:5")
    return [int(each) for each in text.split(":") if each]


def _cut(tree: _Tree, first: list[int], last: list[int]) -> _Tree:
    """InkML counts from 1 and includes both ends."""
    span = slice(max(first[0] - 1, 0) if first else 0, last[0] if last else None)
    if isinstance(tree, tuple):
        return tree[0], tree[1][span]
    if kept := tree[span]:
        # The end is cut first, since both ends count from the start of the uncut member.
        kept[-1] = _cut(kept[-1], [], last[1:])
        kept[0] = _cut(kept[0], first[1:], [])
    return kept


def _parts(tree: _Tree) -> Iterator[Part]:
    if isinstance(tree, tuple):
        yield tree
    else:
        for each in tree:
            yield from _parts(each)
