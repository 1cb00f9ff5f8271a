"""Whether a folder of labelled videos is fit for others to score against."""

import hashlib
import os
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from inktrace._errors import Failure, InktraceError
from inktrace.evaluation import Labels, check_fit, doubts_about, label_path, load_labels
from inktrace.ink import at, composed
from inktrace.paths import find_videos, ink_in

_PAPERS = {
    ("readme",): "has no README to say who wrote, who labelled, and how it was filmed",
    ("licence", "license", "copying"): "has no LICENSE to say what others may do with it",
}


@dataclass
class Findings:
    """What a data set holds, and what is wrong with it."""

    labels: list[Labels] = field(default_factory=list)
    faults: list[Failure] = field(default_factory=list)


def labels_for(video: str, fps: float | None, warn: Callable[[str], None]) -> Labels:
    """Refuses labels that are damaged, or that do not fit a video that can be opened."""
    labels, shape = load_labels(label_path(video), warn), None
    if labels.characters and Path(video) != label_path(video):
        with suppress(InktraceError):  # reading it will say what is wrong
            shape = _shape_of(video, fps)
    if shape:
        with at(label_path(video)):
            check_fit(labels, *shape)
    return labels


def examine(names: Iterable[str], fps: float | None, warn: Callable[[str], None]) -> Findings:
    """Of folders or single videos. No video is traced, and nothing is changed."""
    findings = Findings()
    for name in names:
        found = find_videos([name])
        videos = [each for each in found if isinstance(each, str)]
        findings.faults += (each for each in found if isinstance(each, Failure))
        for video in videos:
            try:
                _shape_of(video, fps)
                if not os.path.lexists(path := label_path(video)):
                    raise InktraceError(f"{video}: has no labels; they belong in {path.name}")
                findings.labels.append(labels := labels_for(video, fps, warn))
                findings.faults += (_fault(video, each) for each in doubts_about(labels))
            except InktraceError as error:
                findings.faults.append(Failure(video, str(error)))
        if videos and videos != [name]:
            findings.faults += _about_the_folder(name, videos)
    return findings


def _shape_of(video: str, fps: float | None) -> tuple[tuple[int, int], float]:
    """Its width and height, and its length in seconds."""
    from inktrace.capture import index_frames

    index = index_frames(Path(video), fps)
    return index.size, index.times[-1]


def _about_the_folder(folder: str, videos: Sequence[str]) -> Iterator[Failure]:
    # Some systems do not tell names apart by case, or by how their marks are stored.
    for first, *others in _alike(videos, lambda each: composed(Path(each).stem).casefold()):
        yield from (_fault(e, f"shares its name, and so its labels, with {first}") for e in others)
    for same_size in _alike(filter(os.path.isfile, videos), os.path.getsize):
        for first, *others in _alike(same_size, _digest):
            yield from (_fault(each, f"is a copy of {first}") for each in others)
    labels = set(map(label_path, videos))
    for path in ink_in(folder):
        if path.suffix.lower() == ".json" and path not in labels:
            yield _fault(str(path), "is the label file of no video here")
    stems = {each.name.partition(".")[0].lower() for each in Path(folder).iterdir()}
    yield from (_fault(folder, lack) for names, lack in _PAPERS.items() if stems.isdisjoint(names))


def _alike(videos: Iterable[str], key: Callable[[str], object]) -> list[list[str]]:
    groups = defaultdict(list)
    for video in videos:
        groups[key(video)].append(video)
    return [each for each in groups.values() if len(each) > 1]


def _digest(video: str) -> str:
    with suppress(OSError), Path(video).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
    return video


def _fault(source: str, cause: str) -> Failure:
    return Failure(source, f"{source}: {cause}")
