"""Real clips over many takes, beside the animations and the simulated sets.

python benchmarks/yardstick.py DATA/video [--parts real animations] [--jobs 2]
python benchmarks/yardstick.py DATA/video --parts real --only 'robot-*' --takes 'as it is' '*fps*'

One take of one clip can be tuned to; the mean and the worst over all of them cannot. The videos are
read by whichever inktrace Python finds, so PYTHONPATH can name another checkout. They are always
scored by the checkout that holds this script.
"""

import argparse
import json
import os
import sys
from concurrent.futures import Future, ProcessPoolExecutor
from dataclasses import replace
from fnmatch import fnmatch
from multiprocessing import get_context
from pathlib import Path
from typing import TYPE_CHECKING, Any

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("OPENCV_FOR_THREADS_NUM", "1")

import numpy as np
from takes import TAKES, decoded

if TYPE_CHECKING:
    from inktrace.evaluation import Score

PARTS = {
    "real": ("real", "wild", "people"),
    "animations": ("animations",),
    "everyday": ("everyday",),
    "clips": ("clips",),
    "pages": ("pages",),
}
FIGURES = f"{'strokes':>8}{'kept':>8}{'false':>8}"

Result = dict[str, Any]
"""A reading as JSON, which means the same to every checkout."""


def use_path(path: list[str]) -> None:
    sys.path[:] = path


def read(video: Path, take: str | None, first_ink: float = 0.0) -> Result:
    """Runs in a worker. A reader that fails has found nothing."""
    import inktrace
    from inktrace.ink.formats import reading_to_json

    try:
        if take is None:
            return reading_to_json(inktrace.read(video))
        reader, found, start = inktrace.Reader(mirror=TAKES[take].mirror), [], None
        for frame, seconds in TAKES[take].frames(decoded(video), first_ink):
            start = seconds if start is None else start
            found += reader.push(frame, seconds - start)
        found += reader.finish()
    except Exception as error:
        print(f"{video}, {take or 'as it is'}: FAILED: {error!r}", file=sys.stderr)
        return {"source": str(video), "characters": []}
    delay = np.array((0, 0, start))
    found = [replace(each, strokes=tuple(s + delay for s in each.strokes)) for each in found]
    return reading_to_json(inktrace.Reading(str(video), tuple(found), 0, reader.notes))


def score(video: Path, take: str | None, result: Result) -> "Score":
    from inktrace.evaluation import label_path, load_labels, score_video
    from inktrace.ink.formats import reading_from_json

    labels = load_labels(label_path(str(video)))
    if take:
        size = next(iter(decoded(video)))[0].shape[1::-1]
        moved = []
        for each in labels.characters:
            end = each.strokes[-1][-1, 2]  # labels are as they lay when the character was finished
            strokes = (np.c_[TAKES[take].place(s[:, :2], size, end), s[:, 2]] for s in each.strokes)
            moved.append(replace(each, strokes=tuple(strokes)))
        moving = labels.moving or bool(TAKES[take].sway)
        labels = replace(labels, characters=tuple(moved), moving=moving)
    return score_video(labels, reading_from_json(result))


def figures(score: "Score") -> np.ndarray:
    """Strokes right, ink kept and false ink, in percent."""
    ink = score.coverage
    return 100 * np.array((score.strokes.accuracy, ink.kept / ink.ink, ink.false / ink.ink))


def cells(values: np.ndarray) -> str:
    return "".join(f"{each:8.1f}" for each in values)


