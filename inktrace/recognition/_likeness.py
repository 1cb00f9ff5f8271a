"""How like given characters some ink is, by its shape alone.

Reading favours the commoner of two like characters. A check of what a learner wrote must not.
"""

from collections.abc import Sequence

from inktrace._choices import Lang
from inktrace.ink import Stroke
from inktrace.recognition import _evidence
from inktrace.recognition._coarse import best_of, embed, first_stage
from inktrace.recognition._fine import fit, outline, rough_walk
from inktrace.recognition._forms import Form, forms_of
from inktrace.recognition._network import SHARPNESS
from inktrace.recognition._path import flatten
from inktrace.recognition._templates import other_standards

NEAREST = 6
"""More is slower and more thorough."""


class Likeness:
    """Of one upright character's ink."""

    def __init__(self, strokes: Sequence[Stroke], lang: Lang) -> None:
        points, first_point = flatten(strokes)
        self._ink, self._vector = outline(points, first_point), embed(points, first_point)
        self._lang = lang

    def nearest(self) -> list[str]:
        """The characters of the language that the network finds most like the ink."""
        first = first_stage(self._lang)
        # The shape counts twice, so that being common only parts those that it cannot.
        scores = first.scores(self._vector) + first.cosines(SHARPNESS * self._vector)[0]
        return [first.chars[index] for index in best_of(scores, NEAREST)]

    def odds(self, char: str) -> float:
        """The log odds, up to a constant, of the best form of a character that has a standard."""
        prototype = first_stage("all").prototype(char)
        cosine = 0.0 if prototype is None else float(prototype @ self._vector)
        forms = [Form(char, each.path, 0.0, each.standard) for each in forms_of(char, self._lang)]
        for each in other_standards(char, self._lang):
            forms.append(Form(char, outline(*flatten(each.strokes)), 0.0, standard=True))
        fits = (fit(self._ink, each.path, rough_walk(self._ink, each.path)) for each in forms)
        return max(
            _evidence.odds(form, cosine, each) for form, each in zip(forms, fits, strict=True)
        )
