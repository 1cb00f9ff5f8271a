"""What each release saved opens whole, and what it offered is still there."""

import gzip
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

STROKES = {"0.1.0": [5, 3], "87af107": [5, 2]}
"""As each release traced 永 and 山."""
RELEASES = [Path(__file__).parent / name for name in STROKES]
INTERFACE = json.loads((RELEASES[0] / "interface.json").read_bytes())
CHOICES = {
    "--lang": "all zh ja",
    "--rotate": "auto 0 90 180 270",
    "--tracer": "default occupancy switch",
    "--engine": "default klein direct cube cube-beam bipartite individual stable-marriage "
    "deviation radical multilayer hmm arg",
    "--to": "jsonl json inkml tegaki charcol tomoe zinnia svg html text",
}


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def folder(request):
    return request.param


def words(content):
    """An id only has to be unique, so it may change."""
    return re.findall(r"[\w.+-]+", re.sub(r' id="[^"]*"', "", content))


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
def test_saved_ink_opens_whole(folder, file, name, text):
    document = load_document(folder / file)
    assert (document.warnings, document.ignored) == ((), set())
    assert "".join(each.char for each in document.characters) == text
    assert [len(each.strokes) for each in document.characters] == STROKES[folder.name][: len(text)]

    # All that the file said is said again, in order; a later version may add to it.
    again = iter(words(format_ink(name, document.readings)))
    assert all(word in again for word in words((folder / file).read_text("utf-8")))


def test_every_field_that_was_saved_opens():
    path = RELEASES[1] / "every-field.json"
    assert json.loads(format_ink("json", load_document(path).readings)) == json.loads(
        path.read_bytes()
    )
    path = path.with_suffix(".inkml")
    assert format_ink("inkml", load_document(path).readings) == path.read_text("utf-8")


def test_a_saved_notebook_opens_whole():
    path = RELEASES[1] / "ink.xopp"
    again = format_ink("xopp", load_document(path).readings)
    assert again.encode() == gzip.decompress(path.read_bytes())


def test_saved_labels_open_whole(folder):
    record = json.loads((folder / "labels.json").read_bytes())
    labels = load_labels(folder / "labels.json")
    (character,) = labels.characters
    assert (labels.text, character.char) == ("十", "十")
    assert [each.tolist() for each in character.strokes] == record["characters"][0]["strokes"]


def test_a_saved_profile_opens_whole_and_takes_more(folder, tmp_path):
    path = Path(shutil.copy(folder / "profile.npz", tmp_path))
    eternity, _ = load_document(folder / "ink.jsonl").characters
    assert Recognizer(profile=path).recognize(eternity.strokes)[0].char == "永"
    add_to_profile(path, [Sample.of("、", eternity.strokes[:1])])
    *old, new = load_profile(path)
    assert [each.label for each in (*old, new)] == ["永", "山", "、"]
    with np.load(folder / "profile.npz") as saved:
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
            # An option that may now be repeated is still given once as it was.
            several = each.nargs != 1 or (bool(each.multiple) and each.name != "output")
            for flag in each.opts:
                key = f"{name} {flag if flag.startswith('-') else index}".strip()
                now[key] = [each.required, getattr(each, "is_flag", False), several, default]
    assert {key: now.get(key) for key in INTERFACE["commands"]} == INTERFACE["commands"]


@pytest.mark.parametrize("flag", CHOICES)
def test_options_take_the_same_choices(call, flag):
    done = call("convert" if flag == "--to" else "read", "a", flag, "?")
    assert set(CHOICES[flag].split()) <= set(re.findall(r"[\w-]+", done.stderr))
