"""As much of PDF as a line drawing needs. Lengths are millimetres from the top left corner."""

import zlib
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from inktrace import __version__
from inktrace.views._svg_parts import numbers

_POINTS_PER_MM = 72 / 25.4
_ROUNDING = 0.5
"""The share of a side that the curve at each of its ends takes."""
_CORNER = 0.6
"""The cosine of a turn. A sharper one is a true corner, and is kept. Lower rounds more."""


def line(points: ArrayLike, width: float, colour: str, dash: float = 0.0) -> str:
    """Straight lines through the points. A colour is ``#rrggbb``."""
    first, *rest = (numbers(point, 2) for point in np.asarray(points))
    return _stroked(f"{first} m {' '.join(f'{each} l' for each in rest)}", width, colour, dash)


def curve(points: ArrayLike, width: float, colour: str) -> str:
    """A line whose gentle bends are rounded off, as a pen would draw it."""
    path = np.asarray(points)
    steps = [f"{numbers(path[0], 2)} m"]
    for before, point, after in zip(path, path[1:], path[2:], strict=False):
        back, ahead = before - point, after - point
        lengths = np.hypot(*back), np.hypot(*ahead)
        if -back @ ahead <= _CORNER * lengths[0] * lengths[1]:
            steps.append(f"{numbers(point, 2)} l")
            continue
        start, end = point + _ROUNDING * back, point + _ROUNDING * ahead
        controls = (*(start + 2 * point) / 3, *(end + 2 * point) / 3, *end)
        steps.append(f"{numbers(start, 2)} l {numbers(controls, 2)} c")
    return _stroked(" ".join([*steps, f"{numbers(path[-1], 2)} l"]), width, colour)


def small_print(text: str, corner: tuple[float, float], size: float, colour: str) -> str:
    """ASCII in Helvetica, which every reader of PDF has, from the left end of its baseline."""
    matrix = numbers((1, 0, 0, -1, *corner), 2)
    return f"BT {_rgb(colour)} rg /F {size:g} Tf {matrix} Tm <{text.encode('ascii').hex()}> Tj ET"


def document(title: str, size: tuple[float, float], pages: Sequence[Iterable[str]]) -> bytes:
    """A file of pages of that width and height, each a list of what the functions above give."""
    width, height = (side * _POINTS_PER_MM for side in size)
    setup = f"{numbers((_POINTS_PER_MM, 0, 0, -_POINTS_PER_MM, 0, height), 6)} cm 1 J 1 j"
    kids = " ".join(f"{4 + 2 * index} 0 R" for index in range(len(pages)))
    font = "<</Type/Font/Subtype/Type1/BaseFont/Helvetica/Encoding/WinAnsiEncoding>>"
    objects = [
        # Asks the print dialogue not to shrink the squares.
        b"<</Type/Catalog/Pages 2 0 R/ViewerPreferences<</PrintScaling/None>>>>",
        f"<</Type/Pages/Count {len(pages)}/Kids[{kids}]>>".encode(),
        f"<</Title<feff{title.encode('utf-16-be').hex()}>"
        f"/Producer(inktrace {__version__})>>".encode(),
    ]
    for marks in pages:
        packed = zlib.compress("\n".join([setup, *marks]).encode())
        objects += [
            f"<</Type/Page/Parent 2 0 R/MediaBox[0 0 {width:.2f} {height:.2f}]"
            f"/Resources<</Font<</F{font}>>>>/Contents {len(objects) + 2} 0 R>>".encode(),
            b"<</Filter/FlateDecode/Length %d>>\nstream\n%b\nendstream" % (len(packed), packed),
        ]
    file = bytearray(b"%PDF-1.6\n%\xe2\xe3\xcf\xd3\n")
    table = b"xref\n0 %d\n0000000000 65535 f \n" % (len(objects) + 1)
    for number, body in enumerate(objects, 1):
        table += b"%010d 00000 n \n" % len(file)
        file += b"%d 0 obj\n%b\nendobj\n" % (number, body)
    trailer = b"trailer\n<</Size %d/Root 1 0 R/Info 3 0 R>>\n" % (len(objects) + 1)
    return bytes(file) + table + trailer + b"startxref\n%d\n%%%%EOF\n" % len(file)


def _stroked(path: str, width: float, colour: str, dash: float = 0.0) -> str:
    pattern = f"[{dash:.3f}] {dash / 2:.3f} d" if dash else "[] 0 d"
    return f"{_rgb(colour)} RG {width:.3f} w {pattern} {path} S"


def _rgb(colour: str) -> str:
    return numbers((level / 255 for level in bytes.fromhex(colour[1:])), 3)
