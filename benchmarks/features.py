"""Each feature through each interface, on a small input and a large one.

    python -m benchmarks.features [--seed N] [--only FEATURE...]

The inputs are simulated afresh from the seed. The command's time includes its start. That of Python
is of a call in a process that has made one before, and that of the browser runs from choosing the
file to seeing its text. What follows a camera is timed by live.py and browser.py, and the label
editor by stepping.py.
"""

import argparse
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import inktrace
from benchmarks.browser import server
from benchmarks.note_pages import SENTENCES, Pen
from benchmarks.speed import BARE, measure
from inktrace import Candidate, Character, Reading
from inktrace.evaluation.simulator import Film, scene
from tests.chromium import Browser, chromium

_SIZE, _IN_A_LINE = 60, 20  # pixels of a character, and characters


@dataclass(frozen=True)
class Inputs:
    """The files of one size, in a folder of their own."""

    folder: Path
    written: str
    """In the video."""
    text: str
    """Of the ink."""

    def __getitem__(self, name: str) -> str:
        return str(self.folder / name)

    def strokes(self) -> tuple[np.ndarray, ...]:
        return inktrace.load(self["page.inkml"])[0].characters[0].strokes


@dataclass(frozen=True)
class Feature:
    """Words of the command that name a file are given its folder."""

    command: str
    call: Callable[[Inputs], object] | None = None
    dropped: str | None = None
    """The file that is given to the browser."""


def _saved(ending: str) -> Feature:
    return Feature(
        f"convert saved.json -o out.{ending}",
        lambda x: inktrace.save(x[f"out.{ending}"], inktrace.load(x["saved.json"])),
    )


def _recognise(inputs: Inputs) -> object:
    recognizer, (ink,) = inktrace.Recognizer(), inktrace.load(inputs["ink.jsonl"])
    return [recognizer.recognize(each.strokes) for each in ink.characters]


FEATURES = {
    "Read a video": Feature("read video.mp4", lambda x: inktrace.read(x["video.mp4"]), "video.mp4"),
    "Check a video": Feature(
        "check video.mp4 --expect {written}", lambda x: inktrace.check(x["video.mp4"], x.written)
    ),
    "Measure a video": Feature("measure video.mp4", lambda x: inktrace.measure(x["video.mp4"])),
    "Score a saved reading": Feature(
        "evaluate video.mp4 --results saved.json",
        lambda x: inktrace.evaluate(x["video.mp4"], results=x["saved.json"]),
    ),
    "Save it as InkML": _saved("inkml"),
    "Save it as a PDF": _saved("pdf"),
    "Save it as a report": _saved("html"),
    "Read lone characters": Feature("recognize ink.jsonl", _recognise, "ink.jsonl"),
    "Read a page of ink": Feature(
        "recognize page.inkml", lambda x: inktrace.read_ink(x.strokes()), "page.inkml"
    ),
    "Check ink": Feature(
        "check ink.jsonl --expect {text}", lambda x: inktrace.check(x["ink.jsonl"], x.text)
    ),
    "Learn a hand": Feature("learn ink.jsonl --expect {text} --profile profile.json"),
    "Make a worksheet": Feature("worksheet {written} -o sheet.pdf"),
}


def make_inputs(folder: Path, seed: int, filmed: int, inked: int) -> Inputs:
    """With so many characters in the video, and in the ink."""
    folder.mkdir()
    rng = np.random.default_rng(seed)
    letters = [each for each in "".join(SENTENCES["zh"]) if "一" <= each <= "鿿"]
    start, pen = rng.integers(len(letters)), Pen(rng)
    text = "".join(letters[(start + each) % len(letters)] for each in range(inked))
    inputs = Inputs(folder, text[:filmed], text)
    lines = "\n".join(inputs.written[at : at + 4] for at in range(0, filmed, 4))
    Film(lines, scene("quick", *["page"] * (filmed > 1)), seed=seed).save(folder / "video.mp4")
    inktrace.save(inputs["saved.json"], inktrace.read(inputs["video.mp4"]))
    characters = []
    for at, char in enumerate(text):
        row, column = divmod(at, _IN_A_LINE)
        strokes = tuple(_SIZE * each for each in pen.write(char, 1 + 1.2 * column, 1 + 2 * row))
        characters.append(replace(Character(strokes), candidates=(Candidate(char, 1.0),)))
    inktrace.save(inputs["ink.jsonl"], Reading("", tuple(characters)))
    points = (", ".join(f"{x:.1f} {y:.1f}" for x, y in s) for e in characters for s in e.strokes)
    traces = "".join(f"<trace>{each}</trace>" for each in points)
    (folder / "page.inkml").write_text(f'<ink xmlns="http://www.w3.org/2003/InkML">{traces}</ink>')
    return inputs


def by_command(feature: Feature, inputs: Inputs) -> float:
    words = feature.command.format(written=inputs.written, text=inputs.text).split()
    return measure("-m", "inktrace", *(inputs[e] if "." in e else e for e in words))[0]


def by_python(feature: Feature, inputs: Inputs) -> float | None:
    if feature.call is None:
        return None
    began = time.perf_counter()
    feature.call(inputs)
    return time.perf_counter() - began


def by_browser(feature: Feature, inputs: Inputs, page: Browser) -> float | None:
    if feature.dropped is None:
        return None
    page("import('/static/server.js').then(server => server.command('clear'))")
    page.wait("!one('#text').textContent.trim()")
    began = time.perf_counter()
    page.type("#file", inputs[feature.dropped])
    page.wait("one('#text').textContent.trim() && one('#loading').hidden")
    return time.perf_counter() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", nargs="+", choices=FEATURES, default=FEATURES)
    options = parser.parse_args()
    with TemporaryDirectory() as folder, server(folder) as (address, _), chromium() as page:
        small = make_inputs(Path(folder, "small"), options.seed, 1, 1)
        large = make_inputs(Path(folder, "large"), options.seed, 8, 300)
        decoding = (measure("-c", BARE, each["video.mp4"])[0] for each in (small, large))
        print("Seconds, small / large. Decoding takes {:.2f} / {:.2f}.\n".format(*decoding))
        print("| Feature | Command | Python | Browser |\n|---|--:|--:|--:|")
        page.open(address)
        page.wait("location.search.startsWith('?session=')")
        for name in options.only:
            feature, cells = FEATURES[name], []
            for way, *more in (by_command,), (by_python,), (by_browser, page):
                _, *seconds = (way(feature, each, *more) for each in (small, small, large))
                cells.append(" / ".join(f"{each:.2f}" for each in seconds if each is not None))
            print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
