"""Labels as people type them."""

import gzip
import json
from pathlib import Path

import pytest

from inktrace import InktraceError
from inktrace.evaluation import check_fit, load_labels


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


@pytest.mark.parametrize(
    ("confirmed", "unconfirmed", "is_own"),
    [([False, True], 1, False), ([True, True], 0, False), ("by me", 0, True), ([False], 0, True)],
)
def test_confirmed_counts_only_with_a_flag_for_each_stroke(load, confirmed, unconfirmed, is_own):
    character = {"strokes": [[[1, 2]], [[3, 4]]], "confirmed": confirmed}
    record = {"format": 1, "source": "a.mp4", "text": "\ufffd", "characters": [character]}
    labels, _ = load(json.dumps(record))
    assert (labels.unconfirmed, labels.is_own_output) == (unconfirmed, is_own)


@pytest.mark.parametrize(
    ("point", "moving", "cause"),
    [
        ([330, -10, 2.3], False, None),
        ([900, 20, 1], True, None),
        ([900, 20, 1], False, r"\(900, 20\) is outside the 320×240 video"),
        ([20, 20, 1500], True, "1500 s is outside the video's 2.0 s"),
    ],
)
def test_labels_of_another_video_are_refused_with_the_place(load, point, moving, cause):
    strokes = [[[1, 2, 0]], [[3, 4, 0], point]]
    labels, _ = load(json.dumps({"moving": moving, "characters": [{"strokes": strokes}]}))
    if cause is None:
        assert check_fit(labels, (320, 240), 2.0) is None
    else:
        with pytest.raises(InktraceError, match=f"^character 1: stroke 2, point 2: {cause}$"):
            check_fit(labels, (320, 240), 2.0)
