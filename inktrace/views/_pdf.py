"""Pages of line drawings, over text that cannot be seen. Millimetres from the top left corner."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from io import BytesIO

import numpy as np
from numpy.typing import ArrayLike
from pydyf import PDF, Array, Dictionary, Stream, String

from inktrace import __version__
from inktrace.views._pdf_font import WIDTH, BlankFonts

_POINTS_PER_MM = 72 / 25.4
_ROUNDING = 0.5
"""The share of a side that the curve at each of its ends takes."""
_CORNER = 0.6
"""The cosine of a turn. A sharper one is a true corner, and is kept. Lower rounds more."""
_INVISIBLE = 3
_HELVETICA = {"Type": "/Font", "Subtype": "/Type1", "BaseFont": "/Helvetica"}


@dataclass
class Page:
    """Draw on it, and then give it to `document`. A colour is ``#rrggbb``."""

    size: tuple[float, float]
    fonts: BlankFonts = field(default_factory=BlankFonts)
    marks: Stream = field(default_factory=lambda: Stream(compress=True))

    def __post_init__(self) -> None:
        self.marks.set_matrix(
            _POINTS_PER_MM, 0, 0, -_POINTS_PER_MM, 0, self.size[1] * _POINTS_PER_MM
        )
        self.marks.set_line_cap(1)
        self.marks.set_line_join(1)

    def line(self, points: ArrayLike, width: float, colour: str, dash: float = 0.0) -> None:
        """Straight lines through the points."""
        first, *rest = np.asarray(points, float).round(2).tolist()
        self._begin(first, width, colour, dash)
        for point in rest or [first]:
            self.marks.line_to(*point)
        self.marks.stroke()

    def curve(self, points: ArrayLike, width: float, colour: str) -> None:
        """A line whose gentle bends are rounded off, as a pen would draw it."""
        path = np.asarray(points, float)
        self._begin(_rounded(path[0]), width, colour)
        for before, point, after in zip(path, path[1:], path[2:], strict=False):
            back, ahead = before - point, after - point
            if -back @ ahead <= _CORNER * np.hypot(*back) * np.hypot(*ahead):
                self.marks.line_to(*_rounded(point))
                continue
            start, end = point + _ROUNDING * back, point + _ROUNDING * ahead
            self.marks.line_to(*_rounded(start))
            self.marks.curve_to(*_rounded([(start + 2 * point) / 3, (end + 2 * point) / 3, end]))
        self.marks.line_to(*_rounded(path[-1]))
        self.marks.stroke()

    def small_print(self, text: str, corner: tuple[float, float], size: float, colour: str) -> None:
        """ASCII in Helvetica, which every reader of PDF has, from the left end of its baseline."""
        self.marks.begin_text()
        self.marks.set_color_rgb(*_rgb(colour))
        self.marks.set_text_rendering(0)
        self.marks.set_font_size("F", size)
        self.marks.set_text_matrix(1, 0, 0, -1, *_rounded(corner))
        self.marks.show_text(String(text))
        self.marks.end_text()

    def hidden_text(
        self, text: str, edges: Sequence[float], middle: float, size: float, is_column: bool
    ) -> None:
        """A row or a column to search and copy, each letter between two of the `edges`."""
        self.marks.begin_text()
        self.marks.set_text_rendering(_INVISIBLE)
        for letter, start, stop in zip(text, edges, edges[1:], strict=False):
            font, code = self.fonts.code(letter)
            self.marks.set_font_size(font, 1)
            wide = (stop - start) / WIDTH
            row = wide, 0, 0, -size, start, middle + 0.3 * size
            column = 0, wide, size, 0, middle - 0.3 * size, start
            self.marks.set_text_matrix(*map(float, column if is_column else row))
            self.marks.show_text(f"<{code:02x}>")
        self.marks.end_text()

    def _begin(self, start: Sequence[float], width: float, colour: str, dash: float = 0.0) -> None:
        self.marks.set_color_rgb(*_rgb(colour), stroke=True)
        self.marks.set_line_width(round(float(width), 3))
        self.marks.set_dash([round(float(dash), 3)] * bool(dash), round(float(dash) / 2, 3))
        self.marks.move_to(*start)


def document(title: str, pages: Iterable[Page], *, true_size: bool = False) -> bytes:
    """The file. With `true_size`, it asks the print dialogue not to shrink the pages."""
    pdf = PDF()
    pdf.info.update(Title=String(title), Producer=String(f"inktrace {__version__}"))
    if true_size:
        pdf.catalog["ViewerPreferences"] = Dictionary({"PrintScaling": "/None"})
    for page in pages:
        pdf.add_object(page.marks)
        fonts = Dictionary({"F": Dictionary(_HELVETICA), **page.fonts.add_to(pdf)})
        box = Array([0, 0, *_rounded(np.multiply(page.size, _POINTS_PER_MM))])
        entries = {"Type": "/Page", "Parent": pdf.pages.reference, "MediaBox": box}
        entries |= {"Contents": page.marks.reference, "Resources": Dictionary({"Font": fonts})}
        pdf.add_page(Dictionary(entries))
    pdf.write(file := BytesIO())
    return file.getvalue()


def _rounded(values: ArrayLike) -> list[float]:
    return np.asarray(values, float).round(2).ravel().tolist()


def _rgb(colour: str) -> list[float]:
    return [round(level / 255, 3) for level in bytes.fromhex(colour[1:])]
