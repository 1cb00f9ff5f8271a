"""`check` on a folder of pupils' files."""

import csv
import json
import os
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import inktrace
from inktrace import Character, Reading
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
    assert set(list(rows)[1:-2]) == {*(f"'{each}" for each in formulas), *plain, r"b\udc80"}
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


def test_the_heading_stays_in_view(browser, tmp_path):
    work = [Reading(f"pupil-{number}", ()) for number in range(80)]
    save_class(tmp_path / "class.html", ClassResults(work, {}, "天川"))
    browser.open((tmp_path / "class.html").as_uri())
    browser("all('tbody tr').at(-1).scrollIntoView({block: 'end'})")
    first, heading = browser(
        "['tbody th', 'thead .letter'].map(e => one(e).getBoundingClientRect().top)"
    )
    assert first < 0 <= heading


def test_every_file_and_folder_gets_a_row(call, homework, tmp_path):
    folder = tmp_path / "homework"
    Image.new("RGB", (64, 64)).save(folder / "photo.jpg")
    (folder / "essay.docx").write_bytes(b"PK\3\4")
    (folder / "nothing.json").write_text("[]")
    (folder / "empty").mkdir()
    (folder / "j.smith" / "more").mkdir(parents=True)
    _, first, *others = (folder / "pupil-1.jsonl").read_text().splitlines()
    (folder / "j.smith" / "a.jsonl").write_text(first)
    (folder / "j.smith" / "more" / "b.jsonl").write_text("\n".join(others))
    (folder / "j.smith" / "c.mp4").touch()
    (folder / "saved.json").write_text(f'{{"source": "video.mp4", "characters": [{first}]}}')
    for name in ("Thumbs.db", ".hidden"):
        (folder / name).touch()
    for name in ("one.csv", "one.html", "two.csv"):  # earlier tables are no pupils
        done = call("check", *homework, "--json", "-o", folder / name)
    rows = rows_of(folder / "two.csv")
    added = {"photo", "essay", "nothing", "empty", "j.smith", "saved"}
    assert (done.returncode, len(rows), added - rows.keys()) == (1, 3 + 6 + len(added), set())
    assert "still image" in rows["photo"][-1] and "no videos or ink" in rows["empty"][-1]
    assert rows["j.smith"][:4] == ["3", "right", "right", "right"]
    assert rows["j.smith"][-1].endswith("c.mp4: is empty")
    sources = [Path(json.loads(line)["source"]).name for line in done.stdout.splitlines()]
    assert [sources.count(each) for each in ("pupil-2.jsonl", "a.jsonl", "b.jsonl")] == [2, 1, 2]


def test_what_a_recording_that_is_cut_short_lacks_is_no_fault(call, monkeypatch, tmp_path):
    first, second = (standard_forms(each, "zh")[0].strokes for each in "天川")
    note = "the recording is cut short; read the 2.0 s it holds"
    cut = Reading("", (Character(first), Character(second[:2])), notes=(note,))
    monkeypatch.setitem(vars(inktrace), "read", lambda *_, **__: cut)
    (tmp_path / "class").mkdir()
    (tmp_path / "class" / "amy.mp4").touch()
    for name in ("class.csv", "class.html"):
        call("check", "class", "--expect", "天川水", "--rotate", "0", "-o", name)
    assert rows_of(tmp_path / "class.csv")["amy"][1:4] == ["right", "not checked", "not checked"]
    assert f"<small>{note}</small>" in (tmp_path / "class.html").read_text("utf-8")


@pytest.mark.skipif(sys.platform != "linux", reason="other systems allow no such names")
def test_names_that_are_not_utf8_stay_distinct_and_are_reported(call, homework, tmp_path):
    (tmp_path / "odd").mkdir()
    for name in (b"ren\xe9.jsonl", b"ren\xe8.jsonl"):
        shutil.copy(tmp_path / "homework/pupil-1.jsonl", tmp_path / "odd" / os.fsdecode(name))
    for name in ("class.csv", "class.html"):
        done = call("check", "odd", *homework[1:], "-o", name)
        saved = (tmp_path / name).read_text("utf-8")
        assert r"ren\udce9" in saved and r"ren\udce8" in saved
        assert done.stderr.count("its name is not UTF-8") == 2


def test_one_pupil_or_no_expected_text_gives_the_plain_report(call, homework, tmp_path):
    for arguments in (("homework/pupil-2.jsonl", *homework[1:]), homework[:1]):
        done = call("check", *arguments, "-o", "report.html")
        assert f"1. 天: {SWAPPED}" in done.stdout
        assert "<h1>Stroke order check" in (tmp_path / "report.html").read_text("utf-8")
