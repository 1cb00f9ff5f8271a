"""inktrace on labelled videos, beside RapidOCR on the last frame of each.

    python -m venv ocr && ocr/bin/pip install rapidocr onnxruntime
    python benchmarks/picture_reader.py FOLDER --python ocr/bin/python [--results FILE]

RapidOCR needs an environment of its own, as its headless OpenCV would replace inktrace's.
`--results` is the output of `inktrace read FOLDER --json`, if that has been run already.
"""

import argparse
import json
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

import numpy as np

from inktrace.evaluation import label_path, load_labels
from inktrace.evaluation._metrics import character_errors

# Of the boxes that it finds, only those on the true writing count: it is not blamed for clutter.
LAST_FRAME = """
import json, sys
import cv2, numpy as np
from rapidocr import RapidOCR

read = RapidOCR()
for path, low, high in json.load(sys.stdin):
    video, last = cv2.VideoCapture(path), None
    while (frame := video.read()[1]) is not None:
        last = frame
    found = read(last)
    boxes = [] if found.boxes is None else zip(found.boxes, found.txts)
    own = [(box.mean(0)[0], text) for box, text in boxes
           if (box.mean(0) > low).all() and (box.mean(0) < high).all()]
    print(json.dumps("".join(text for _, text in sorted(own))))
"""


def around_the_writing(video: str) -> tuple[str, list[float], list[float]]:
    """With a margin for a camera that moves."""
    characters = load_labels(label_path(video)).characters
    points = np.vstack([stroke[:, :2] for each in characters for stroke in each.strokes])
    margin = 1.5 * np.ptp(points, axis=0).min()
    return video, (points.min(axis=0) - margin).tolist(), (points.max(axis=0) + margin).tolist()


def output(*command: str, given: str = "") -> str:
    done = subprocess.run(command, input=given, capture_output=True, encoding="utf-8", check=False)
    return sys.exit(done.stderr) if done.returncode else done.stdout


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder")
    parser.add_argument("--python", required=True, help="an interpreter that has rapidocr")
    parser.add_argument("--results", type=Path)
    options = parser.parse_args()
    lines = (
        options.results.read_text(encoding="utf-8")
        if options.results
        else output(sys.executable, "-m", "inktrace", "read", options.folder, "--json")
    )
    ours = {each["source"]: each["text"] for each in map(json.loads, lines.splitlines())}
    jobs = json.dumps(list(map(around_the_writing, ours)))
    theirs = map(json.loads, output(options.python, "-c", LAST_FRAME, given=jobs).splitlines())
    totals: dict[str, np.ndarray] = defaultdict(lambda: np.zeros((2, 2), int))
    for (video, text), other in zip(ours.items(), theirs, strict=True):
        true = load_labels(label_path(video)).text
        for group in Path(video).stem.split("-")[0], "~all":
            totals[group] += [character_errors(true, each) for each in (text, other)]
    print("Character error rate   inktrace  RapidOCR")
    for group, counts in sorted(totals.items()):
        rates = "".join(f"{wrong / length:10.1%}" for wrong, length in counts)
        print(f"{group.strip('~'):12}{counts[0, 1]:5} chars{rates[2:]}")


if __name__ == "__main__":
    main()
