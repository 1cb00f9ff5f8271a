"""Labels as people type them."""

import gzip
from pathlib import Path

import pytest

from inktrace import InktraceError
from inktrace.evaluation import load_labels


@pytest.fixture
def load(tmp_path):
    def load(content):
        warnings = []
        (tmp_path / "a.json").write_bytes(content.encode() if isinstance(content, str) else content)
        return load_labels(tmp_path / "a.json", warnings.append), warnings

    return load


@pytest.mark.parametrize(
    "content",
    [
        '{"text": "十が",}',
        '\ufeff// mine\r\n{"text": " 十か\u3099 "}\r\n',
        "{'text': '十が'}",
        "{text: '十が'} /* typed */",
        '[{"Text": "十が"}]',
        '{"char": "十", "strokes": [[[1, 2]]]}\n{"char": "が", "strokes": [[{"x": 1, "y": 2}]]}',
        '{"text": "十が"}'.encode("utf-16"),
        '{"text": "十が"}'.encode("utf-16-be"),
        gzip.compress('{"text": "十が"}'.encode()),
    ],
    ids=range(9),
)
def test_slips_and_unicode(load, content):
    labels, warnings = load(content)
    assert (labels.text, warnings) == ("十が", [])


def test_digits_need_no_quotes(load):
    assert load('{"text": 2024}')[0].text == "2024"


def test_a_file_as_it_is_typed(load):
    labels, _ = load((Path(__file__).parents[1] / "ink/files/typed.json").read_bytes())
    assert (labels.text, labels.running, len(labels.characters)) == ("十\"'", True, 1)


@pytest.mark.parametrize(
    ("codec", "text"),
    [("gbk", "永"), ("euc_jp", "山"), ("cp932", "表"), ("cp950", "我們"), ("cp1252", "café")],
)
def test_a_code_page_is_refused_with_the_way_to_save_it(load, codec, text):
    with pytest.raises(InktraceError, match=r"a\.json: line 1: .* code page.*save it as UTF-8"):
        load(f'{{"text": "{text}"}}'.encode(codec))


@pytest.mark.parametrize("text", ["¥", "café", "2×3", "20°", "Dvořák", "Привет"])
def test_utf8_stays_utf8(load, text):
    labels, warnings = load(f'{{"text": "{text}"}}')
    assert (labels.text, warnings) == (text, [])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{"text": "一"}\n{"text": "二"}', "holds 2 records"),
        ('{"text": "十十'.encode() + b'\xeb"}', "line 1: the text is not UTF-8"),
        ('{"text"：“十”}', "line 1, column 8: broken JSON: '：' .* in ASCII"),
    ],
)
def test_bad_labels(load, content, cause):
    with pytest.raises(InktraceError, match=f"a.json: {cause}"):
        load(content)
