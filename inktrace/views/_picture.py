"""Sheets as PNG: what the camera saw of them without the hand, or else their strokes."""

from collections.abc import Iterable, Sequence
from io import BytesIO
from math import ceil, sqrt

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw

from inktrace.ink import Character, Reading, Snapshot, Stroke, bounds, extent, on_sheet
from inktrace.views._layout import INK_SPAN, thin
from inktrace.views._sheets import Sheet, sheets_of

_CHARACTER, _LONE = 72, 320  # pixels for each, and for the longer side of a sheet at least
_MARGIN, _PEN = 0.4, 0.05  # of a character
_MOST_PIXELS = 16e6  # in one file; larger sheets are drawn smaller
_FINER = 2  # times as large are strokes drawn at first, for smooth edges
_PAPER, _INK, _DESK, _BETWEEN = 255, 28, 200, 12
_STACKED = 4  # sheets, below each other, for each that lies beside


def format_png(readings: Sequence[Reading]) -> bytes:
    """All the sheets in one picture, from the top."""
    sheets = [sheet for reading in readings for sheet in sheets_of(reading)]
    most = _MOST_PIXELS / max(len(sheets), 1)
    pictures = [
        _photographed(each, each.picture, most)
        if each.picture
        else drawn(_all(each), each.box, most)
        for each in sheets
    ] or [Image.new("L", (_LONE, _LONE), _PAPER)]
    columns = ceil(sqrt(len(pictures) / _STACKED))
    rows = [pictures[at : at + columns] for at in range(0, len(pictures), columns)]
    heights = [max(each.height for each in row) + _BETWEEN for row in rows]
    width = max(each.width for each in pictures) + _BETWEEN
    whole = Image.new("L", (columns * width - _BETWEEN, sum(heights) - _BETWEEN), _DESK)
    for top, row in zip(np.cumsum([0, *heights]).tolist(), rows, strict=False):
        for column, picture in enumerate(row):
            whole.paste(
                _PAPER, (column * width, top, (column + 1) * width - _BETWEEN, top + picture.height)
            )
            whole.paste(picture, (column * width, top))
    return as_png(whole)


def as_png(picture: Image.Image) -> bytes:
    """The file."""
    picture.save(file := BytesIO(), "PNG")
    return file.getvalue()


def drawn(strokes: Iterable[Stroke], box: NDArray, most: float = _MOST_PIXELS) -> Image.Image:
    """Strokes of a `Sheet`, as far as they lie in a box, with at `most` so many pixels."""
    corner, scale, size = _view(box, INK_SPAN, most)
    picture = Image.new("L", (_FINER * size[0], _FINER * size[1]), _PAPER)
    canvas, pen = ImageDraw.Draw(picture), max(round(_PEN * INK_SPAN * scale * _FINER), 1)
    for stroke in strokes:
        points = (thin(stroke)[:, :2] - corner) * scale * _FINER
        canvas.line(points.ravel().tolist(), _INK, pen, joint="curve")
        for end in points[[0, -1]]:
            canvas.ellipse([*(end - (pen - 1) / 2), *(end + (pen - 1) / 2)], _INK)
    return picture.reduce(_FINER)


def _all(sheet: Sheet) -> list[Stroke]:
    return [stroke for each in sheet.strokes for stroke in each]


def _view(box: NDArray, character: float, most: float) -> tuple[NDArray, float, tuple[int, int]]:
    """The top-left corner of a picture of this box, its scale, and its size in pixels."""
    sides = box[1] - box[0] + 2 * _MARGIN * character
    scale = min(max(_CHARACTER / character, _LONE / sides.max()), sqrt(most / sides.prod()))
    width, height = np.ceil(sides * scale).astype(int).tolist()
    return box[0] - _MARGIN * character, float(scale), (width, height)


def _photographed(sheet: Sheet, picture: Snapshot, most: float) -> Image.Image:
    """Turned as the strokes are, and cut to them."""
    left, top, width, height = picture.box
    corners = np.array([(left, top), (left + width, top), (left, top + height)])
    (frame,), *placed = on_sheet([Character((corners,), kind="drawing"), *sheet.characters])
    character = float(np.median([extent(each) for each in placed])) or 1.0
    corner, scale, size = _view(
        np.array(bounds(s for each in placed for s in each)), character, most
    )
    photo = Image.open(BytesIO(picture.jpeg))
    to_photo = np.diag(photo.size) @ np.linalg.inv((frame[1:] - frame[0]).T)
    matrix = np.column_stack((to_photo / scale, to_photo @ (corner - frame[0])))
    affine, smooth = Image.Transform.AFFINE, Image.Resampling.BICUBIC
    return photo.transform(size, affine, matrix.ravel().tolist(), smooth, fillcolor=_PAPER)
