"""The time of the searches alone, as in Tables 4.1 and 5.1 of Cai's thesis.

    python benchmarks/searches.py DATA/ink/neat.jsonl

Each labelled character is matched with its own template, on one table of stroke distances. The
radical search runs on that table too, so it gains nothing here from radicals that are shared.
Exits with 1 unless it is faster than cube search.
"""

import argparse
import sys
import time
from importlib import import_module
from pathlib import Path

import numpy as np

from inktrace.ink.formats._loading import load_ink
from inktrace.recognition._templates import load_templates
from inktrace.recognition.published import SEARCHES, _cube, _radical
from inktrace.recognition.published._decomposition import decompose
from inktrace.recognition.published._distances import stroke_distances, with_directions
from inktrace.recognition.published._matrix import total
from inktrace.recognition.published._patterns import pattern_of, patterns_of


def problems(characters, templates):
    """Tables of stroke distances that cube search takes exactly, with the radicals' sizes."""
    references = with_directions(patterns_of(templates))
    first_stroke, first_radical, _ = decompose(templates, references)
    forms = {}
    for form, key in enumerate(zip(templates.chars, templates.stroke_counts.tolist(), strict=True)):
        forms.setdefault(key, form)
    for character in characters:
        form = forms.get((character.char, len(character.strokes)))
        if form is not None and len(character.strokes) <= _cube.MOST_EXACT_STROKES:
            written = with_directions(pattern_of([s[:, :2] for s in character.upright()]))
            sizes = np.diff(first_stroke[first_radical[form] : first_radical[form + 1] + 1])
            yield stroke_distances(written, references, form), sizes


def timed(search, arguments):
    """Seconds a call, and the distances found."""
    search(*arguments[0])
    began = time.process_time()
    orders = [search(*each) for each in arguments]
    seconds = (time.process_time() - began) / len(arguments)
    return seconds, np.array(list(map(total, (each[0] for each in arguments), orders)))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("file", type=Path)
    parser.add_argument("--lang", default="ja")
    arguments = parser.parse_args()
    cases = list(problems(load_ink(arguments.file), load_templates(arguments.lang)))
    results = {"radical": timed(_radical.search, cases)}
    for name in SEARCHES:
        method = import_module(f"inktrace.recognition.published._{name.replace('-', '_')}")
        results[name] = timed(method.search, [case[:1] for case in cases])

    cube_seconds, optimum = results["cube"]
    print(f"{len(cases)} characters\n\n| Search | µs | Against cube | Finds the optimum |")
    print("|---|--:|--:|--:|")
    for name, (seconds, distances) in results.items():
        optimal = np.isclose(distances, optimum).mean()
        print(f"| `{name}` | {seconds * 1e6:.0f} | {seconds / cube_seconds:.3f} | {optimal:.1%} |")
    edges = [(len(t) << len(t) - 1, _radical.walk_both_levels(t, s)[1]) for t, s in cases]
    print("\nMean edges: {:,.0f} for cube, {:,.0f} for radical".format(*np.mean(edges, axis=0)))
    sys.exit(results["radical"][0] >= cube_seconds)


if __name__ == "__main__":
    main()
