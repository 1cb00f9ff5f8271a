"""From the names on a command line to the labelled videos and ink that they mean."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from inktrace._errors import Failure
from inktrace.batch._sources import find_videos
from inktrace.evaluation import label_path
from inktrace.ink.formats import is_ink


@dataclass(frozen=True)
class Inputs:
    """What the names on the command line turned out to be."""

    inks: list[str]
    videos: list[str]
    failures: list[Failure]
    unlabelled: list[str]
    """Videos that were passed over, in folders where others have labels."""

    def paths(self) -> list[Path]:
        """Every file that will be opened."""
        return [*map(Path, self.inks + self.videos), *map(label_path, self.videos)]


def sort_inputs(names: Iterable[str]) -> Inputs:
    """Tell ink from video, and open up folders."""
    inputs = Inputs([], [], [], [])
    for name in names:
        found = find_videos([name])
        videos = [each for each in found if isinstance(each, str)]
        labelled = [each for each in videos if os.path.lexists(label_path(each))]
        if not videos:
            inputs.failures.extend(each for each in found if isinstance(each, Failure))
        elif not os.path.lexists(name):
            inputs.failures.append(Failure(name, f"{name}: no such file"))
        elif videos == [name]:
            (inputs.inks if is_ink(Path(name)) else inputs.videos).append(name)
        elif labelled:
            inputs.videos.extend(labelled)
            inputs.unlabelled.extend(sorted(set(videos) - set(labelled)))
        else:
            cause = "no video here has labels; those of NAME.mp4 belong in NAME.json"
            inputs.failures.append(Failure(name, f"{name}: {cause}"))
    return inputs
