"""`inktrace serve` through Chromium, with labelled videos as its camera.

    python -m benchmarks.browser FOLDER_OR_VIDEO... [--results FILE]
    python -m benchmarks.browser VIDEO --minutes 10

The first form sets the page's text beside that of `read`, whose `--json` output may be given as
`--results`, and times the strokes. Each video plays at its own speed, so the computer must be
otherwise idle. Its first frame is held for half a second, and its last until Stop is pressed.

A stroke is uncovered once it is finished and nine tenths of it have looked as in the last frame.
It shows once the page draws a line along four fifths of it. Only still cameras are timed.

The second form loops one video, so that each round is a new sheet, and samples the memory.
"""

import argparse
import json
import os
import re
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import psutil
from scipy.spatial import KDTree

from inktrace._opencv import cv2
from inktrace.capture import Video
from inktrace.evaluation._labels import Labels, label_path, load_labels
from inktrace.evaluation._metrics import character_errors
from inktrace.ink import extent, resample
from inktrace.paths import find_videos
from tests.chromium import Browser, camera_flags, chromium

LEAD, TAIL = 0.5, 1.5
WATCH = """(() => {
  window.drawn = [];
  one('#video').requestVideoFrameCallback((now, frame) => window.began = frame.captureTime ?? now);
  const paths = () => all('#overlay path').map(each => each.getAttribute('d'));
  const note = () => drawn.push([performance.now(), paths()]);
  new MutationObserver(note).observe(one('#overlay'), {childList: true});
})()"""


def write_camera(video: str, path: Path, tail: float) -> float:
    """As raw frames, so that playing them costs little. Returns the video's length in seconds."""
    with Video(video) as source, path.open("wb") as file:
        fps, count, last = round(source.fps), 0, b""
        for frame, seconds in source:
            if not count:
                file.write(b"YUV4MPEG2 W%d H%d F%d:1 Ip C420\n" % (*frame.shape[1::-1], fps))
            last = b"FRAME\n" + cv2.cvtColor(frame, cv2.COLOR_BGR2YUV_I420).tobytes()
            while count <= round((LEAD + seconds) * fps):
                count += bool(file.write(last))
        for _ in range(round(tail * fps)):
            file.write(last)
    return seconds


@contextmanager
def server(folder: str) -> Iterator[tuple[str, psutil.Process]]:
    """With no profile."""
    command = [sys.executable, "-m", "inktrace", "serve", "--port", "0", "--no-browser"]
    environment = os.environ | {"XDG_DATA_HOME": folder}
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as process:
        try:
            yield process.stdout.readline().strip(), psutil.Process(process.pid)
        finally:
            process.terminate()


@contextmanager
def started(address: str, camera: Path) -> Iterator[Browser]:
    """The page, with no text, just after its camera has come on."""
    with chromium(*camera_flags(camera), "--use-fake-ui-for-media-stream") as page:
        page.resize(1280, 720)
        page.open(address)
        page.wait("location.search.startsWith('?session=')")
        page("import('/static/server.js').then(server => server.command('clear'))")
        page(WATCH)
        time.sleep(2)  # a browser is busy just after it starts
        page.click("#start")
        page.wait("window.began")
        yield page


def uncovered_at(video: str, strokes: list[np.ndarray]) -> tuple[np.ndarray, int]:
    """The time for each stroke, and the frame's longer side."""
    points = np.array([resample(each, 20) for each in strokes])
    x, y = points[..., :2].astype(np.float32).transpose(2, 0, 1)
    looks, times = [], []
    with Video(video) as source:
        for frame, seconds in source:
            blurred = cv2.GaussianBlur(frame, (0, 0), 2)
            looks.append(cv2.remap(blurred, x, y, cv2.INTER_LINEAR).astype(np.float32))
            times.append(seconds)
    like = np.abs(np.log((np.array(looks) + 8) / (looks[-1] + 8))).max(axis=-1) < 0.15
    clock = np.array(times)[:, None]
    seen = np.logical_or.accumulate(like & (clock[..., None] >= points[..., 2]))
    done = (seen.mean(axis=-1) >= 0.9) & (clock >= points[:, -1, 2])
    return clock[done.argmax(axis=0), 0], max(frame.shape)


