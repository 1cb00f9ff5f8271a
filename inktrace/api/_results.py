"""Saved readings, and which labelled video each is of."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import takewhile
from pathlib import PureWindowsPath

from inktrace._errors import Failure, InktraceError
from inktrace.batch import Outcome
from inktrace.ink import Candidate, Character, Reading, composed
from inktrace.ink.formats import load_document
from inktrace.paths import result_files

_NAMED = 3
"""Readings without labels, in the line that tells of them."""


def load_results(results: Sequence[str | Reading], warn: Callable[[str], None]) -> list[Outcome]:
    """Each with the text that its file states. A file that cannot be read raises."""
    found: list[Outcome] = [each for each in results if isinstance(each, Reading)]
    for file in result_files(results):
        document = load_document(file, warn, as_results=True)
        found += (*document.readings, *document.failures)
    return found


def match_results(
    videos: Sequence[str], results: Sequence[Outcome], remark: Callable[[str], None]
) -> list[Outcome]:
    """For each video, the result that has its stem. Among namesakes, the folders decide."""
    saved, namesakes = defaultdict(list), defaultdict(set)
    for result in results:
        saved[_stem(result.source)].append(result)
    for video in videos:
        namesakes[_stem(video)].add(video)
    if videos and not saved.keys() & namesakes.keys():
        raise InktraceError(
            'no result has the name of a labelled video as its "source"; '
            "save them with `read --json` or `read -o FILE.json`"
        )
    if spare := [each.source for stem in saved if stem not in namesakes for each in saved[stem]]:
        names = ", ".join([*spare[:_NAMED], *["…"] * (len(spare) > _NAMED)])
        remark(f"results passed over, since they have no labels: {len(spare)} ({names})")
    return [_result_of(each, saved[_stem(each)], namesakes[_stem(each)]) for each in videos]


def _result_of(video: str, results: Sequence[Outcome], namesakes: set[str]) -> Outcome:
    def failure(cause: str) -> Failure:
        return Failure(video, f"{video}: {cause}, so it counts as one in which nothing was found")

    def is_own(result: Outcome) -> bool:
        return _likeness(result, video) == max(_likeness(result, each) for each in namesakes)

    own = [each for each in results if is_own(each)]
    if not own:
        return failure("has no result")
    best = max(_likeness(each, video) for each in own)
    result, *others = (each for each in own if _likeness(each, video) == best)
    if others:
        return failure(f"has {len(others) + 1} results")
    if sum(_likeness(result, each) == best for each in namesakes) > 1:
        return failure(f"the result for {result.source} fits another video as well")
    if isinstance(result, Failure):
        return failure(
            f"its result is an error ({result.error.removeprefix(f'{result.source}: ')})"
        )
    characters = tuple(map(_label_first, result.characters))
    return replace(result, source=video, characters=characters, notes=())


def _label_first(character: Character) -> Character:
    """A correction outranks the recogniser's guesses, and another program may give none."""
    if not character.char:
        return character
    others = (each for each in character.candidates if each.char != character.char)
    return replace(character, candidates=(Candidate(character.char, 1.0), *others))


def _path(source: str) -> PureWindowsPath:
    """Results may come from another system. This kind of path takes either slash."""
    return PureWindowsPath(composed(source))


def _stem(source: str) -> str:
    return _path(source).stem


def _likeness(result: Outcome, video: str) -> tuple[int, bool]:
    """How many folders the two names share, from the innermost out; then whether their endings."""
    one, other = _path(result.source), _path(video)
    pairs = zip(reversed(one.parent.parts), reversed(other.parent.parts), strict=False)
    return len([*takewhile(lambda pair: pair[0] == pair[1], pairs)]), one.suffix == other.suffix
