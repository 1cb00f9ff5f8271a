"""A sheet to print and write on. Lengths are millimetres from the top left corner of a page."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import ceil

import numpy as np

from inktrace._choices import PAPERS, Grid, Lang, PaperSize
from inktrace.ink import Stroke
from inktrace.recognition import standard_forms
from inktrace.views._pdf import Page, document

# What is written over must be pale enough for ink to show against it: see benchmarks/worksheet.py.
_PALE = "#f6c9c4"
_BORDER = "#dd8f86"
_GUIDE = "#efbcb6"
_DARK = "#26282e"
_EARLIER = "#9a9da5"
_NEWEST = "#cf3526"
_SMALL_PRINT = "#85888f"

_SIDE, _TOP, _BOTTOM = 15.0, 27.0, 17.0
_STEP = 9.0
"""The side of one picture of the stroke order."""
_UNDER_STEPS, _BETWEEN_BLOCKS = 0.8, 2.0
_FILL = {"ja": 0.9, "zh": 0.82}
"""The share of a square that a template's cell takes. Make Me a Hanzi leaves less margin."""
_PEN = 0.042
"""The width of a model's strokes, in squares."""
_DENSE = 9
"""With more strokes than this they get thinner, so as not to run together."""
_HEADINGS = {"zh": ("姓名", "日期"), "ja": ("なまえ", "ひづけ"), "en": ("Name", "Date")}
_STANDARDS = {"zh": "Chinese stroke order. ", "ja": "Japanese stroke order. "}
_CREDIT = (
    "Made by inktrace from KanjiVG (CC BY-SA 3.0) and Make Me a Hanzi (Arphic Public License)."
)


@dataclass(frozen=True)
class Block:
    """One character's place: its stroke order, and under that its rows of squares."""

    strokes: list[Stroke]
    """In the unit square; none if there is no model."""
    top: float
    squares_top: float
    rows: int


