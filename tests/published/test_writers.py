"""Writer identification, on writers whose habits are planted."""

import json

import numpy as np
import pytest

from inktrace import Character
from inktrace.recognition._distort import distort
from inktrace.recognition._templates import standard_forms
from inktrace.writers._habits import choices_in
from inktrace.writers._lineup import Lineup

# The three orders of 王 in the thesis's Figure 4.8 are of this kind.
KINGS = {"an": [0, 1, 2, 3], "bo": [0, 2, 1, 3], "cy": [1, 0, 2, 3]}


def write(char, order=None, *, upwards=False, seed=0):
    strokes = distort(standard_forms(char, "ja")[0].strokes, np.random.default_rng(seed))
    strokes = [strokes[index] for index in order or range(len(strokes))]
    if upwards:
        strokes = [s[::-1] if np.ptp(s[:, 1]) > 3 * np.ptp(s[:, 0]) else s for s in strokes]
    return Character(tuple(strokes), char)


def choices(*characters):
    return [choice for character in characters for choice in choices_in(character, "ja")]


def departures(character):
    return {choice.place[1:] for choice in choices(character) if choice.departed}


def test_each_kind_of_departure_is_seen():
    top, upright, middle, foot = write("王").strokes
    assert departures(write("王")) == set()
    assert departures(write("王", KINGS["bo"])) == {("swapped", (1, 2))}
    assert departures(write("王", upwards=True)) == {("reversed", (1,))}
    joined = (top, upright, np.concatenate((middle, foot)))
    assert departures(Character(joined, "王")) == {("joined", (2, 3))}
    split = (top, upright, middle, foot[:10], foot[9:])
    assert departures(Character(split, "王")) == {("split", (3,))}


@pytest.mark.parametrize("writer", KINGS)
def test_writers_are_known_by_their_order_of_one_character(writer):
    known = {
        name: choices(*(write("王", order, seed=seed) for seed in range(4)))
        for name, order in KINGS.items()
    }
    sample = choices(*(write("王", KINGS[writer], seed=seed) for seed in (8, 9)))
    assert Lineup(known).identify(sample).writer == writer


def test_a_habit_carries_to_characters_never_seen():
    lineup = Lineup(
        {
            "down": choices(*(write(char) for char in "十土工上下干")),
            "up": choices(*(write(char, upwards=True) for char in "十土工上下干")),
        }
    )
    assert lineup.identify(choices(*(write(char, upwards=True) for char in "木止"))).writer == "up"
    assert lineup.identify(choices(*map(write, "木止"))).writer == "down"


@pytest.mark.parametrize("order", KINGS.values())
def test_writers_with_the_same_habits_are_not_told_apart_by_how_much_they_wrote(order):
    one = choices(write("王", order))
    verdict = Lineup({"much": one * 50, "little": one}).identify(one * 30)
    assert verdict.writer is None
    assert verdict.ranking == (("little", 0.5), ("much", 0.5))


def save(path, *entries):
    records = (fields | {"strokes": [s.tolist() for s in ink.strokes]} for ink, fields in entries)
    path.write_text("".join(json.dumps(record) + "\n" for record in records))


def test_identify_names_a_writer_or_says_that_it_cannot(call, tmp_path):
    habits = {"an": KINGS["an"], "al": KINGS["an"], "bo": KINGS["bo"]}
    known = [(write("王", order), {"char": "王", "writer": name}) for name, order in habits.items()]
    save(tmp_path / "known.jsonl", *known * 4)
    save(tmp_path / "odd.jsonl", *[(write("王", KINGS["bo"], seed=5), {})] * 2)
    save(tmp_path / "plain.jsonl", *[(write("王", seed=5), {"char": "王"})] * 2)
    samples = ("odd.jsonl", "missing.jsonl", "plain.jsonl")
    done = call("identify", *samples, "--known", "known.jsonl", "--lang", "ja")
    assert done.returncode == 1 and "missing.jsonl" in done.stderr
    assert "odd.jsonl: bo\n" in done.stdout
    assert "plain.jsonl: cannot tell al and an apart\n" in done.stdout

    done = call("identify", "plain.jsonl", "--known", "known.jsonl", "--json")
    record = json.loads(done.stdout)
    assert record["writer"] is None
    assert [each["writer"] for each in record["candidates"]] == ["al", "an", "bo"]


@pytest.mark.parametrize(
    ("fields", "message"), [({}, 'names its "writer"'), ({"writer": "an"}, "only one writer")]
)
def test_identify_needs_two_known_writers(call, tmp_path, fields, message):
    save(tmp_path / "ink.jsonl", (write("王"), {"char": "王"} | fields))
    done = call("identify", "ink.jsonl", "--known", "ink.jsonl")
    assert (done.returncode, done.stdout) == (1, "")
    assert message in done.stderr.splitlines()[-1]
