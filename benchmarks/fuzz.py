"""Seeded mutations of the project's own samples, fed to each parser of ink, labels and profiles.

python benchmarks/fuzz.py [--inputs N] [--seed N] [--only NAME] [--keep FOLDER]

An input must be read as sound ink that every format can write, or be refused in one line.
"""

import argparse
import bz2
import gzip
import io
import random
import re
import signal
import sys
import time
import warnings
import zipfile
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from inktrace import Candidate, InktraceError, Reading
from inktrace.evaluation import load_labels
from inktrace.ink.formats import format_ink, load_document, report_data
from inktrace.recognition import load_profile

ROOT = Path(__file__).parents[1]
LONGEST_SECONDS = 5
"""Of processor time, for one input."""
MOST_BYTES = 4 * 2**30
"""Of address space."""

WRITTEN = ("json", "jsonl", "inkml", "tegaki", "charcol", "tomoe", "zinnia", "xopp")
POT = bytes.fromhex("1c00 aeca0000 0100 0a001400 1e002800 32003c00 ffff0000 ffffffff")
WHITEOUT = b"""<xournal><page><stroke>1 2 9 2</stroke><stroke>5 0 5 40</stroke>
<stroke tool="eraser" width="3">0 2 10 2</stroke></page></xournal>"""
NUMBERS = b"0 -1 2 99999 999999999 1e99 1e308 1e999 -1e99 1e-320 NaN inf null true 0x1f".split()
JUNK = [bytes([each]) for each in b"<>[]{}()\",:-.e#&;'*?!/\\ \t\n\r\0\xff\x80"]
JUNK += [*NUMBERS, b"[]", b"{}", b'""', b"9" * 5000, b"\\ud800", b"&#0;", "十“”，²٣\u2028".encode()]
ENCODINGS = ("utf-16", "utf-32-be", "gb18030", "cp932", "utf-8-sig")
TOKEN = re.compile(rb'"[^"\n]*"|[\w.#-]+')
NUMBER = re.compile(rb"[0-9][0-9.]*")


@cache
def samples() -> dict[str, list[bytes]]:
    """What is mutated for each parser."""
    (eternity,) = load_document(ROOT / "samples/eternity.json").characters
    short = tuple(stroke[[0, 4, -1]] for stroke in eternity.strokes[:2])
    first = replace(eternity, strokes=short, candidates=(Candidate("永", 0.9),), writer="明子")
    readings = [Reading("a.mp4", (first, replace(first, starts_line=True, certainty=(1, 0.5))))]
    own = {name: format_ink(name, readings).encode() for name in WRITTEN}
    cards = {each: f"c{number}" for number, each in enumerate(readings[0].characters)}
    other = {each.name: each.read_bytes() for each in (ROOT / "tests/ink/files").iterdir()}
    return {
        "json": [own["json"], own["jsonl"], other["layouts.jsonl"], other["typed.json"]],
        "inkml": [own["inkml"], other["contexts.inkml"], other["views.inkml"]],
        "tegaki": [own["charcol"], own["tomoe"]],
        "tdic": [other["numbers.tdic"]],
        "unipen": [other["words.unp"]],
        "xournal": [own["xopp"], other["notebook.xml"], WHITEOUT],
        "report": [f"<!DOCTYPE html>{report_data(readings, cards)}".encode()],
        "zinnia": [own["zinnia"]],
        "pot": [POT * 2],
        "packed": [gzip.compress(own["jsonl"], mtime=0), bz2.compress(own["tegaki"])],
        "labels": [own["json"], other["typed.json"], '{"text": "十", "moving": true}'.encode()],
        "profile": [(ROOT / "tests/release/0.1.0/profile.npz").read_bytes()],
    }


def mutated(data: bytes, rng: random.Random) -> bytes:
    """One to three changes. Many keep the syntax, so that they reach past the tokeniser."""
    for _ in range(rng.choice((1, 1, 2, 3))):
        start, other = rng.randint(0, len(data)), rng.randint(0, len(data))
        end = start + rng.choice((0, 1, 1, 4, 30))
        tokens, numbers = list(TOKEN.finditer(data)), list(NUMBER.finditer(data))
        lines = data.splitlines(keepends=True)
        match rng.randrange(12):
            case 0 | 1 if numbers:
                (start, end), patch = rng.choice(numbers).span(), rng.choice(NUMBERS)
            case 2 | 3 | 4 if tokens:
                (start, end), patch = rng.choice(tokens).span(), rng.choice(tokens)[0]
            case 5 if lines:
                lines.insert(rng.randrange(len(lines)), rng.choice(lines) * rng.choice((1, 1, 20)))
                del lines[rng.randrange(len(lines))]
                start, end, patch = 0, len(data), b"".join(lines)
            case 6:
                patch = data[other : other + rng.choice((1, 30))] * rng.choice((1, 1, 1, 300))
            case 7:
                end, patch = rng.choice((end, end, len(data))), b""
            case 8:
                patch = rng.randbytes(end - start)
            case 9 if rng.random() < 0.3:
                text = data.decode(errors="replace")
                start, end, patch = 0, len(data), text.encode(rng.choice(ENCODINGS), "replace")
            case _:
                patch = rng.choice(JUNK)
        data = data[:start] + patch + data[end:]
    return data


