"""From the names on a command line to the labelled videos and ink that they mean."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from inktrace._errors import Failure
from inktrace.batch._ink_sources import find_ink
from inktrace.batch._sources import find_videos
from inktrace.capture import is_pattern
from inktrace.evaluation import label_path
from inktrace.ink.formats import STANDARD_INPUT, is_ink


@dataclass(frozen=True)
class Inputs:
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


def sort_inputs(names: Iterable[str]) -> Inputs:
    """Tell ink from video, and open up folders."""
    inputs = Inputs([], [], [], [], [])
    for name in names:
        found = find_ink([name], videos=True)
        if found != [name]:
            _sort_folder(name, found, inputs)
        elif name == STANDARD_INPUT or os.path.lexists(name) or is_pattern(Path(name)):
            (inputs.inks if is_ink(name) else inputs.videos).append(name)
        else:
            inputs.failures.append(Failure(name, f"{name}: no such file"))
    return inputs


def _sort_folder(name: str, found: list[str | Failure], inputs: Inputs) -> None:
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
