"""What makes labels that can be read prove less than they seem to."""

import unicodedata
from collections import Counter
from collections.abc import Iterator

import numpy as np

from inktrace.evaluation._labels import Labels

_SHOWN = 8  # letters in a message


def doubts_about(labels: Labels) -> Iterator[str]:
    """A line for each, to follow the name of the video."""
    strokes = {
        f"character {place}, stroke {number}": stroke
        for place, character in enumerate(labels.characters, 1)
        for number, stroke in enumerate(character.strokes, 1)
    }
    if labels.is_own_output:
        yield (
            "its labels are read's own output, with nothing corrected, so its figures show only "
            "that inktrace agrees with itself"
        )
    if labels.unconfirmed:
        yield (
            f"{labels.unconfirmed} of its {len(strokes)} labelled strokes are still the tracer's "
            "own; confirm them in `inktrace label`"
        )
    if strokes and labels.count not in (None, len(strokes)):
        yield f'its labels have a "count" of {labels.count}, but {len(strokes)} strokes'
    yield from _about_the_text(labels)
    untimed = [name for name, stroke in strokes.items() if stroke.shape[1] < 3]
    if 0 < len(untimed) < len(strokes):
        yield f"in its labels, {untimed[0]} has no times, so no timing is scored"
    falling = [name for name, e in strokes.items() if (np.diff(e[:, 2:], axis=0) < 0).any()]
    if falling:
        yield f"in its labels, time runs backwards in {falling[0]}"


def _about_the_text(labels: Labels) -> Iterator[str]:
    """Order is not compared, since the text follows the page."""
    spelled = "".join(each.char or "" for each in labels.characters if each.is_text)
    stated, named = (
        Counter("".join(unicodedata.normalize("NFKC", each).split()))
        for each in (labels.text, spelled)
    )
    if spare := "".join((named - stated).elements())[:_SHOWN]:
        yield f'its labels have strokes for {spare}, which their "text" lacks'
    elif named and (lacking := "".join((stated - named).elements())[:_SHOWN]):
        yield f'its labels have no strokes for {lacking}, which their "text" holds'
