"""Notebooks of Xournal++ (``.xopp``) and Xournal (``.xoj``): pages of strokes, in points."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from inktrace._errors import InktraceError
from inktrace.ink._document import Annotated, Document, is_ungrouped
from inktrace.ink._geometry import arc_lengths, bounds, pen_strokes, resample
from inktrace.ink._types import Character, Stroke
from inktrace.ink._validate import MAX_STROKES, as_number, as_strokes, at, check_size
from inktrace.ink.formats._markup import DECLARATION
from inktrace.ink.formats._xml import Element

_NOT_WRITING = {
    "highlighter": "highlighter strokes",
    "text": "typed text",
    "image": "pictures",
    "teximage": "LaTeX",
}
_A4 = np.array([595.0, 842.0])
_MARGIN = 36.0
_SMALLEST, _LARGEST = 5.0, 2400.0
"""Ink of a size between these, in points, keeps its coordinates. The larger is about A1."""
_SAME_PLACE = 0.3
"""Characters whose middles are closer, in their own size, belong on different pages."""
_GONE = 0.7
"""The share of a stroke under whiteout from which it is not there. Higher keeps more."""
_SAMPLES, _MOST_SAMPLES = 16, 10_000
_PEN = 'tool="pen" color="#000000ff" width="1.41"'
_WHITEOUT = 'tool="eraser" color="#ffffffff" width="2.82"'


def parse_xournal(root: Element) -> Document:
    """Each page is one piece of ungrouped ink, with its layers from the bottom up.

    What lies under whiteout follows it, as deleted ink.
    """
    pages: list[Character] = []
    passed_over: Counter[str] = Counter()
    ignored = set()
    for page in root.walk("page"):
        pens: list[Element] = []
        whiteouts = []
        for element in page.walk("stroke", *_NOT_WRITING):
            kind = element.attributes.get("tool", "") if element.name == "stroke" else element.name
            if kind in _NOT_WRITING:
                passed_over[_NOT_WRITING[kind]] += 1
            elif kind == "eraser" and element.content:
                whiteouts.append((len(pens), element))
            elif element.content:
                pens.append(element)
                ignored |= {"colours and widths" for name in element.attributes if name != "tool"}
        if pens:
            with at(f"page at {page.place}"):
                numbers = sum(len(each.content.split()) for each in pens)
                check_size(len(pens), numbers // 2, page=True)
            points = [_points(each) for each in pens]
            with at(f"page at {page.place}"):
                strokes = as_strokes(points, page=True)
            pages += _records(strokes, whiteouts, pages[-1].page + 1 if pages else 1)
    warnings = [f"passed over {what}: {count}" for what, count in passed_over.items()]
    return Document.of(pages, ignored, warnings)


def format_xournal(characters: Sequence[Character]) -> str:
    """The XML of a notebook. A page ends where the next character would lie on top of another."""
    lines = [DECLARATION, '<xournal creator="inktrace" fileversion="4">']
    lines.append("<title>Xournal++ document</title>")
    for page in list(_pages(characters)) or [[]]:  # Xournal++ refuses a notebook with no page
        strokes = _placed(_strokes_of(page))
        width, height = np.maximum(_A4, bounds(strokes)[1] + _MARGIN) if strokes else _A4
        lines.append(f'<page width="{width:.2f}" height="{height:.2f}">')
        lines += ['<background type="solid" color="#ffffffff" style="plain"/>', "<layer>"]
        erased = sum(len(each.strokes) for each in page if each.erased)
        lines += (_stroke(tool, each) for tool in (_PEN, _WHITEOUT) for each in strokes[:erased])
        lines += (_stroke(_PEN, each) for each in strokes[erased:])
        lines += ["</layer>", "</page>"]
    return "\n".join([*lines, "</xournal>", ""])


def is_moved(characters: Sequence[Character]) -> bool:
    """Whether any of the ink has to be fitted to its page."""
    return not all(_fits(_strokes_of(each)) for each in _pages(characters))


def _strokes_of(page: Sequence[Character]) -> list[Stroke]:
    """Erased ink comes first, so that its whiteout covers nothing else."""
    ordered = sorted(page, key=lambda each: not each.erased)
    return [stroke[:, :2] for each in ordered for stroke in each.strokes]


def _stroke(tool: str, stroke: Stroke) -> str:
    # Xournal++ drops a stroke of one point.
    values = np.repeat(stroke, 2 if len(stroke) == 1 else 1, axis=0).ravel().tolist()
    return f"<stroke {tool}>{' '.join(f'{each:.12g}' for each in values)}</stroke>"


def _records(
    pieces: Sequence[Stroke], whiteouts: Sequence[tuple[int, Element]], page: int
) -> Iterator[Character]:
    gone = _whited_out(pieces, whiteouts) if whiteouts else [False] * len(pieces)
    left, erased = (
        _joined([each for each, is_gone in zip(pieces, gone, strict=True) if is_gone == wanted])
        for wanted in (False, True)
    )
    if left:
        yield Annotated(left, starts_line=page > 1, page=page, ungrouped=True)
    for start in range(0, len(erased), MAX_STROKES):
        yield Character(
            erased[start : start + MAX_STROKES], "", kind="deleted", page=page, erased=True
        )


def _joined(pieces: Sequence[Stroke]) -> tuple[Stroke, ...]:
    return tuple(np.vstack([pieces[index] for index in each]) for each in pen_strokes(pieces))


def _points(element: Element) -> Stroke:
    with at(element.place):
        # Old versions wrote the decimal comma of the user's locale.
        values = [as_number(each) for each in element.content.replace(",", ".").split()]
        if len(values) % 2:
            raise InktraceError("a stroke's last point has no y")
    return np.reshape(values, (-1, 2))


def _whited_out(strokes: Sequence[Stroke], whiteouts: Sequence[tuple[int, Element]]) -> list[bool]:
    """Each whiteout stroke comes with the number of pen strokes that lie below it."""
    from scipy.spatial import KDTree

    points = np.array([resample(each, _SAMPLES) for each in strokes])
    covered = np.zeros(points.shape[:2], bool)
    for below, element in whiteouts:
        with at(element.place):
            (path,) = as_strokes([_points(element)])
            widths = element.attributes.get("width", "").replace(",", ".").split()
            width = as_number(widths[0]) if widths else 0.0
        if width > 0:
            count = int(min(4 * float(arc_lengths(path)[-1]) / width, _MOST_SAMPLES)) + 2
            tree = KDTree(resample(path, count))
            away, _ = tree.query(points[:below], distance_upper_bound=width)
            covered[:below] |= away <= width / 2
    return [bool(share >= _GONE) for share in covered.mean(axis=1)]


def _pages(characters: Sequence[Character]) -> Iterator[list[Character]]:
    page: list[Character] = []
    boxes = np.empty((0, 2, 2))
    for before, character in zip([*characters[:1], *characters], characters, strict=False):
        box = np.array(bounds(character.strokes))
        if page and (
            character.page != before.page
            or (is_ungrouped(character) and character.starts_line and not character.char)
            or (character.is_text and _covers_any(box, boxes))
        ):
            yield page
            page, boxes = [], boxes[:0]
        page.append(character)
        if character.is_text:
            boxes = np.concatenate((boxes, box[None]))
    if page:
        yield page


def _covers_any(box: Stroke, boxes: Stroke) -> bool:
    """Boxes are their top-left and bottom-right corners."""
    touching = ((box[0] <= boxes[:, 1]) & (boxes[:, 0] <= box[1])).all(axis=1)
    size = np.maximum((box[1] - box[0]).max(), (boxes[:, 1] - boxes[:, 0]).max(axis=1))
    apart = np.abs(boxes.mean(axis=1) - box.mean(axis=0)).max(axis=1)
    return bool((touching & (apart <= _SAME_PLACE * size)).any())


def _fits(strokes: list[Stroke]) -> bool:
    low, high = bounds(strokes)
    return bool(low.min() >= 0 and high.max() <= _LARGEST and (high - low).max() >= _SMALLEST)


def _placed(strokes: list[Stroke]) -> list[Stroke]:
    if not strokes or _fits(strokes):
        return strokes
    low, high = bounds(strokes)
    span = ((high - low) / (_A4 - 2 * _MARGIN)).max() or 1.0
    return [(stroke - low) / span + _MARGIN for stroke in strokes]
