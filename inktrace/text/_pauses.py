"""Pauses that the video cannot call: did the pen rest at a corner, or lift and land on the spot?

Both leave the same ink and much the same pictures. The writer gets the benefit of the doubt: a
stroke is cut at a pause only where the character read has one stroke end and the next begin. Order
and direction are never touched.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from inktrace.ink import Character, Stroke, arc_lengths
from inktrace.recognition import standard_forms

_SAME_SPOT = 0.2  # of the cell, from one standard stroke's end to the next one's start
_SAME_SHARE = 0.2  # of the written stroke's length, between the pause and the standard's lift


def cut_at_pauses(character: Character, pauses: Sequence[Sequence[int]]) -> Character:
    """The character itself, or with more strokes. `pauses` holds point indices for each stroke."""
    matches = character.candidates[0].matches if character.candidates else ()
    if not matches or not any(pauses):
        return character
    count = max((index + 1 for each in matches for index in each), default=0)
    forms = [form.strokes for form in standard_forms(character.candidates[0].char)]
    forms = [form for form in forms if len(form) == count]
    strokes, certainty = [], []
    for stroke, sure, paused, matched in zip(
        character.strokes, character.certainty, pauses, matches, strict=True
    ):
        along = arc_lengths(stroke)
        lifts = [share for form in forms for share in _lifts_on_the_spot(form, matched)]
        cuts = [
            pause
            for pause in paused
            if any(
                abs(along[pause] - share * along[-1]) < _SAME_SHARE * along[-1] for share in lifts
            )
        ][: max(len(matched) - 1, 0)]
        strokes += np.split(stroke, cuts)
        certainty += [sure] * (len(cuts) + 1)
    if len(strokes) == len(character.strokes):
        return character
    return replace(character, strokes=tuple(strokes), certainty=tuple(certainty))


def _lifts_on_the_spot(form: Sequence[Stroke], matched: Sequence[int]) -> list[float]:
    """Where along these standard strokes, as a share of them all, one ends on the next's start."""
    parts = [form[index] for index in matched]
    ends = np.cumsum([arc_lengths(part)[-1] for part in parts])
    return [
        float(end / ends[-1])
        for end, part, following in zip(ends, parts, parts[1:], strict=False)
        if np.hypot(*(following[0] - part[-1])) < _SAME_SPOT
    ]
