"""`inktrace label` on a long 1080p video, through Chromium: stepping, jumping, editing and memory.

    python -m benchmarks.stepping [--minutes 10] [--keyframes 60] [--keep FOLDER]

The video is a simulated clip of five seconds over and over, in H.264, with at most so many frames
from one keyframe to the next. Its labels hold every stroke of every round, on one sheet. A step is
timed from the key to the painting of the new frame. At every other place the next follows a tenth
of a second later, as when one taps the key, and elsewhere at once, which leaves no time to fetch
ahead.
"""

import argparse
import json
import subprocess
import sys
import time
from collections import defaultdict
from pathlib import Path
from tempfile import TemporaryDirectory

import av
import numpy as np
import psutil

from inktrace.evaluation.simulator import Film, scene
from tests.chromium import Browser, chromium

FPS = 30
PACES = {"tapped": 0.1, "at once": 0.0}
STEPS = 100
"""In each direction at each place: more than the server keeps decoded behind."""
TIMED = """import('/label/state.js').then(async ({{ state }}) => {{
    const {{ inTurn }} = await import('/label/server.js');
    const began = performance.now();
    {};
    await new Promise(done => inTurn(done));
    while (state.picture?.frame !== state.frame) await new Promise(done => setTimeout(done, 1));
    await new Promise(done => requestAnimationFrame(() => setTimeout(done)));
    return (performance.now() - began) / 1000;
}})"""
KEY = "document.body.dispatchEvent(new KeyboardEvent('keydown', {{key: {!r}, bubbles: true}}))"
JUMP = "one('#scrubber').value = {}; one('#scrubber').dispatchEvent(new Event('input'))"


def make_video(path: Path, minutes: float, keyframes: int) -> None:
    """One round is encoded, and its packets are repeated."""
    film = Film("你好", scene("quick", size=(1920, 1080), fps=FPS))
    once = path.with_name("once.mp4")
    with av.open(once, "w") as container:
        options = {"preset": "veryfast", "crf": "20", "g": str(keyframes)}
        stream = container.add_stream("libx264", FPS, options, width=1920, height=1080)
        for picture, _ in film:
            container.mux(stream.encode(av.VideoFrame.from_ndarray(picture, "bgr24")))
        container.mux(stream.encode())
    seconds = len(film) / FPS
    starts = np.arange(0, 60 * minutes, seconds)
    loop = ["-stream_loop", str(len(starts) - 1), "-i", once, "-c", "copy", path]
    subprocess.run(["ffmpeg", "-v", "error", "-y", *loop], check=True)
    once.unlink()
    characters = [
        {
            "char": each.char,
            "strokes": [np.add(s, (0, 0, start)).round(3).tolist() for s in each.strokes],
        }
        for start in starts
        for each in film.characters
    ]
    path.with_suffix(".json").write_text(json.dumps({"characters": characters}))


def timed(browser: Browser, action: str, pause: float = 0.1) -> float:
    time.sleep(pause)
    return browser(TIMED.format(action))


def report(name: str, seconds: list[float]) -> None:
    median, most, worst = 1000 * np.percentile(seconds, (50, 95, 100))
    late = sum(each >= 0.1 for each in seconds)
    print(
        f"{name:17} median {median:.0f} ms, 95% within {most:.0f}, worst {worst:.0f}; "
        f"{late} of {len(seconds)} took 0.1 s or more"
    )


def run(video: Path) -> None:
    command = [sys.executable, "-m", "inktrace", "label", video, "--no-browser", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server, chromium() as page:
        try:
            assert server.stdout
            page.resize(1360, 800)
            page.open(server.stdout.readline())
            page.wait("one('#characters button')")
            frames = page("+one('#scrubber').max + 1")
            strokes = page("all('#characters button').length")
            print(f"{frames:,} frames, {video.stat().st_size >> 20} MB, {strokes:,} strokes")
            times: dict[str, list[float]] = defaultdict(list)
            megabytes = []
            places = np.linspace(2 * STEPS, frames - 2 * STEPS, 4, dtype=int)
            for place, (pace, pause) in zip(places, 2 * [*PACES.items()], strict=True):
                times["jump"].append(timed(page, JUMP.format(place)))
                for name, key in ("back", "ArrowLeft"), ("forward", "ArrowRight"):
                    steps = (timed(page, KEY.format(key), pause) for _ in range(STEPS))
                    times[f"{name}, {pace}"] += steps
                timed(page, KEY.format("ArrowDown"))
                times["edit"] += [timed(page, KEY.format("v")) for _ in range(4)]
                megabytes.append(psutil.Process(server.pid).memory_info().rss >> 20)
        finally:
            server.terminate()
    for name, seconds in sorted(times.items()):
        report(name, seconds)
    print("the server's memory after each of four places, in MB:", *megabytes)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=10)
    parser.add_argument("--keyframes", type=int, default=60)
    parser.add_argument("--keep", type=Path, help="make the video here, or take the one that is")
    options = parser.parse_args()
    with TemporaryDirectory() as scratch:
        video = Path(options.keep or scratch, f"{options.minutes:g}-{options.keyframes}.mp4")
        if not video.exists():
            make_video(video, options.minutes, options.keyframes)
        run(video)


if __name__ == "__main__":
    main()
