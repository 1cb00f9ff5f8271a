"""The worksheet, as poppler prints it."""

import shutil
import subprocess

import numpy as np
import pytest

from benchmarks.worksheet import DPI, rendered
from inktrace.views import Worksheet

poppler = pytest.mark.skipif(not shutil.which("pdftoppm"), reason="needs Debian's poppler-utils")


@poppler
def test_the_command_makes_a_sound_pdf_and_names_what_has_no_model(call, tmp_path):
    done = call("worksheet", "山川，山☃あ我们一二三四五六七", "--paper", "Letter", "--lang", "ja")
    assert (done.returncode, done.stdout) == (0, "")
    assert done.stderr.splitlines() == [
        "inktrace: there is no model for ☃ (U+2603): the squares are left empty",
        "inktrace: there is no Japanese model for 们: the other language's is shown",
        "inktrace: wrote worksheet.pdf: 2 pages, in the Japanese stroke order",
    ]
    info = subprocess.run(["pdfinfo", "worksheet.pdf"], capture_output=True, encoding="utf-8")
    assert info.stderr == ""
    assert "山川☃あ我们一" in info.stdout and "612 x 792 pts" in info.stdout


def test_an_earlier_sheet_is_replaced_only_when_named(call, tmp_path):
    (tmp_path / "worksheet.pdf").write_text("mine")
    assert "worksheet-2.pdf: 1 page, in the Chinese" in call("worksheet", "你好").stderr
    assert (tmp_path / "worksheet.pdf").read_text() == "mine"
    assert "Japanese" in call("worksheet", "花を", "-o", "worksheet.pdf").stderr
    assert (tmp_path / "worksheet.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        (["， "], 2, "from 1 to 1,000"),
        (["".join(map(chr, range(0x4E00, 0x5200)))], 2, "from 1 to 1,000"),
        (["☃"], 1, "no model for ☃"),
        (["山", "-o", "a.png"], 1, "a.png: a worksheet is a PDF"),
        (["山", "-o", "no/a.pdf"], 1, "there is no folder"),
    ],
    ids=range(5),
)
def test_what_cannot_be_made_is_refused(call, tmp_path, arguments, status, cause):
    done = call("worksheet", *arguments)
    assert (done.returncode, list(tmp_path.iterdir())) == (status, [])
    assert cause in done.stderr


@poppler
@pytest.mark.parametrize(("paper", "square", "grid"), [("a4", 18, "tian"), ("letter", 40, "mi")])
def test_squares_print_at_their_true_size_and_inside_the_margins(paper, square, grid):
    sheet = Worksheet("一鬱二三四五六七八九十", "ja", paper, grid, square)
    inked = rendered(sheet).min(axis=2) < 235
    pixels = DPI / 25.4
    rows, columns = np.nonzero(inked)
    far = np.subtract(inked.shape, (rows.max(), columns.max()))
    assert min(rows.min(), columns.min(), *far) > 10 * pixels
    top = sheet.pages()[0][0].squares_top
    band = inked[round((top + 0.1 * square) * pixels) : round((top + 0.3 * square) * pixels)]
    borders = np.flatnonzero(band.all(axis=0))
    assert np.ptp(borders) / pixels == pytest.approx(sheet.columns * square, abs=0.5)
    last = band[:, borders[-1] - round(0.35 * square * pixels) : borders[-1] - 8]
    assert last.any() == (grid == "mi")


def test_each_standard_has_its_own_order():
    def third_stroke(lang):
        stroke = Worksheet("田", lang).pages()[0][0].strokes[2]
        return "xy"[np.ptp(stroke, axis=0).argmax()]

    assert (third_stroke("zh"), third_stroke("ja")) == ("x", "y")
