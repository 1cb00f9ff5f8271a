"""inktrace beside zinnia and dinkit on labelled ink: accuracy, and processor time on one thread.

    python benchmarks/peers.py --lang zh DATA/ink/hanzi.jsonl

zinnia is Debian's libzinnia0, with tegaki-zinnia-japanese and tegaki-zinnia-simplified-chinese;
dinkit is on PyPI. One that is not installed is left out. Both get the ink centred in a square with
a margin of a tenth, prepared outside the timing. Neither has a model for `--lang en`, under which
case does not count, 0 is o, and 1 and I are l: a lone character has no size.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # read once, when numpy loads

import argparse
import ctypes
import ctypes.util
import sys
import time
from pathlib import Path

import numpy as np

from inktrace import InktraceError, Recognizer
from inktrace.ink._geometry import bounds
from inktrace.ink.formats._canvas import MARGIN, SIDE
from inktrace.ink.formats._loading import load_ink

TOP = 5
TURN = 50
"""Characters that each recogniser reads in turn, so that a busy spell slows them all alike."""
ZINNIA_MODELS = {
    "ja": "/usr/share/tegaki/models/zinnia/handwriting-ja.model",
    "zh": "/usr/share/tegaki/models/zinnia/handwriting-zh_CN.model",
}
ALIKE = str.maketrans("01I", "oll")


def folded(char, lang):
    return char.translate(ALIKE).lower() if lang == "en" else char


def in_square(strokes):
    low, high = bounds(strokes)
    scale = (1 - 2 * MARGIN) * SIDE / ((high - low).max() or 1)
    placed = ((stroke[:, :2] - (low + high) / 2) * scale + SIDE / 2 for stroke in strokes)
    return [stroke.round().astype(int).tolist() for stroke in placed]


def inktrace_reader(lang):
    recognizer = Recognizer(lang=lang)
    return list, lambda strokes: [each.char for each in recognizer.recognize(strokes, TOP)]


def dinkit_reader(lang):
    import dinkit

    recognizer = dinkit.Recognizer()
    return in_square, lambda strokes: list(recognizer.recognize(strokes, top_k=TOP))


def zinnia_reader(lang):
    library = ctypes.CDLL(ctypes.util.find_library("zinnia") or "libzinnia.so.0")
    pointer, size, text = ctypes.c_void_p, ctypes.c_size_t, ctypes.c_char_p

    def bind(name, result, *arguments):
        return ctypes.CFUNCTYPE(result, *arguments)((f"zinnia_{name}", library))

    recognizer = bind("recognizer_new", pointer)()
    if not bind("recognizer_open", ctypes.c_int, pointer, text)(
        recognizer, ZINNIA_MODELS[lang].encode()
    ):
        raise OSError(f"cannot open {ZINNIA_MODELS[lang]}")
    classify = bind("recognizer_classify", pointer, pointer, pointer, size)
    add = bind("character_add", ctypes.c_int, pointer, size, ctypes.c_int, ctypes.c_int)
    count, value = bind("result_size", size, pointer), bind("result_value", text, pointer, size)
    destroy = bind("result_destroy", None, pointer)

    def prepare(strokes):
        character = bind("character_new", pointer)()
        for side in ("width", "height"):
            bind(f"character_set_{side}", None, pointer, size)(character, SIDE)
        for number, stroke in enumerate(in_square(strokes)):
            for x, y in stroke:
                add(character, number, x, y)
        return character

    def read(character):
        result = classify(recognizer, character, TOP)
        if not result:
            return []
        chars = [value(result, rank).decode() for rank in range(count(result))]
        destroy(result)
        return chars

    return prepare, read


def race(readers, characters):
    """For each reader, its candidates for every character and its seconds per character."""
    answers, seconds = {name: [] for name in readers}, dict.fromkeys(readers, 0.0)
    for prepare, read in readers.values():
        read(prepare(characters[0].upright()))
    for start in range(0, len(characters), TURN):
        for name, (prepare, read) in readers.items():
            inks = [prepare(each.upright()) for each in characters[start : start + TURN]]
            began = time.process_time()
            answers[name] += map(read, inks)
            seconds[name] += (time.process_time() - began) / len(characters)
    return answers, seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--lang", choices=[*ZINNIA_MODELS, "en"], required=True)
    arguments = parser.parse_args()
    readers = {"inktrace": inktrace_reader(arguments.lang)}
    peers = {} if arguments.lang == "en" else {"zinnia": zinnia_reader, "dinkit": dinkit_reader}
    for name, make in peers.items():
        try:
            readers[name] = make(arguments.lang)
        except (ImportError, OSError) as error:
            print(f"{name} is left out: {error}", file=sys.stderr)
    print("| File | Recogniser | Top-1 | Top-5 | ms | inktrace's time over it |")
    print("|---|---|--:|--:|--:|--:|")
    for path in arguments.files:
        characters = [each for each in load_ink(path) if each.char]
        if not characters:
            raise InktraceError(f"{path}: no character has a label")
        answers, seconds = race(readers, characters)
        for name in readers:
            hits = [
                [folded(char, arguments.lang) == folded(c.char, arguments.lang) for char in found]
                for c, found in zip(characters, answers[name], strict=True)
            ]
            first, five = (np.mean([any(each[:n]) for each in hits]) for n in (1, TOP))
            print(
                f"| {path.stem} | {name} | {100 * first:.1f} | {100 * five:.1f}",
                f"| {1000 * seconds[name]:.2f} | {seconds['inktrace'] / seconds[name]:.2f} |",
            )


if __name__ == "__main__":
    try:
        main()
    except InktraceError as error:
        sys.exit(str(error))
