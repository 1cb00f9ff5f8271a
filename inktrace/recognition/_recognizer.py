"""`Recognizer`: the public way from strokes to candidates."""

from collections.abc import Sequence
from functools import cache
from numbers import Integral
from os import PathLike
from pathlib import Path
from typing import get_args

from numpy.typing import ArrayLike

from inktrace._choices import EngineName, Lang
from inktrace._errors import InktraceError
from inktrace.ink import Candidate, Stroke, as_strokes
from inktrace.recognition import published
from inktrace.recognition._coarse import first_stage
from inktrace.recognition._default import DefaultEngine
from inktrace.recognition._engine import Engine
from inktrace.recognition._profile import load_profile
from inktrace.recognition._shapes import ShapeReader


class Recognizer:
    """Reads one character at a time from its strokes. Threads may share one.

    `lang` is "zh" for simplified and traditional hanzi, "ja" for kanji and kana, "en" for printed
    Latin letters, or "all". Each includes digits and punctuation.
    `engine` names the method. `profile` is a file of your own samples, made by ``inktrace learn``.
    """

    def __init__(
        self,
        *,
        lang: Lang = "all",
        engine: EngineName = "default",
        profile: str | PathLike[str] | None = None,
    ) -> None:
        _check_choice("lang", lang, get_args(Lang))
        _check_choice("engine", engine, get_args(EngineName))
        if profile is not None and engine != "default":
            raise InktraceError(f"{profile}: only the default engine uses a profile, not {engine}")
        samples = () if profile is None else load_profile(Path(profile))
        self.is_default = engine == "default"
        """Whether `recognize` uses the default engine, as `assess` and `shapes` always do."""
        self.shapes = ShapeReader(lang, samples)
        """For weighing many groups of a line's strokes against each other."""
        self._default = DefaultEngine(lang, samples)
        self._engine = self._default if engine == "default" else _published(engine, lang)

    def recognize(self, strokes: Sequence[ArrayLike], top: int = 5) -> list[Candidate]:
        """At most `top` candidates for one upright character, best first.

        Each stroke is a list or array of points, ``[x, y]`` or ``[x, y, seconds]``, with y down and
        in any scale. Ink that cannot be used raises `InktraceError`.
        """
        check_top(top)
        return self._engine.rank([stroke[:, :2] for stroke in as_strokes(strokes)], top)

    def assess(self, strokes: Sequence[Stroke], top: int = 1) -> tuple[list[Candidate], float]:
        """For weighing guesses at what a character is made of: see `DefaultEngine.assess`."""
        return self._default.assess(strokes, top)


def check_top(top: object) -> None:
    """Refuse a number of candidates that is no use."""
    if not isinstance(top, Integral) or top < 1:
        raise InktraceError(f"top must be a whole number from 1 up, not {top!r}")


@cache
def _published(name: EngineName, lang: Lang) -> Engine:
    first = first_stage(lang)
    return published.build(name, first.templates, first.shortlist)


def _check_choice(name: str, given: object, choices: tuple[str, ...]) -> None:
    if given not in choices:
        raise InktraceError(f"{name} must be one of {', '.join(choices)}, not {given!r}")
