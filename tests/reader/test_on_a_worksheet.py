"""A quick share of benchmarks/worksheet.py."""

import shutil

import pytest

import inktrace
from benchmarks.worksheet import film, rendered
from inktrace.feedback import check_character
from inktrace.views import Worksheet


@pytest.mark.skipif(not shutil.which("pdftoppm"), reason="needs Debian's poppler-utils")
def test_simulated_writing_over_a_pale_model_and_in_an_empty_square_is_read_and_checked():
    sheet = Worksheet("天永大学写字你好", "zh", grid="mi")
    take = film(sheet, rendered(sheet), [2], 4, 2, size=(480, 320), fps=15, character_size=0.25)
    reader = inktrace.Reader(lang="zh", context=False)
    written = [each for frame in take for each in reader.push(*frame)] + reader.finish()
    assert [each.char for each in written] == ["大", "大"]
    verdicts = [check_character(each, lang="zh") for each in written]
    assert [(each.faults, each.unchecked) for each in verdicts] == [((), None)] * 2
