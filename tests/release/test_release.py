"""What version 0.1.0 saved opens whole, and what it offered is still there."""

import inspect
import json
import re
import shutil
from pathlib import Path
from pkgutil import resolve_name

import numpy as np
import pytest
from typer.main import get_command

from inktrace import Recognizer
from inktrace.cli import _app
from inktrace.evaluation import load_labels
from inktrace.ink.formats import format_ink, load_document
from inktrace.recognition import Sample, add_to_profile, load_profile

SAVED = Path(__file__).parent / "0.1.0"
INTERFACE = json.loads((SAVED / "interface.json").read_bytes())
CHOICES = {
    "--lang": "all zh ja",
    "--rotate": "auto 0 90 180 270",
    "--tracer": "default occupancy switch",
    "--engine": "default klein direct cube cube-beam bipartite individual stable-marriage "
    "deviation radical multilayer hmm arg",
    "--to": "jsonl json inkml tegaki charcol tomoe zinnia svg html text",
}


@pytest.mark.parametrize(
    ("file", "name", "text"),
    [
        ("readings.json", "json", "永山"),
        ("ink.jsonl", "jsonl", "永山"),
        ("checked.jsonl", "jsonl", "水山"),
        ("ink.inkml", "inkml", "永山"),
        ("ink.xml", "tegaki", "永"),
        ("ink.charcol", "charcol", "永山"),
        ("ink.tomoe", "tomoe", "永山"),
        ("ink.sexp", "zinnia", "永山"),
    ],
)
def test_saved_ink_opens_whole(file, name, text):
    document = load_document(SAVED / file)
    assert (document.warnings, document.ignored) == ((), set())
    assert "".join(each.char for each in document.characters) == text
    assert [len(each.strokes) for each in document.characters] == [5, 3][: len(text)]

    # All that the file said is said again, in order; a later version may add to it.
    # An id only has to be unique.
    def words(content):
        return re.findall(r"[\w.+-]+", re.sub(r' id="[^"]*"', "", content))

    again = iter(words(format_ink(name, document.readings)))
    assert all(word in again for word in words((SAVED / file).read_text("utf-8")))


def test_saved_labels_open_whole():
    record = json.loads((SAVED / "labels.json").read_bytes())
    labels = load_labels(SAVED / "labels.json")
    (character,) = labels.characters
    assert (labels.text, character.char) == ("十", "十")
    assert [each.tolist() for each in character.strokes] == record["characters"][0]["strokes"]


def test_a_saved_profile_opens_whole_and_takes_more(tmp_path):
    path = Path(shutil.copy(SAVED / "profile.npz", tmp_path))
    eternity, _ = load_document(SAVED / "ink.jsonl").characters
    assert Recognizer(profile=path).recognize(eternity.strokes)[0].char == "永"
    add_to_profile(path, [Sample.of("、", eternity.strokes[:1])])
    *old, new = load_profile(path)
    assert [each.label for each in (*old, new)] == ["永", "山", "、"]
    with np.load(SAVED / "profile.npz") as saved:
        np.testing.assert_array_equal(np.concatenate([e.points for e in old]), saved["points"])


def test_public_names_take_the_same_arguments():
    for name, released in INTERFACE["python"].items():
        value = resolve_name(name)
        if released is None:
            continue
        now = [
            [
                each.name,
                each.kind.name.lower(),
                *[repr(each.default)] * (each.default is not each.empty),
            ]
            for each in inspect.signature(value).parameters.values()
            if each.name != "self"
        ]
        by_position = [each for each in released if each[1] == "positional_or_keyword"]
        assert now[: len(by_position)] == by_position, name
        assert [each for each in released if each not in now] == [], name
        assert [each for each in now if each not in released and len(each) < 3] == [], name


def test_commands_take_the_same_parameters():
    group, now = get_command(_app), {}
    for name, command in [("", group), *group.commands.items()]:
        for index, each in enumerate(command.params):
            default = each.default if type(each.default) in (str, int, bool) else None
            several = each.nargs != 1 or bool(each.multiple)
            for flag in each.opts:
                key = f"{name} {flag if flag.startswith('-') else index}".strip()
                now[key] = [each.required, getattr(each, "is_flag", False), several, default]
    assert {key: now.get(key) for key in INTERFACE["commands"]} == INTERFACE["commands"]


@pytest.mark.parametrize("flag", CHOICES)
def test_options_take_the_same_choices(call, flag):
    done = call("convert" if flag == "--to" else "read", "a", flag, "?")
    assert set(CHOICES[flag].split()) <= set(re.findall(r"[\w-]+", done.stderr))
