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


@pytest.fixture(scope="session")
def joined():
    """The strokes of words whose letters run into each other. Dots and bars come after each."""

    def joined(text, left=0.0):
        strokes = []
        for word in text.split():
            line, late = [], []
            for letter in word:
                form = [resample(stroke, 14) for stroke in standard_forms(letter)[0].strokes]
                low, high = bounds(form)
                form = [100 * stroke + (left - 100 * low[0], 0) for stroke in form]
                body = 1 if letter in "it" else len(form)
                pen = np.vstack(form[:body])
                # The pen comes and goes at the foot, and goes back over the letter to get there.
                come, go = ((pen @ (side, 1.5)).argmax() for side in (-1, 1))
                line, late = [*line, pen[come::-1], pen, pen[go:][::-1]], late + form[body:]
                left += 100 * (high[0] - low[0]) + 14
            strokes += [np.vstack(line), *late]
            left += 45
        return [stroke + np.outer(80 - stroke[:, 1], (0.2, 0)) for stroke in strokes]

    return joined