@dataclass(frozen=True)
class Worksheet:
    """Each letter gets its stroke order, a dark model, pale ones to write over and empty squares.

    A letter that has no model gets the squares alone.
    """

    letters: Sequence[str]
    lang: Lang = "all"
    paper: PaperSize = "a4"
    grid: Grid = "tian"
    square: float = 18.0

    def pdf(self) -> bytes:
        """The file to print."""
        pages = self.pages()
        drawn = [Page(PAPERS[self.paper]) for _ in pages]
        for number, (page, blocks) in enumerate(zip(drawn, pages, strict=True), 1):
            self._margins(page, number, len(pages))
            for block in blocks:
                self._block(page, block)
        return document("".join(self.letters), drawn, true_size=True)

    @cached_property
    def standard(self) -> Lang:
        """The language of the sheet. Left open, it is the one that has more of the letters."""
        if self.lang != "all":
            return self.lang
        if all(map(str.isascii, self.letters)):
            return "en"
        return "ja" if len(self._lacking("ja")) < len(self._lacking("zh")) else "zh"

    @property
    def unknown(self) -> list[str]:
        """The letters that have no model."""
        return [each for each in self.letters if not standard_forms(each)]

    @property
    def borrowed(self) -> str:
        """The letters whose model is from the other standard."""
        return self._lacking(self.standard)

    def _lacking(self, lang: Lang) -> str:
        forms = (form for each in self.letters for form in standard_forms(each, lang)[:1])
        return "".join(each.char for each in forms if each.source != lang and each.char > "~")

    @property
    def columns(self) -> int:
        """Squares in a row. In a block's first, half of them hold models."""
        return int((PAPERS[self.paper][0] - 2 * _SIDE) / self.square)

    @property
    def left(self) -> float:
        """Where the rows begin."""
        return (PAPERS[self.paper][0] - self.columns * self.square) / 2

    def pages(self) -> list[list[Block]]:
        """The blocks of each page. A few letters get as many rows as fill one page."""
        models = [_model(letter, self.standard) for letter in self.letters]
        heads = [
            ceil(len(strokes) / self._steps_in_a_row) * _STEP + _UNDER_STEPS for strokes in models
        ]
        bottom = PAPERS[self.paper][1] - _BOTTOM
        spare = bottom - _TOP - sum(heads) - _BETWEEN_BLOCKS * (len(heads) - 1)
        rows = max(1, int(spare / self.square / len(models)))
        pages: list[list[Block]] = [[]]
        top = _TOP
        for strokes, head in zip(models, heads, strict=True):
            height = head + rows * self.square
            if pages[-1] and round(top + height, 3) > bottom:
                pages.append([])
                top = _TOP
            pages[-1].append(Block(strokes, top, top + head, rows))
            top += height + _BETWEEN_BLOCKS
        return pages

    @property
    def _steps_in_a_row(self) -> int:
        return int(self.columns * self.square / _STEP)

    def _block(self, page: Page, block: Block) -> None:
        pen = _PEN * (_DENSE / max(len(block.strokes), _DENSE)) ** 0.4
        for step, newest in enumerate(block.strokes):
            row, column = divmod(step, self._steps_in_a_row)
            corner = np.array([self.left + column * _STEP, block.top + row * _STEP])
            _draw(page, block.strokes[:step], corner, _STEP, _EARLIER, pen)
            _draw(page, [newest], corner, _STEP, _NEWEST, pen)
            start = corner + _STEP * newest[0]  # a dot shows where the pen comes down
            page.line([start, start], 2.3 * pen * _STEP, _NEWEST)
        self._squares(page, block)
        models = [(column, 0) for column in range(ceil(self.columns / 2))]
        for place in models + [(0, row) for row in range(1, block.rows)]:
            corner = np.multiply(place, self.square) + np.array([self.left, block.squares_top])
            colour = _PALE if any(place) else _DARK
            _draw(page, block.strokes, corner, self.square, colour, pen)

    def _squares(self, page: Page, block: Block) -> None:
        def placed(*points: tuple[float, float]) -> np.ndarray:
            return np.multiply(points, self.square) + np.array([self.left, block.squares_top])

        guides = [((0, 0.5), (1, 0.5)), ((0.5, 0), (0.5, 1))]
        guides += [((0, 0), (1, 1)), ((1, 0), (0, 1))] * (self.grid == "mi")
        for row, column in np.ndindex(block.rows, self.columns):
            for guide in guides:
                ends = placed(*((x + column, y + row) for x, y in guide))
                page.line(ends, 0.15, _GUIDE, dash=np.hypot(*(ends[1] - ends[0])) / 24)
        for row in range(block.rows + 1):
            page.line(placed((0, row), (self.columns, row)), 0.28, _BORDER)
        for column in range(self.columns + 1):
            page.line(placed((column, 0), (column, block.rows)), 0.28, _BORDER)

    def _margins(self, page: Page, number: int, count: int) -> None:
        width, height = PAPERS[self.paper]
        right, baseline, size = width - self.left, _TOP - 6, 5.5
        blanks = (self.left, self.left + 75), (right - 55, right)
        for word, (start, end) in zip(_HEADINGS[self.standard], blanks, strict=True):
            pitch = size * (0.62 if word.isascii() else 0.95)
            for place, letter in enumerate(word):
                corner = np.array([start + (place + 0.5) * pitch - size / 2, baseline - size])
                _draw(page, _model(letter, self.standard), corner, size, _DARK)
            start += len(word) * pitch + 1.5
            page.line([(start, baseline), (end, baseline)], 0.2, _EARLIER)
        credit, foot = _STANDARDS.get(self.standard, "") + _CREDIT, height - _BOTTOM + 5
        page.small_print(credit, (self.left, foot), 2.1, _SMALL_PRINT)
        if count > 1:
            page.small_print(f"{number} / {count}", (right - 8, foot), 2.8, _SMALL_PRINT)


def _model(letter: str, lang: Lang) -> list[Stroke]:
    forms = standard_forms(letter, lang)[:1]
    return [(stroke - 0.5) * _FILL[form.source] + 0.5 for form in forms for stroke in form.strokes]


def _draw(
    page: Page,
    strokes: Sequence[Stroke],
    corner: Stroke,
    side: float,
    colour: str,
    pen: float = _PEN,
) -> None:
    for stroke in strokes:
        page.curve(corner + side * stroke, pen * side, colour)
