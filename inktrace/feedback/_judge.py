"""From an alignment to faults, and from a character to its verdict."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from inktrace._choices import Lang
from inktrace.feedback._align import Alignment, Link, align
from inktrace.feedback._distance import distances, lengths
from inktrace.feedback._evidence import SURE, believed, certainty_of, shows_shape
from inktrace.feedback._letters import is_punctuation, letters_of
from inktrace.feedback._order import order_mistakes
from inktrace.feedback._rivals import Rival, find_rival, is_other_letterform
from inktrace.feedback._types import Fault, Feedback, name_strokes, unseen
from inktrace.ink import Character, Stroke
from inktrace.recognition import other_standards, standard_forms

MIN_DIRECTED_LENGTH = 0.04
"""In character sizes. A shorter stroke is a dab with no direction. Higher is lenient."""
MIN_BACKWARDS_GAIN = 0.05
"""How much better a stroke must fit backwards to be called so. Higher is lenient."""
_MOST_STROKES = 60  # of ink that may be some other character

_Try = tuple[Feedback, Alignment | None]
"""The verdict by one standard form, and the links to it unless the ink is quite unlike it."""


def check_character(
    character: Character, expected: str | None = None, *, lang: Lang = "all", guessed: bool = False
) -> Feedback:
    """Hold a character against the standard form of `expected`, or else of its own `char`.

    Where `lang` has several standards, the one that finds the fewest faults counts. If what was
    meant is only `guessed` from the ink, the ink is never said to be some other character.
    """
    char = expected or character.char
    if not char:
        return Feedback(None, unchecked="the character could not be read")
    letter = "".join(letters_of(char))  # a file's label is typed text too
    forms = standard_forms(letter, lang)
    if not forms or is_punctuation(letter):
        return Feedback(char, unchecked=f"there is no standard stroke order for {char}")
    strokes, certainty = character.upright(), character.certainty
    tries = [_try(strokes, certainty, char, form.strokes) for form in forms]
    best = min(tries, key=lambda each: (*_blame(each), each[0].misfit))
    for form in other_standards(letter, lang):
        if not best[0].is_right:
            best = min(best, _try(strokes, certainty, char, form.strokes), key=_blame)
    verdict, alignment = best
    if len(strokes) > _MOST_STROKES or not shows_shape(certainty):
        return verdict
    if alignment is None and is_other_letterform(strokes, letter):
        return replace(verdict, faults=(), unchecked=f"this form of {char} has no standard order")
    rival = None if guessed else find_rival(strokes, letter, alignment, lang)
    return _beside(rival, verdict, character) if rival else verdict


def _blame(attempt: _Try) -> tuple[bool, int, int]:
    """What is unsure counts too, or a form that fits worse could turn a fault into a doubt."""
    verdict, alignment = attempt
    doubts = len(verdict.unsure) or bool(verdict.unchecked)
    return alignment is None, len(verdict.faults) + doubts, len(verdict.faults)


def _try(
    strokes: Sequence[Stroke], certainty: Sequence[float], char: str, standard: tuple[Stroke, ...]
) -> _Try:
    # Far too many strokes need no search to be told from the standard.
    alignment = align(strokes, standard) if len(strokes) <= 2 * len(standard) + 10 else None
    if alignment and alignment.is_close:
        return _judge(alignment, strokes, certainty, char, standard), alignment
    if not shows_shape(certainty):
        return Feedback(char, standard=standard, unchecked="it could not be seen well enough"), None
    faults = _all_wrong(len(standard), len(strokes), f"this does not look like {char}")
    return Feedback(char, faults, standard), None


def _all_wrong(standard: int, written: int, message: str) -> tuple[Fault, ...]:
    missing = (Fault("missing", n + 1, message) for n in range(standard))
    return *missing, *(Fault("extra", n + 1, message, (n,)) for n in range(written))


def _beside(rival: Rival, verdict: Feedback, character: Character) -> Feedback:
    """The verdict, now that the ink is known to be more like another character."""
    is_sure = min(character.certainty, default=1.0) >= SURE
    if rival.is_slip:
        is_named = rival.is_clear and verdict.faults
        return replace(verdict, instead=rival.char) if is_named else verdict
    if rival.is_clear and (is_sure or verdict.is_other_character):
        message = f"another character: {rival.char}"
        faults = _all_wrong(len(verdict.standard), len(character.strokes), message)
        return Feedback(verdict.char, faults, verdict.standard, instead=rival.char)
    if verdict.faults and not rival.is_clear:
        return verdict
    doubt = f"it could be {verdict.char} or {rival.char}"
    return replace(verdict, faults=(), unchecked=doubt)


def _judge(
    alignment: Alignment,
    strokes: Sequence[Stroke],
    certainty: Sequence[float],
    char: str,
    standard: tuple[Stroke, ...],
) -> Feedback:
    links = believed(alignment, strokes, certainty)
    sure = [link for link in links if certainty_of(link, certainty) >= SURE]
    # A kind of fault must show in the sure strokes. Then more of it is no surprise in the others.
    if any(_order_faults(links)) and not any(_order_faults(sure)):
        links = sure
    backwards = [link for link in links if any(_direction_faults(link, alignment))]
    if not any(link in sure for link in backwards):
        links = [link for link in links if link not in backwards]
    faults = [*_order_faults(links)]
    for link in links:
        faults += [*_count_faults(link), *_direction_faults(link, alignment)]
    faults.sort(key=lambda fault: (fault.kind == "extra", fault.stroke))
    passed_over = [link.standard for link in alignment.links if link not in links]
    unsure = tuple(sorted(index + 1 for run in passed_over for index in _indices(run)))
    doubt = unseen(unsure) if passed_over and not faults else None
    return Feedback(char, tuple(faults), standard, doubt, unsure, alignment.misfit)


def _indices(run: Sequence[tuple[int, bool]]) -> tuple[int, ...]:
    return tuple(sorted(index for index, _ in run))


def _count_faults(link: Link) -> Iterator[Fault]:
    written = _indices(link.written)
    numbers = [index + 1 for index in _indices(link.standard)]
    if not written:
        yield Fault("missing", numbers[0], f"stroke {numbers[0]} is missing")
    elif not numbers:
        message = f"the {_ordinal(written[0] + 1)} stroke written is extra"
        yield Fault("extra", written[0] + 1, message, written)
    elif len(numbers) > 1:
        message = f"{name_strokes(numbers)} were joined: lift the pen between them"
        yield from (Fault("joined", number, message, written) for number in numbers)
    elif len(written) > 1:
        message = f"stroke {numbers[0]} was split in {len(written)}: keep the pen down"
        yield Fault("split", numbers[0], message, written)


def _direction_faults(link: Link, alignment: Alignment) -> Iterator[Fault]:
    # Where the parts of a joined or split stroke disagree, that fault says enough.
    ways = {ink != model for _, ink in link.written for _, model in link.standard}
    if ways != {True}:
        return
    written, standard = _indices(link.written), _indices(link.standard)
    if len(written) == len(standard) == 1:
        ink, model = alignment.written[[*written]], alignment.standard[[*standard]]
        forwards, backwards = distances(ink, model)[:, 0, 0]
        if lengths(ink)[0] < MIN_DIRECTED_LENGTH or forwards - backwards < MIN_BACKWARDS_GAIN:
            return
    for index in standard:
        message = f"stroke {index + 1} was drawn backwards{_way(alignment.standard[index])}"
        yield Fault("direction", index + 1, message, written)


def _order_faults(links: Sequence[Link]) -> Iterator[Fault]:
    written_as: dict[int, tuple[int, ...]] = {}
    for link in sorted(links, key=lambda link: _indices(link.written)):
        if link.written and link.standard:  # joined strokes take the turn of the first of them
            written_as[_indices(link.standard)[0] + 1] = _indices(link.written)
    for numbers, message in order_mistakes(list(written_as)):
        yield from (Fault("order", number, message, written_as[number]) for number in numbers)


def _way(path: np.ndarray) -> str:
    """Which way the stroke should go, if it has one plain direction."""
    travel = path[-1] - path[0]
    if abs(travel) < 0.5 * lengths(path):
        return ""
    across = ("left", "right") if travel.real > 0 else ("right", "left")
    down = ("top", "bottom") if travel.imag > 0 else ("bottom", "top")
    if abs(travel.imag) < 0.4 * abs(travel.real):
        return f": it should run from {across[0]} to {across[1]}"
    if abs(travel.real) < 0.4 * abs(travel.imag):
        return f": it should run from {down[0]} to {down[1]}"
    return f": it should start at the {down[0]} {across[0]}"


def _ordinal(number: int) -> str:
    endings = {} if number % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}
    return f"{number}{endings.get(number % 10, 'th')}"
