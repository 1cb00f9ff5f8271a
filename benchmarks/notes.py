"""Pages of notes with edits at random: the share that come out exactly right, and their time.

OPENBLAS_NUM_THREADS=1 python -m benchmarks.notes ink|video|length [--pages N] [--first SEED]

`ink` reads half-pages of imitated handwriting, and `video` shorter ones in simulated video.
`length` compares the processor time for a character on pages of about 60 and 600 of them.
"""

import argparse
import time
from collections import Counter
from collections.abc import Sequence

import inktrace
from benchmarks.note_pages import SIZE, Notes, half_page
from inktrace.evaluation.simulator import Film, scene
from inktrace.ink import Character, Stroke, bounds


def filmed(strokes: Sequence[Stroke], seed: int = 0, pixels: int = 52) -> Film:
    """Strokes in character sizes, as a camera sees them being written with so many pixels each."""
    low, high = bounds(strokes)
    width, height = (16 * round(max(side / 0.84 * pixels, 240) / 16) for side in high - low)
    conditions = scene(as_placed=True, size=(width, height), character_mm=14.0, fps=20)
    return Film([Character(tuple(strokes))], conditions, seed=seed)


def watched(film: Film) -> inktrace.Reading:
    reader = inktrace.Reader()
    for frame, seconds in film:
        reader.push(frame, seconds)
    reader.finish()
    return reader.reading


def read(page: Notes, seed: int, as_video: bool) -> str:
    if as_video:
        return watched(filmed([each / SIZE for each in page.strokes], seed)).text
    return inktrace.read_ink(page.strokes).text


def share(seeds: range, lines: int, as_video: bool) -> None:
    right, tried, failed = 0, Counter[str](), Counter[str]()
    for seed in seeds:
        page = half_page(seed, lines)
        text = read(page, seed, as_video)
        right += text == page.text
        tried.update(page.edits)
        if text != page.text:
            failed.update(page.edits)
            print(f"{seed} {', '.join(page.edits)}: {page.text!r} read as {text!r}", flush=True)
    print(f"{right} of {len(seeds)} pages exactly right")
    print("on wrong pages:", ", ".join(f"{e} {n} of {tried[e]}" for e, n in failed.most_common()))


def length(first: int) -> None:
    def each_character(pages: Sequence[Notes]) -> tuple[float, float]:
        began = time.process_time()
        count = sum(len("".join(inktrace.read_ink(each.strokes).text.split())) for each in pages)
        return count / len(pages), (time.process_time() - began) / count

    each_character([half_page(first, 1)])  # loads and compiles
    short = each_character([half_page(first + n, 7) for n in range(4)])
    long = each_character([half_page(first, 70)])
    print(f"pages of {short[0]:.0f} and {long[0]:.0f} characters")
    print(f"a character of the longer takes {long[1] / short[1]:.2f} times as long")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=("ink", "video", "length"))
    parser.add_argument("--pages", type=int, default=50)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--lines", type=int, help="4 for ink and 1 for video, unless given")
    given = parser.parse_args()
    if given.what == "length":
        return length(given.first)
    as_video = given.what == "video"
    seeds = range(given.first, given.first + given.pages)
    return share(seeds, given.lines or (1 if as_video else 4), as_video)


if __name__ == "__main__":
    main()
