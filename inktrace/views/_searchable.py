"""The PDF of readings: a page for each sheet, with the ink over text that can be searched."""

from collections.abc import Sequence

import numpy as np

from inktrace.ink import Reading
from inktrace.views._layout import INK_SPAN, thin
from inktrace.views._pdf import Page, document
from inktrace.views._sheets import Sheet, sheets_of

# Millimetres.
_A4, _MARGIN = np.array([210.0, 297.0]), 18.0
_SMALLEST, _LARGEST = 3.0, 16.0  # of a character; for smaller ones the paper grows
_PEN = 0.05  # of a character
_INK = "#1c1e24"
_TITLE = 80  # letters


def format_pdf(readings: Sequence[Reading]) -> bytes:
    """With no ink at all, one blank page."""
    pages = [_page(sheet) for reading in readings for sheet in sheets_of(reading)]
    first = next((line for each in readings for line in each.text.splitlines()), "")
    return document(first[:_TITLE], pages or [Page((_A4[0], _A4[1]))])


def _page(sheet: Sheet) -> Page:
    low, high = sheet.box
    sides = np.maximum(high - low, INK_SPAN) / INK_SPAN
    fits = [min(((each - 2 * _MARGIN) / sides).min(), _LARGEST) for each in (_A4, _A4[::-1])]
    is_wide = fits[0] < 2 * _SMALLEST and fits[1] > fits[0]
    size = max(fits[int(is_wide)], _SMALLEST)
    width, height = np.maximum(_A4[::-1] if is_wide else _A4, sides * size + 2 * _MARGIN)
    page, scale = Page((float(width), float(height))), size / INK_SPAN
    corner = np.full(2, _MARGIN) - low * scale
    if sheet.lines and sheet.is_column(max(sheet.lines, key=len)):
        corner[0] = width - _MARGIN - high[0] * scale  # columns begin at the right
    for line in sheet.lines:
        along = int(sheet.is_column(line))
        boxes = sheet.boxes[line] * scale + corner
        text, edges = _letters(sheet, line, boxes[:, :, along], size)
        page.hidden_text(
            text, edges, float(np.median(boxes[:, :, 1 - along].mean(axis=1))), size, bool(along)
        )
    for strokes in sheet.strokes:
        for stroke in strokes:
            page.line(thin(stroke)[:, :2] * scale + corner, _PEN * size, _INK)
    return page


def _letters(
    sheet: Sheet, line: Sequence[int], spans: np.ndarray, size: float
) -> tuple[str, list[float]]:
    """A line's letters and their edges. They abut, or a search would find spaces between them."""
    words = sheet.words(line)
    start = spans.min()
    stop = max(spans.max(), start + size / 2)
    bounds = np.array([start, *(spans[:-1, 1] + spans[1:, 0]) / 2, stop])
    if np.diff(bounds).min() < size / 4:  # as where a word was inserted
        bounds = np.linspace(start, stop, len(line) + 1)
    edges = []
    for word, left, right in zip(words, bounds, bounds[1:], strict=False):
        if word.startswith(" "):  # a wide space would be taken for the end of the line
            edges.append(left)
            left, word = left + size / 5, word[1:]
        edges += np.linspace(left, right, len(word), endpoint=False).tolist()
    return "".join(words), [*edges, stop]