def with_a_member_mutated(archive: bytes, rng: random.Random) -> bytes:
    """A zip file with right checksums, which would otherwise stop nearly every change."""
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(archive)) as old, zipfile.ZipFile(packed, "w") as new:
        victim = rng.choice(old.namelist())
        for name in old.namelist():
            member = old.read(name)
            new.writestr(zipfile.ZipInfo(name), mutated(member, rng) if name == victim else member)
    return packed.getvalue()


def inputs(name: str, count: int, seed: int = 0) -> Iterator[bytes]:
    """The same for the same arguments."""
    rng = random.Random(f"{name} {seed}")
    for _ in range(count):
        inside = name == "profile" and rng.random() < 0.8
        yield (with_a_member_mutated if inside else mutated)(rng.choice(samples()[name]), rng)


def _open_ink(path: Path) -> list[np.ndarray]:
    document = load_document(path, lambda _: None)
    format_ink(WRITTEN[path.stat().st_size % len(WRITTEN)], document.readings).encode()
    return [stroke for each in document.characters for stroke in each.strokes]


def _open_labels(path: Path) -> list[np.ndarray]:
    labels = load_labels(path, lambda _: None)
    return [stroke for each in labels.characters for stroke in each.strokes]


OPENERS: dict[str, Callable[[Path], list[np.ndarray]]] = {
    "labels": _open_labels,
    "profile": lambda path: [each.points for each in load_profile(path)],
}


def outcome(name: str, data: bytes, folder: Path) -> str:
    """Either "read" or "refused". Anything else is raised."""
    path = folder / "input"
    path.write_bytes(data)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", RuntimeWarning)
            strokes = OPENERS.get(name, _open_ink)(path)
    except InktraceError as error:
        assert str(error).startswith(f"{path}: ") and len(str(error).splitlines()) == 1, error
        assert len(str(error)) < len(str(path)) + 500, error
        return "refused"
    assert all(len(e) and e.shape[1] in (2, 3) and np.isfinite(e).all() for e in strokes)
    return "read"


class Hang(BaseException):
    """Not an `Exception`, which a parser may catch."""


def _hang(*_: object) -> None:
    raise Hang


def main() -> None:
    import resource

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--inputs", type=int, default=100_000, help="shared among the parsers")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", choices=samples(), action="append")
    parser.add_argument("--keep", type=Path, help="a folder for the inputs that fail")
    options = parser.parse_args()
    names = options.only or list(samples())
    if sys.platform == "linux":
        resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
    signal.signal(signal.SIGPROF, _hang)
    failed = 0
    print("parser      read  refused  failed  slowest ms")
    with TemporaryDirectory() as folder:
        for name in names:
            for sample in samples()[name]:  # also loads and compiles, which is no hang
                assert outcome(name, sample, Path(folder)) == "read"
            counts: Counter[str] = Counter()
            slowest = 0.0
            share = -(-options.inputs // len(names))
            for number, data in enumerate(inputs(name, share, options.seed)):
                began = time.perf_counter()
                signal.setitimer(signal.ITIMER_PROF, LONGEST_SECONDS)
                try:
                    counts[outcome(name, data, Path(folder))] += 1
                except (Exception, Hang) as error:
                    counts["failed"] += 1
                    print(f"{name} {number}: {error!r:.200}", file=sys.stderr)
                    if options.keep:
                        (options.keep / f"{name}-{number}").write_bytes(data)
                signal.setitimer(signal.ITIMER_PROF, 0)
                slowest = max(slowest, time.perf_counter() - began)
            failed += counts["failed"]
            figures = "".join(f"{counts[each]:8}" for each in ("read", "refused", "failed"))
            print(f"{name:8}{figures}{1000 * slowest:13.0f}", flush=True)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(f"peak memory: {peak / (2**20 if sys.platform == 'darwin' else 2**10):.0f} MB")
    sys.exit(bool(failed))


if __name__ == "__main__":
    main()