def print_real(results: dict[tuple[Path, str | None], Future[Result]]) -> None:
    from inktrace.evaluation import combine

    def row(name: str, scores: list["Score"]) -> None:
        table = np.array([figures(each) for each in scores])
        worst = np.append(table[:, :2].min(axis=0), table[:, 2].max())
        each_take = " ".join(f"{each:4.0f}" for each in table[:, 0])
        print(
            f"{name:20}{scores[0].strokes.strokes:4}{cells(table.mean(axis=0))} |{cells(worst)} | "
            + each_take,
            flush=True,
        )

    videos, takes = (list(dict.fromkeys(each)) for each in zip(*results, strict=True))
    print(f"\nReal clips, in percent, over {len(takes)} takes")
    print(f"{'':24}{'the mean':>24} |{'the worst':>24} |")
    print(f"{'':20}{'of':>4}{FIGURES} |{FIGURES} | strokes, take by take")
    scores = []
    for video in videos:
        scores.append([score(video, take, results[video, take].result()) for take in takes])
        row(video.stem, scores[-1])
    totals = [combine("all", column) for column in zip(*scores, strict=True)]
    row("all", totals)
    print(f"\n{'All clips, by take':24}{FIGURES}")
    for take, total in zip(takes, totals, strict=True):
        print(f"{take:24}{cells(figures(total))}", flush=True)


def print_animations(results: dict[tuple[Path, str | None], Future[Result]]) -> None:
    scores = [score(*key, result.result()) for key, result in results.items()]
    noted = sum(bool(each.result().get("notes")) for each in results.values())
    right, counted = sum(s.counted_right for s in scores), sum(s.counted for s in scores)
    print(
        f"\nAnimations: read right {sum(not each.edits for each in scores)} of {len(scores)}; "
        f"stroke count right {right} of {counted}; with a note {noted}"
    )
    print("Misread:", *(Path(each.name).stem for each in scores if each.edits))
    miscounted = (each for each in scores if each.counted > each.counted_right)
    print("Miscounted:", *(Path(each.name).stem for each in miscounted), flush=True)


def print_simulated(part: str, results: dict[tuple[Path, str | None], Future[Result]]) -> None:
    from inktrace.evaluation import by_prefix, combine

    scores = [score(*key, result.result()) for key, result in results.items()]
    groups = by_prefix(scores)
    print(f"\n{part + ' (simulated)':24}{FIGURES}  text wrong")
    for each in [*groups * (len(groups) > 1), combine("all", scores)]:
        print(f"{each.name:24}{cells(figures(each))}  {each.edits} of {each.length}", flush=True)


def labelled_videos(folders: list[Path], patterns: list[str]) -> dict[Path, Result]:
    return {
        path: json.loads(path.with_suffix(".json").read_bytes())
        for folder in folders
        for path in sorted(folder.glob("*"))
        if path.suffix != ".json" and path.with_suffix(".json").exists()
        if any(fnmatch(path.stem, each) for each in patterns)
    }


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path, help="the one that holds real/, animations/ and so on")
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--only", nargs="+", default=["*"], help="patterns of videos' names")
    parser.add_argument("--takes", nargs="+", default=["*"], help="of: " + "; ".join(TAKES))
    parser.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args()
    takes = [take for take in TAKES if any(fnmatch(take, each) for each in options.takes)]
    with ProcessPoolExecutor(options.jobs, get_context("spawn"), use_path, (sys.path[:],)) as pool:
        sys.path.insert(0, str(Path(__file__).parents[1]))
        work: dict[str, dict[tuple[Path, str | None], Future[Result]]] = {}
        for part in options.parts:
            folders = [options.folder / each for each in PARTS[part]]
            for video, labels in labelled_videos(folders, options.only).items():
                if part != "real":
                    work.setdefault(part, {})[video, None] = pool.submit(read, video, None)
                elif labels.get("characters"):
                    began = labels["characters"][0]["strokes"][0][0][2]
                    for take in takes:
                        work.setdefault(part, {})[video, take] = pool.submit(
                            read, video, take, began
                        )
        if not work:
            parser.error("no labelled video or no take matches")
        try:
            for part, results in work.items():
                if part == "real":
                    print_real(results)
                elif part == "animations":
                    print_animations(results)
                else:
                    print_simulated(part, results)
        finally:
            pool.shutdown(cancel_futures=True)


if __name__ == "__main__":
    main()
