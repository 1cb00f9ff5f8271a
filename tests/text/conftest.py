import numpy as np
import pytest

from inktrace.ink import bounds, resample
from inktrace.recognition import standard_forms


@pytest.fixture(scope="session")
def written():
    """The strokes of a text in its standard forms, each character `gap` cells from the last.

    There are no times. `wander` is how far the line's middle strays, in cells.
    """

    def written(text, gap=0.2, column=False, wander=0.0):
        along, strokes = int(column), []
        for row, line in enumerate(text.split("\n")):
            edge = 0.0
            for place, char in enumerate(line):
                if char == " ":
                    edge += 0.45
                    continue
                form = [resample(stroke, 14) for stroke in standard_forms(char)[0].strokes]
                low, high = bounds(form)
                shift = np.full(2, 1.3 * row * (-1 if column else 1) + wander * np.sin(place / 2))
                shift[along] = edge - low[along]
                strokes += [100 * (stroke + shift) for stroke in form]
                edge += high[along] - low[along] + (gap / 2 if char.isascii() else gap)
        return strokes

    return written
