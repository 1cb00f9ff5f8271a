"""Labels as people type them."""

import gzip
from pathlib import Path

import pytest

from inktrace import InktraceError
from inktrace.evaluation import load_labels


@pytest.fixture
def load(tmp_path):
    def load(content, lang="all"):
        warnings = []
        (tmp_path / "a.json").write_bytes(content.encode() if isinstance(content, str) else content)
        return load_labels(tmp_path / "a.json", warnings.append, lang), warnings

    return load


@pytest.mark.parametrize(
    "content",
    [
        '{"text": "十が",}',
        '\ufeff// mine\r\n{"text": " 十か\u3099 "}\r\n',
        "{'text': '十が'}",
        "```json\n{text：“十が”}\n```",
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


def test_a_file_with_every_slip(load):
    labels, _ = load((Path(__file__).parents[1] / "ink/files/typed.json").read_bytes())
    assert (labels.text, labels.running, len(labels.characters)) == ("十\"'", True, 1)


@pytest.mark.parametrize(
    ("codec", "name", "texts"),
    [
        # In GBK the first four are also valid UTF-8; in Shift JIS, 十 and 表 end in a backslash.
        ("gbk", "GBK", "十 山 木 没 永 你好，世界 日本語を書く"),
        ("cp932", "Shift JIS", "十 表 永 あ 日本語を書く"),
        ("cp950", "Big5", "十 我們寫字"),
        ("cp1252", "Windows-1252", "Müller café"),
    ],
)
def test_code_pages_are_told_apart_and_named(load, codec, name, texts):
    for text in texts.split():
        labels, (warning,) = load(f'{{"text": "{text}",}}'.encode(codec))
        assert labels.text == text and f"a.json: read as {name}" in warning


def test_the_language_settles_a_tie(load):
    assert load('{"text": "學"}'.encode("gbk"), "zh")[0].text == "學"
    assert load('{"text": "永"}'.encode("euc_jp"), "ja")[0].text == "永"


@pytest.mark.parametrize("text", ["café", "2×3", "20°", "Dvořák", "Привет"])
def test_utf8_stays_utf8(load, text):
    labels, warnings = load(f'{{"text": "{text}"}}')
    assert (labels.text, warnings) == (text, [])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{"text": "一"}\n{"text": "二"}', "holds 2 records"),
        ('{"text": "十十'.encode() + b'\xeb"}', "line 1: the text is not valid UTF-8"),
    ],
)
def test_bad_labels(load, content, cause):
    with pytest.raises(InktraceError, match=f"a.json: {cause}"):
        load(content)