def delays(video: str, labels: Labels, drawn: list, began: float) -> np.ndarray:
    """From uncovered to shown, for each true stroke. Infinite for one that never shows."""
    strokes = [stroke for each in labels.characters for stroke in each.strokes]
    uncovered, side = uncovered_at(video, strokes)
    reach = 0.08 * np.median([extent(each.strokes) for each in labels.characters])
    points = np.array([resample(each[:, :2], 20) for each in strokes])
    shown = np.full(len(strokes), np.inf)
    for milliseconds, paths in reversed([each for each in drawn if each[1]]):
        lines = (np.array(re.findall(r"[ML]([^,]+),([^Ll]+)", each), float) for each in paths)
        near = KDTree(np.vstack([resample(side * each, 50) for each in lines])).query(points)[0]
        shown[(near < reach).mean(axis=1) >= 0.8] = (milliseconds - began) / 1000 - LEAD
    return (shown - uncovered).clip(0)


def compare(videos: list[str], read: dict[str, str], address: str, camera: Path) -> None:
    errors, waits = np.zeros((2, 2), int), np.empty(0)
    for video in videos:
        labels, length = load_labels(label_path(video)), write_camera(video, camera, TAIL + 3)
        with started(address, camera) as page:
            played = page("performance.now() - began") / 1000
            time.sleep(LEAD + length + TAIL - played)
            page.click("#stop")
            page.wait("!one('#start').hidden && !one('#status').textContent")
            text, drawn, began = page("[one('#text').textContent, drawn, began]")
        errors += [character_errors(labels.text, each) for each in (text, read[Path(video).name])]
        own = np.empty(0) if labels.moving else delays(video, labels, drawn, began)
        waits = np.append(waits, own)
        timed = f"; median delay {np.median(own):.1f} s" if len(own) else ""
        print(f"{video}: {text!r}, and by read {read[Path(video).name]!r}{timed}", flush=True)
    through, plain = errors[:, 0] / errors[:, 1]
    print(f"{through:.1%} of {errors[0, 1]} characters wrong in the browser; {plain:.1%} by read")
    if len(waits):
        print(
            f"of {len(waits)} strokes, {np.mean(waits <= 1):.0%} showed within 1 s, "
            f"{np.mean(waits <= 2):.0%} within 2 s and {np.isinf(waits).mean():.0%} never; "
            f"median {np.median(waits):.2f} s"
        )


def watch_memory(minutes: int, address: str, camera: Path, process: psutil.Process) -> None:
    with started(address, camera) as page:
        children = psutil.Process().children(recursive=True)
        browser = [each for each in children if each != process and each.is_running()]
        for minute in range(1, minutes + 1):
            samples = []
            for _ in range(30):
                time.sleep(2)
                samples.append(process.memory_info().rss)
            theirs = sum(each.memory_full_info().pss for each in browser if each.is_running())
            print(
                f"minute {minute}: server {np.median(samples) / 1e6:.0f} MB, at most "
                f"{max(samples) / 1e6:.0f}; Chromium {theirs / 1e6:.0f} MB; "
                f"{page('all(`#text [role=button]`).length')} characters",
                flush=True,
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("paths", nargs="+")
    parser.add_argument("--results", type=Path)
    parser.add_argument("--minutes", type=int)
    options = parser.parse_args()
    videos = [e if isinstance(e, str) else sys.exit(e.error) for e in find_videos(options.paths)]
    with TemporaryDirectory() as folder, server(folder) as (address, process):
        camera = Path(folder, "camera.y4m")
        if options.minutes:
            write_camera(videos[0], camera, TAIL)
            watch_memory(options.minutes, address, camera, process)
            return
        command = [sys.executable, "-m", "inktrace", "read", *videos, "--json"]
        lines = (
            options.results.read_bytes() if options.results else subprocess.check_output(command)
        )
        read = {Path(e["source"]).name: e["text"] for e in map(json.loads, lines.splitlines())}
        compare(videos, read, address, camera)


if __name__ == "__main__":
    main()
