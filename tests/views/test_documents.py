"""A page of notes as PDF, Markdown and PNG."""

import re
import shutil
import subprocess
from base64 import b64decode
from dataclasses import replace
from io import BytesIO

import numpy as np
import pytest
from PIL import Image

from benchmarks.note_pages import Pen
from inktrace import Character, Reading
from inktrace.ink.formats import format_ink
from inktrace.ink.formats._loading import parse_ink
from inktrace.views import render, save
from tests.films import small_film

poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs Debian's poppler-utils")


def line(text, x, y, pen=None, **fields):
    pen = pen or Pen()
    return [
        Character(tuple(pen.write(char, x + 1.2 * at, y)), char, starts_line=not at, **fields)
        for at, char in enumerate(text)
    ]


@pytest.fixture(scope="module")
def notes():
    """A word is inserted, one struck out and one erased. The second sheet is in columns."""
    pen = Pen()
    inserted = [replace(e, starts_line=False, precedes=2) for e in line("下午", 1.2, -1.1)]
    struck = [replace(each, char="", kind="deleted") for each in line("错", 4.8, 0)]
    erased = [replace(each, char="", kind="deleted", erased=True) for each in line("误", 30, 0)]
    house = Character(tuple(pen.house(0, 1.5)), "", kind="drawing")
    first = [*line("明天开会", 0, 0), *inserted, *struck, *erased, house, *line("再见", 0, 7)]
    second = line("𠮷田さん", 0, 0, Pen(columns=True), page=2)
    return Reading("notes", (*first, *second))


def searched(path):
    done = subprocess.run(["pdftotext", path, "-"], capture_output=True, encoding="utf-8")
    assert done.stderr == ""
    return [page.split() for page in done.stdout.split("\f")[:-1]]


@poppler
def test_the_pdf_has_a_page_for_each_sheet_and_shows_only_ink(notes, tmp_path):
    save(path := tmp_path / "a.pdf", [notes])
    assert searched(path) == [["明天下午开会", "再见"], ["𠮷田さん"]]
    unread = tuple(replace(each, char="x" * each.is_text) for each in notes.characters)
    save(other := tmp_path / "b.pdf", [replace(notes, characters=unread)])
    command = ["pdftoppm", "-r", "30", "-gray", "-singlefile"]
    ink, same = (subprocess.check_output([*command, each]) for each in (path, other))
    assert ink == same and np.asarray(Image.open(BytesIO(ink))).min() < 128


@poppler
def test_records_that_share_no_page_are_set_in_rows_and_all_can_be_found(tmp_path):
    strokes, letters = tuple(Pen().write("十", 0, 0)), [chr(0x4E00 + at) for at in range(250)]
    save(path := tmp_path / "a.pdf", [Reading("", tuple(Character(strokes, e) for e in letters))])
    pages = searched(path)
    assert len(pages) == 2 and "".join(row for page in pages for row in page) == "".join(letters)


def test_markdown_has_the_text_with_each_drawing_at_its_place(notes):
    *blocks, picture = render("markdown", [notes]).split("\n\n")
    assert blocks == ["明天下午开会", "![Drawing 1][drawing-1]", "再见", "---", "𠮷田さん"]
    assert Image.open(BytesIO(b64decode(picture.partition(",")[2]))).getextrema()[0] < 60


def test_labels_stay_text_in_markdown():
    labels = "<img src=x>", "# a", "[b](c)", "1. *d*", "- e\x1b"
    ink = [replace(line("十", 0, 2 * at)[0], char=each) for at, each in enumerate(labels)]
    assert render("markdown", [Reading("", tuple(ink))]).split("  \n") == [
        *(r"\<img src=x\>", r"\# a", r"\[b\](c)", r"1\. \*d\*", "\\- e\n")
    ]


def test_the_picture_leaves_out_what_was_erased(notes, tmp_path):
    save(tmp_path / "a.png", [notes])
    picture = Image.open(tmp_path / "a.png")
    assert picture.height > 2 * picture.width and picture.getextrema()[0] < 60


def test_the_picture_of_a_video_is_upright_and_has_no_hand(call, tmp_path):
    small_film("一", rotation=90, fps=15).save(tmp_path / "a.mp4")
    done = call("read", "a.mp4", "--rotate", "90", "-o", "a.png", "-o", "a.txt")
    assert (done.returncode, (tmp_path / "a.txt").read_text("utf-8")) == (0, done.stdout)
    rows, columns = np.nonzero(np.asarray(Image.open(tmp_path / "a.png")) < 200)
    assert np.ptp(columns) > 5 * np.ptp(rows)


def test_the_report_prints_as_the_page(browser, tmp_path):
    lines = (line("春眠不觉晓处处闻啼鸟", 0, 1.6 * row) for row in range(3))
    save(path := tmp_path / "a.html", [Reading("", tuple(e for each in lines for e in each))])
    browser.open(path.as_uri())
    printed = b64decode(browser.devtools("Page.printToPDF")["data"])
    assert len(re.findall(rb"/Type /Page\b", printed)) == 1


def test_a_notebook_gets_the_coordinates_of_the_page():
    first, second = (
        replace(e, strokes=tuple(30 * s + 50 for s in e.strokes)) for e in line("大小", 0, 0)
    )
    moved = tuple(each - (20, 5) for each in second.strokes)
    swayed = replace(second, strokes=moved, on_page=(1, 0, 20, 0, 1, 5, 0, 0, 1))
    (page,) = parse_ink(format_ink("xopp", [Reading("", (first, swayed))]).encode()).characters
    np.testing.assert_allclose(np.vstack(page.strokes), np.vstack(first.strokes + second.strokes))


def test_every_output_is_written_and_nothing_to_show_is_no_error(call, notes, tmp_path):
    save(tmp_path / "notes.json", [notes])
    save(tmp_path / "empty.json", [Reading("", ())])
    for source in "notes", "empty":
        names = [f"{source}.{ending}" for ending in ("pdf", "md", "png", "html", "txt")]
        done = call("convert", f"{source}.json", *(e for name in names for e in ("-o", name)))
        assert (done.returncode, done.stderr) == (0, "")
        assert all((tmp_path / name).stat().st_size for name in names)
    report = (tmp_path / "notes.html").read_text("utf-8")
    assert "".join(re.findall(r'<a href="#c[^>]*>(.)</a>', report)) == "明天下午✎开会再见𠮷田さん"
    refused = call("convert", "notes.json", "-o", "new.txt", "-o", "new.doc")
    assert refused.returncode == 1 and not (tmp_path / "new.txt").exists()
