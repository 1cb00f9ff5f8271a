"""`check` on a folder of pupils' files."""

import csv
import json
import os

import numpy as np
import pytest

from inktrace import Reading
from inktrace.feedback import ClassResults
from inktrace.recognition import standard_forms
from inktrace.views import save_class
from tests.chromium import DOWN, ENTER, ESCAPE, LEFT, RIGHT, TAB

SWAPPED = "strokes 2 and 3 were swapped"
MARKUP = "<i class=typed>&amp;" if os.name == "posix" else "&amp;"


@pytest.fixture
def homework(tmp_path):
    """A star swaps the second and third strokes of the letter before it."""
    folder = tmp_path / "homework"
    folder.mkdir()
    work = {"pupil-1": "天 川 水", "pupil-2": "天* 水", "pupil-10": "天 天* 天* 川* 水 日"}
    for name, text in (work | {"=1+1": "天* 国 水", MARKUP: "天 川 水"}).items():
        records = [{"kind": "drawing", "strokes": [[[0, 1.2], [3, 1.2]]]}]
        for place, word in enumerate(text.split()):
            first, second, third, *rest = standard_forms(word[0], "zh")[0].strokes
            strokes = [first, *([third, second] if "*" in word else [second, third]), *rest]
            records.append({"strokes": [np.add(each, (place, 0)).tolist() for each in strokes]})
        (folder / f"{name}.jsonl").write_text("\n".join(map(json.dumps, records)))
    (folder / "pupil-3.jsonl").touch()
    return folder.name, "--expect", "天，川，水。", "--lang", "zh"


def rows_of(path):
    assert path.read_bytes().startswith(b"\xef\xbb\xbf")
    with path.open(encoding="utf-8-sig", newline="") as file:
        return {name: cells for name, *cells in csv.reader(file)}


def test_the_spreadsheet(call, homework, tmp_path):
    assert call("check", *homework, "-o", "class.csv").returncode == 1
    rows = rows_of(tmp_path / "class.csv")
    assert list(rows)[2:7] == ["'=1+1", "pupil-1", "pupil-2", "pupil-3", "pupil-10"]
    assert rows["Pupil"] == ["Right", "天", "川", "水", "Extra", "Notes"]
    assert rows["pupil-1"] == ["3", "right", "right", "right", "", ""]
    assert rows["pupil-2"][:4] == ["1", SWAPPED, "not written", "right"]
    assert rows["pupil-3"][-1].endswith("pupil-3.jsonl: the file is empty")
    assert rows["pupil-10"][:5] == ["1", f"1 of 3 right; {SWAPPED}", SWAPPED, "right", "日"]
    assert rows["'=1+1"][2] == "another character: 国"
    assert rows["Pupils right"][1:4] == ["2", "2", "5"]
    assert rows["Commonest mistake"][1] == f"{SWAPPED} (3)"


def test_no_name_is_a_formula_and_pupils_with_one_name_are_told_apart(tmp_path):
    formulas = ["=a", "+a", "-a", "@a", "\ta", "\ra", " =a", "＝a"]
    plain = ['a",=b', "a;=b", "one/a.mp4", "two/a.mp4"]
    work = [Reading(name, ()) for name in [*formulas, *plain, "b\udc80"]]
    save_class(tmp_path / "class.csv", ClassResults(work, {}, "+"))
    rows = rows_of(tmp_path / "class.csv")
    assert set(list(rows)[1:-2]) == {*(f"'{each}" for each in formulas), *plain, "b?"}
    assert rows["Pupil"][1] == "'+"


def test_the_page(call, homework, browser, tmp_path, assert_sound):
    call("check", *homework, "-o", "class.html")
    browser.open((tmp_path / "class.html").as_uri())
    assert_sound()
    assert browser("all('tbody tr').map(row => [...row.cells].map(e => e.textContent).join())") == [
        f"{MARKUP},3,✓,✓,✓,",
        "=1+1,1,✗,≠国,✓,",
        "pupil-1,3,✓,✓,✓,",
        "pupil-2,1,✗,–,✓,",
        f"pupil-3,{os.path.join('homework', 'pupil-3.jsonl')}: the file is empty",  # noqa: PTH118
        "pupil-10,1,✗1/3,✗,✓,日",
    ]
    assert browser("all('.mistakes h3')[0].textContent") == "天3 pupils"

    browser.press(TAB + RIGHT + DOWN * 4 + ENTER)
    assert browser("all('dialog[open] h2')[0].innerText") == "pupil-10, 天"
    assert browser("all('dialog article').map(e => e.className)") == ["sound", "faulty", "faulty"]
    assert browser("all('dialog .player').length") == 6
    assert_sound()

    browser.press(ESCAPE + LEFT + ENTER)
    assert browser("all('details[open] summary').map(e => e.innerText)") == ["pupil-10"]
    assert browser("all('details[open] article b:first-child')[0].innerText") == "✎"
    assert browser("all('details[open] .page .line').length") == 1 + 3 * 4 + 3 + 4 + 4


def test_one_pupil_or_no_expected_text_gives_the_plain_report(call, homework, tmp_path):
    for arguments in (("homework/pupil-2.jsonl", *homework[1:]), homework[:1]):
        done = call("check", *arguments, "-o", "report.html")
        assert f"1. 天: {SWAPPED}" in done.stdout
        assert "<h1>Stroke order check" in (tmp_path / "report.html").read_text("utf-8")
