"""Users' text stays text on a terminal, and a line of ink is never given as one character."""

import json
import re
from pathlib import Path

import numpy as np
import pytest

from inktrace.recognition import standard_forms

RED = "\x1b[31m\x9b2J\u202e"


def strokes_of(text):
    forms = (standard_forms(char, "zh")[0].strokes for char in text)
    return [np.add(each, (1.1 * n, 0)).tolist() for n, form in enumerate(forms) for each in form]


@pytest.mark.parametrize(
    "command",
    [
        "check ink",
        "check ink --json",
        "convert ink --to text",
        "evaluate ink",
        "compare ink --engine default",
        "identify ink --known ink",
        "recognize ink --json",
    ],
)
def test_escape_codes_in_labels_and_names_are_shown_as_text(call, command):
    Path("ink").mkdir()
    records = [{"char": f"{RED}十", "strokes": strokes_of("十"), "writer": "a"}]
    records += [{"char": "天", "strokes": strokes_of("天"), "writer": RED + each} for each in "ab"]
    Path("ink", "\x9b2J.jsonl").write_text("\n".join(map(json.dumps, records)))
    done = call(*command.split())
    assert not re.search("[\x1b\x9b\u202e]", done.stdout + done.stderr)
    assert r"\u009b2J" in done.stdout


def test_records_that_are_plainly_lines_are_read_as_lines(call):
    records = ({"strokes": strokes_of(text)} for text in ("我们明天", "大学", "川", "鬱"))
    Path("a.jsonl").write_text("\n".join(map(json.dumps, records)))
    assert call("recognize", "a.jsonl", "--lang", "zh").stdout == "我们明天\n大学川鬱\n"
    done = call("check", "a.jsonl", "--expect", "我们明天大学川鬱", "--lang", "zh")
    assert done.stdout.count("no fault") == 8


@pytest.mark.parametrize(
    "command", ["read --json", "check -o a.csv", "recognize", "evaluate -o a.html"]
)
def test_the_password_in_an_address_is_neither_printed_nor_saved(call, command):
    done = call(*command.split(), "http://127.0.0.1/v?user=a&pwd=sesame")
    saved = "".join(each.read_text("utf-8") for each in Path().iterdir())
    assert done.returncode == 1 and "http://127.0.0.1/v: is no file" in done.stderr
    assert "sesame" not in done.stdout + done.stderr + saved
