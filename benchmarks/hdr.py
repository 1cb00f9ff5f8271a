"""The time to decode and to read a video that is tagged as HDR, over that of the same untagged.

python benchmarks/hdr.py [VIDEO] [--size 1280x960] [--runs N]

The video is encoded as phones do, in 10-bit HEVC, and in 8-bit H.264, where decoding costs least
and so the tag shows most. Times are those of the processor, which a busy computer changes little.
"""

import argparse
import time
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import inktrace
from inktrace.capture import Video, keep_to_one_thread
from inktrace.capture._av import av
from inktrace.capture._hdr import HLG, PQ

CODECS = {
    "10-bit HEVC": ("libx265", "yuv420p10le", {"x265-params": "pools=none:log-level=none"}),
    "8-bit H.264": ("libx264", "yuv420p", {}),
}
TAGS = {"none": {}} | {
    name: {"color_trc": transfer, "color_primaries": 9, "colorspace": 9}
    for name, transfer in (("HLG", HLG), ("PQ", PQ))
}


def encode(source: Path, path: Path, codec: str, settings: dict[str, int]) -> Path:
    """The same signal, whatever the tags among the `settings`."""
    encoder, pixels, options = CODECS[codec]
    with Video(source) as video, av.open(str(path), "w") as output:
        rate = Fraction(video.fps).limit_denominator(1001)
        options = options | {"preset": "superfast", "crf": "20"}
        stream = output.add_stream(encoder, rate, options, pix_fmt=pixels)
        for name, value in settings.items():
            setattr(stream.codec_context, name, value)
        for picture, _ in video:
            output.mux(stream.encode(av.VideoFrame.from_ndarray(picture, "bgr24")))
        output.mux(stream.encode(None))
    return path


def decode(path: Path) -> str:
    with Video(path) as video:
        return f"{sum(1 for _ in video)} frames"


def read(path: Path) -> str:
    return inktrace.read(path).text


def compare(work: Callable[[Path], str], paths: dict[str, Path], runs: int) -> str:
    """The files take turns, so that each meets the same load."""
    times: dict[str, list[float]] = {tag: [] for tag in paths}
    results = set()
    for _ in range(runs):
        for tag, path in paths.items():
            start = time.process_time()
            results.add(work(path))
            times[tag].append(time.process_time() - start)
    plain = median(times.pop("none"))
    ratios = "".join(f"{median(each) / plain:7.2f}" for each in times.values())
    return f"{plain:10.2f}{ratios}  {' or '.join(sorted(results))}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    sample = Path(__file__).parents[1] / "samples/eternity.mp4"
    parser.add_argument("video", nargs="?", type=Path, default=sample)
    parser.add_argument("--size", default="1280x960")
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    size = dict(zip(("width", "height"), map(int, options.size.split("x")), strict=True))
    keep_to_one_thread(True)
    read(sample)  # loads and compiles
    print(f"{'':19}untagged s    HLG     PQ")
    with TemporaryDirectory() as folder:
        for codec in CODECS:
            paths = {
                tag: encode(options.video, Path(folder, f"{tag}.mp4"), codec, size | tags)
                for tag, tags in TAGS.items()
            }
            for work in (decode, read):
                print(f"{codec} {work.__name__:7}{compare(work, paths, options.runs)}", flush=True)


if __name__ == "__main__":
    main()
