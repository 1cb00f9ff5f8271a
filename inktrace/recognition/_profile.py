"""A user's own samples, and the file that keeps them.

The file is a NumPy archive without pickles. It holds the ink itself, so it outlives any model; the
network's vectors are kept beside the ink only to spare working them out at every start.
"""

import io
import zipfile
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from inktrace._errors import InktraceError
from inktrace._files import write_atomically
from inktrace.ink import MAX_POINTS, MAX_STROKES, Stroke, at
from inktrace.recognition._batch import Batch
from inktrace.recognition._coarse import embed
from inktrace.recognition._network import Floats, load_network
from inktrace.recognition._path import flatten
from inktrace.recognition._templates import offsets

VERSION = 1
MOST_SAMPLES = 50
"""Kept for one character. Past that the oldest go, which bounds the time that recognition takes."""
MAX_BYTES = 2**31
"""Unpacked. Fifty samples of every character take less than half of it."""

_SPACING = 0.015
_NOT_A_PROFILE = "is not a profile made by `inktrace learn`, or is damaged"


@dataclass(frozen=True, eq=False)
class Sample:
    """One character as the user wrote it, upright and about 1 across."""

    label: str
    points: NDArray[np.float32]
    first_point: NDArray[np.int64]
    vector: Floats

    @staticmethod
    def of(label: str, strokes: Sequence[Stroke]) -> "Sample":
        """A sample of ink in any scale, thinned to the points that matter."""
        points, first_point = flatten(strokes)
        ink = Batch(points.view(np.complex64)[:, 0], first_point, np.array([0, len(strokes)]))
        ink = ink.resampled(max(_SPACING, ink.lengths.sum() / 2000))
        points = ink.points.view(np.float64).reshape(-1, 2).astype(np.float16).astype(np.float32)
        return Sample(label, points, ink.first_point, embed(points, ink.first_point))


def add_to_profile(path: Path, new: Sequence[Sample]) -> tuple[list[Sample], int]:
    """Add one or more samples. Returns all that the file now holds, and how many made room.

    Ink that is taught again takes its new label, which is how a wrong label is put right.
    """
    with _locked(path):
        known = load_profile(path) if path.exists() else []
        distinct = {_ink(sample): sample for sample in (*known, *new)}
        seen: Counter[str] = Counter()
        kept = []
        for sample in reversed(distinct.values()):
            seen[sample.label] += 1
            if seen[sample.label] <= MOST_SAMPLES:
                kept.append(sample)
        kept.reverse()
        _save(path, kept)
    return kept, len(distinct) - len(kept)


def remove_from_profile(path: Path, sample: Sample) -> None:
    """Take out the sample with this ink and label, if it is there. An empty profile is deleted."""
    with _locked(path):
        known = load_profile(path) if path.exists() else []
        kept = [each for each in known if (each.label, _ink(each)) != (sample.label, _ink(sample))]
        if known and not kept:
            path.resolve().unlink()
        elif len(kept) < len(known):
            _save(path, kept)


def _ink(sample: Sample) -> tuple[bytes, bytes]:
    return sample.points.tobytes(), sample.first_point.tobytes()


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    """Hold off every other process that would change the profile."""
    from filelock import FileLock

    target = path.resolve()
    try:
        with FileLock(target.with_name(f".{target.name}.lock")):
            yield
    except OSError as error:
        raise InktraceError(f"{path}: cannot write: {error.strerror or error}") from error


def _save(path: Path, samples: Sequence[Sample]) -> None:
    labels, label_of = np.unique([sample.label for sample in samples], return_inverse=True)
    content = io.BytesIO()
    np.savez(
        content,
        inktrace_profile=VERSION,
        labels=labels,
        label_of=label_of.astype(np.int32),
        stroke_counts=np.array([len(each.first_point) - 1 for each in samples], np.int32),
        point_counts=np.concatenate(
            [np.diff(each.first_point) for each in samples], dtype=np.int32
        ),
        points=np.concatenate([each.points for each in samples], dtype=np.float16),
        model=load_network().fingerprint,
        vectors=np.array([each.vector for each in samples], np.float16),
    )
    write_atomically(path, content.getvalue())


def load_profile(path: Path) -> list[Sample]:
    """The samples of a profile, oldest first."""
    with at(path):
        try:
            with zipfile.ZipFile(path) as archive:
                return _samples(_arrays(archive))
        except OSError as error:
            raise InktraceError(f"cannot read: {error.strerror or error}") from error
        except InktraceError:
            raise
        except Exception as error:  # zipfile and numpy raise a dozen kinds on damaged bytes
            raise InktraceError(_NOT_A_PROFILE) from error


def _arrays(archive: zipfile.ZipFile) -> dict[str, NDArray]:
    if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
        raise InktraceError(f"unpacks to more than the limit of {MAX_BYTES >> 30} GB")

    def read(name: str) -> NDArray:
        return np.load(io.BytesIO(archive.read(name)), allow_pickle=False)

    if (version := int(read("inktrace_profile.npy"))) > VERSION:
        raise InktraceError(
            f"is a profile of version {version}, and this inktrace reads {VERSION}; upgrade it"
        )
    return {name.removesuffix(".npy"): read(name) for name in archive.namelist()}


def _samples(saved: Mapping[str, NDArray]) -> list[Sample]:
    strokes, counts = saved["stroke_counts"], saved["point_counts"]
    points = np.ascontiguousarray(saved["points"], np.float32)
    # The kernels check no bounds, so nothing may reach them that does not add up.
    if not (
        saved["labels"].dtype.kind == "U"
        and 1 <= strokes.min() <= strokes.max() <= MAX_STROKES
        and 1 <= counts.min() <= counts.max() <= MAX_POINTS
        and counts.shape == (strokes.sum(),)
        and points.shape == (counts.sum(), 2)
        and np.abs(points).max() <= 2
        and np.abs(saved["vectors"]).max() <= 1
    ):
        raise InktraceError(_NOT_A_PROFILE)
    first_point, first_stroke = offsets(counts), offsets(strokes)
    network = load_network()
    current = saved["model"] == network.fingerprint
    vectors = saved["vectors"].astype(np.float32)
    if current and vectors.shape != (len(strokes), len(network.layers[-1].bias)):
        raise InktraceError(_NOT_A_PROFILE)
    labels = saved["labels"][saved["label_of"].reshape(len(strokes))].tolist()
    samples = []
    for number, label in enumerate(labels):
        cuts = first_point[first_stroke[number] : first_stroke[number + 1] + 1]
        ink = points[cuts[0] : cuts[-1]], cuts - cuts[0]
        samples.append(Sample(label, *ink, vectors[number] if current else embed(*ink)))
    return samples
