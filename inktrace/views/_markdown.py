"""Readings as Markdown: the text, with each drawing as a picture that the file itself holds."""

import re
from base64 import b64encode
from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from inktrace.ink import Reading
from inktrace.views._layout import INK_SPAN
from inktrace.views._picture import as_png, drawn
from inktrace.views._sheets import Sheet, sheets_of

_SMALLEST, _TOGETHER = 0.9 * INK_SPAN, 2.0 * INK_SPAN
"""Beside text, a smaller drawing is a caret or a stray dot; and nearer ones make one picture."""
_MOST_PIXELS = 2e6
_MARKUP = re.compile(r"[\\`*_\[\]<>|~$&]|^[#=]|^[-+](?=[-\s]|$)|(?<=\d)[.)](?=\s|$)")
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f]")


def format_markdown(readings: Sequence[Reading]) -> str:
    """A rule parts sheets, and each of several readings has its source for a heading."""
    blocks: list[str] = []
    pictures: list[str] = []
    for reading in readings:
        blocks += [f"## {_plain(reading.source)}"] * (len(readings) > 1)
        for number, sheet in enumerate(sheets_of(reading)):
            blocks += ["---"] * (number > 0)
            for is_text, parts in groupby(_parts(sheet), lambda each: isinstance(each, str)):
                if is_text:
                    blocks.append("  \n".join(_plain(str(each)) for each in parts))
                    continue
                for png in parts:
                    assert isinstance(png, bytes)
                    name = f"drawing-{len(pictures) + 1}"
                    blocks.append(f"![Drawing {len(pictures) + 1}][{name}]")
                    pictures.append(f"[{name}]: data:image/png;base64,{b64encode(png).decode()}")
    return "\n\n".join([*blocks, *pictures]) + "\n"


def _plain(text: str) -> str:
    return _MARKUP.sub(lambda each: "\\" + each[0], _CONTROLS.sub(" ", text).strip())


def _parts(sheet: Sheet) -> Iterator[str | bytes]:
    """Lines, and each picture after the lines that begin before its middle."""
    lines: list[list[int]] = []
    for line in sheet.lines:  # rows that only wrap are one line
        lines += [[]] * (not lines or sheet.characters[line[0]].starts_line)
        lines[-1] += line
    ahead = (-1, 0) if any(map(sheet.is_column, lines)) else (0, 1)
    waiting = sorted(_figures(sheet), key=lambda box: box.mean(axis=0) @ ahead)
    for line in lines:
        middle = np.median(sheet.boxes[line].mean(axis=1) @ ahead)
        while waiting and (waiting[0] @ ahead).max() < middle:
            yield _picture(sheet, waiting.pop(0))
        yield "".join(sheet.words(line))
    yield from (_picture(sheet, box) for box in waiting)


def _figures(sheet: Sheet) -> list[NDArray]:
    """The box of each picture."""
    figures: list[NDArray] = []
    for box in sheet.boxes[[each.kind == "drawing" for each in sheet.characters]]:
        is_near = [_gaps(e, box) < min(_TOGETHER, 2 * _side(e), 2 * _side(box)) for e in figures]
        near = np.array(
            [box, *(each for each, close in zip(figures, is_near, strict=True) if close)]
        )
        figures = [each for each, close in zip(figures, is_near, strict=True) if not close]
        figures.append(np.array((near[:, 0].min(axis=0), near[:, 1].max(axis=0))))
    return [each for each in figures if not sheet.lines or _side(each) > _SMALLEST]


def _side(box: NDArray) -> float:
    return float(np.ptp(box, axis=0).max())


def _gaps(boxes: NDArray, box: NDArray) -> NDArray:
    return np.maximum(boxes[..., 0, :] - box[1], box[0] - boxes[..., 1, :]).max(axis=-1)


def _picture(sheet: Sheet, box: NDArray) -> bytes:
    """With the writing in it or at it, such as that in a table or over an underline."""
    (shown,) = np.nonzero(_gaps(sheet.boxes, box) < INK_SPAN / 2)
    whole = np.array((sheet.boxes[shown, 0].min(axis=0), sheet.boxes[shown, 1].max(axis=0)))
    strokes = (stroke for index in shown.tolist() for stroke in sheet.strokes[index])
    return as_png(drawn(strokes, whole, _MOST_PIXELS))
