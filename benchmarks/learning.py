"""What a profile gains on labelled ink, with the learned samples kept apart from the tested ones.

    python benchmarks/learning.py --lang zh DATA/ink/hanzi.jsonl

The last row of each file teaches half of the characters and tests the other half: what a profile
costs the characters that it does not hold.
"""

import argparse
import tempfile
from collections import defaultdict
from pathlib import Path

from inktrace import Recognizer
from inktrace.ink.formats._loading import load_ink
from inktrace.recognition._profile import Sample, add_to_profile


def errors(recognizer, characters):
    return sum(recognizer.recognize(each.upright(), 1)[0].char != each.char for each in characters)


def trials(characters):
    """The name of each trial, the characters that it teaches, and those that it tests."""
    by_char = defaultdict(list)
    for each in characters:
        by_char[each.char].append(each)
    groups = list(by_char.values())
    for count in (1, 3):
        taught = [each for group in groups for each in group[:count]]
        yield f"{count} of each", taught, [each for group in groups for each in group[count:]]
    taught = [group[0] for group in groups[::2]]
    yield "1 of other characters", taught, [each for group in groups[1::2] for each in group]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--lang", default="all")
    arguments = parser.parse_args()
    print("| File | Samples learned | Tested | Errors before | Errors after |")
    print("|---|---|--:|--:|--:|")
    for path in arguments.files:
        for name, taught, tested in trials([each for each in load_ink(path) if each.char]):
            with tempfile.TemporaryDirectory() as folder:
                profile = Path(folder) / "profile"
                add_to_profile(profile, [Sample.of(each.char, each.upright()) for each in taught])
                before = errors(Recognizer(lang=arguments.lang), tested)
                after = errors(Recognizer(lang=arguments.lang, profile=profile), tested)
            print(f"| {path.stem} | {name} | {len(tested)} | {before} | {after} |", flush=True)


if __name__ == "__main__":
    main()
