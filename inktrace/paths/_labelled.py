"""From the names on a command line to the labelled videos and ink that they mean."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from inktrace._errors import Failure, InktraceError
from inktrace.capture import is_pattern
from inktrace.evaluation import label_path
from inktrace.ink import Reading
from inktrace.ink.formats import STANDARD_INPUT, is_ink
from inktrace.paths._ink_sources import find_ink, ink_in
from inktrace.paths._sources import find_videos, refusal_of_address


@dataclass(frozen=True)
class Labelled:
    """What the names on the command line turned out to be."""

    inks: list[str]
    videos: list[str]
    failures: list[Failure]
    unlabelled: list[str]
    """Videos that were passed over, in folders where other files have labels."""
    beside_videos: list[str]
    """Ink files that were passed over: among labelled videos, they are likely to be results."""

    def paths(self) -> list[str | Path]:
        """Every file that will be opened."""
        return [*self.inks, *self.videos, *map(label_path, self.videos)]


def sort_inputs(names: Iterable[str]) -> Labelled:
    """Tell ink from video, and open up folders."""
    inputs = Labelled([], [], [], [], [])
    for name in names:
        found = find_ink([name], videos=True)
        if found != [name]:
            _sort_folder(name, found, inputs)
        elif name == STANDARD_INPUT or os.path.lexists(name) or is_pattern(Path(name)):
            (inputs.inks if is_ink(name) else inputs.videos).append(name)
        else:
            inputs.failures.append(Failure(name, f"{name}: no such file"))
    return inputs


def sort_labels(names: Iterable[str], results: Sequence[str | Reading]) -> Labelled:
    """For scoring `results`. That needs no video, so a label file stands for one that is absent."""
    inputs = Labelled([], [], [], [], [])
    scored = set(map(os.path.realpath, result_files(results)))
    for name in names:
        if refusal := refusal_of_address(name):
            inputs.failures.append(refusal)
        elif not os.path.isdir(name) or (found := find_videos([name])) == [name]:  # noqa: PTH112
            inputs.videos.append(name)
        else:
            videos = [each for each in found if isinstance(each, str)]
            labels = [str(each) for each in ink_in(name) if each.suffix == ".json"]
            filmed = {str(label_path(each)) for each in videos}
            alone = [e for e in labels if e not in filmed and os.path.realpath(e) not in scored]
            labelled = [each for each in videos if os.path.lexists(label_path(each))]
            inputs.videos.extend(sorted(labelled + alone))
            inputs.unlabelled.extend(sorted(set(videos) - set(labelled)))
            if not labelled + alone:
                inputs.failures.append(Failure(name, f"{name}: there are no labels in this folder"))
    return inputs


def result_files(results: Sequence[str | Reading]) -> list[str]:
    """A folder stands for all its ink files: another labeller's may lie beside the videos."""
    files: list[str] = []
    for name in (each for each in results if isinstance(each, str)):
        if refusal := refusal_of_address(name):
            raise InktraceError(refusal.error)
        files += map(str, ink_in(name)) if os.path.isdir(name) else [name]  # noqa: PTH112
    return files


def _sort_folder(name: str, found: list[str | Failure], inputs: Labelled) -> None:
    inputs.failures.extend(each for each in found if isinstance(each, Failure))
    videos = [each for each in find_videos([name]) if isinstance(each, str) and each != name]
    inks = [each for each in found[len(videos) :] if isinstance(each, str)]
    labelled = [each for each in videos if os.path.lexists(label_path(each))]
    if labelled or inks:
        inputs.videos.extend(labelled)
        inputs.unlabelled.extend(sorted(set(videos) - set(labelled)))
        (inputs.beside_videos if labelled else inputs.inks).extend(inks)
    elif videos:
        cause = "no video here has labels; those of NAME.mp4 belong in NAME.json"
        inputs.failures.append(Failure(name, f"{name}: {cause}"))
