"""Files as other programs write them, as users save them, and as they break."""

import struct

import numpy as np
import pytest

from inktrace import InktraceError
from inktrace.ink._validate import as_strokes
from inktrace.ink.formats._loading import is_ink, load_document, load_ink, parse_ink

TEN = [[[10, 50], [90, 50]], [[50, 10]]]
LINE = '{"char": "十", "strokes": [[[10, 50], [90, 50]], [[50, 10]]]}\n'
TEGAKI = """<character>
<utf8> 十 </utf8>
<strokes><stroke><point x="10" y="50"/><point x=" 90.0" y="50"/></stroke><stroke/>
<stroke><point x="50" y="10"/></stroke></strokes>
</character>
"""
INKML = """<ink><annotation type="truth">十</annotation>
<trace>10 50, 90 50</trace><trace>50 10,</trace></ink>"""
ZINNIA = "; a comment\n(character (value 十)\n (width 99) (strokes ((10 50)(90 50)) ((50 10))))\n"


def read(text):
    data = text if isinstance(text, bytes) else text.encode()
    return [(c.char, [s.tolist() for s in c.strokes]) for c in parse_ink(data).characters]


def pot(tag, *strokes):
    pairs = [point for stroke in strokes for point in [*stroke, (-1, 0)]] + [(-1, -1)]
    body = np.array(pairs, "<i2").tobytes()
    return struct.pack("<H4sH", 8 + len(body), tag, len(strokes)) + body


@pytest.mark.parametrize("text", [LINE, TEGAKI, INKML, ZINNIA], ids=range(4))
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_encodings_line_ends_and_blank_lines(text, encoding):
    for line_end in ("\n", "\r\n\r\n", "\r"):
        assert read(f"\n {text}\n".replace("\n", line_end).encode(encoding)) == [("十", TEN)]


@pytest.mark.parametrize(
    ("declared", "actual", "char"),
    [
        ("GBK", "gbk", "十"),
        ("GB2312", "gb2312", "山"),
        ("Shift_JIS", "shift_jis", "表"),
        ("EUC-JP", "euc_jp", "山"),
        ("Big5", "big5", "們"),
        ("UTF-16", "utf-8", "十"),
        ("UTF-8", "utf-16", "十"),
    ],
)
def test_declared_encodings(declared, actual, char):
    text = f'<?xml version="1.0" encoding="{declared}"?>' + TEGAKI.replace("十", char)
    assert read(text.encode(actual)) == [(char, TEN)]


def test_json_in_every_arrangement():
    pretty = LINE.replace(", ", ",\n  ")
    reading = f'{{"format": 1, "characters": [{LINE}]}}'
    for text in (LINE + "\ufeff" + LINE, f"[{LINE},{LINE}]", pretty * 2, reading + LINE):
        assert read(text) == [("十", TEN)] * 2


def test_json_as_people_edit_and_paste_it():
    edited = LINE.replace("90", '"90"').replace("]]]", "]],]").replace("十", "a//b,]")
    assert read(f"// mine\n{edited}// the end\n") == [("a//b,]", TEN)]


def test_a_label_file_lends_its_turn_text_and_line_breaks():
    bare = '{"strokes": [[[0, 0]]]}'
    text = f'{{"text": "上\\n下", "rotation": 180, "characters": [{bare}, {bare}]}}'
    (reading,) = parse_ink(text.encode()).readings
    assert reading.text == "上\n下"
    assert [each.rotation for each in reading.characters] == [180, 180]


@pytest.mark.parametrize("kept", [1, 11, 30])
def test_a_last_line_cut_by_a_kill_costs_only_itself(tmp_path, kept):
    path = tmp_path / "live.jsonl"
    path.write_bytes(LINE.encode() * 2 + LINE.encode()[:kept])
    warnings = []
    assert len(load_ink(path, warnings.append)) == 2
    assert warnings == [f"{path}: line 3: passed over the last line, which is cut short"]


def test_a_failed_video_in_a_batch_is_passed_over():
    document = parse_ink(('{"source": "a.mp4", "error": "is empty"}\n' + LINE).encode())
    assert len(document.characters) == len(document.warnings) == 1


def test_a_source_whose_name_is_not_utf8_opens():
    saved = rf'{{"source": "ren\udce9 \\udce9 \ud83d\udc80", "characters": [{LINE}]}}'
    assert parse_ink(saved.encode()).readings[0].source == r"ren\udce9 \udce9 " + "\U0001f480"


def test_careless_prefixes_and_ids_do_no_harm():
    traces = '<i:trace xml:id="0">10 50, <!-- on --> 90 50</i:trace><trace xml:id="0">50 10</trace>'
    assert read(f"<i:ink>{traces}</i:ink>") == [(None, TEN)]


def test_a_decomposed_kana_is_composed():
    assert read(LINE.replace("十", "か\u3099"))[0][0] == "が"


def test_zinnia_as_tegaki_writes_it_without_the_last_bracket():
    line = "(character (value 十)(strokes ((10 50)(90 50))((50 10)))\n"
    assert read(line * 2) == [("十", TEN)] * 2


def test_pot():
    data = pot("十".encode("gbk")[::-1], *TEN) + pot(b"\0A", [(-3, 7)]) + pot(b"\xff\xff", [(1, 1)])
    assert read(data) == [("十", TEN), ("A", [[[-3, 7]]]), (None, [[[1, 1]]])]


def test_a_pot_whose_size_reads_as_a_bracket_is_still_a_pot():
    data = pot(b"\0A", [(n, n) for n in range(11)])
    assert data.startswith("<".encode("utf-16-le"))
    assert read(data)[0][0] == "A"


def test_inkml_differences_as_in_the_specification():
    trace = "1125 18432,'23'43,\"7\"-8,3-5,+4 -3,* *,!#A!-.5e1"
    expected = [[1125, 18432], [1148, 18475], [1178, 18510], [1211, 18540], [1248, 18567]]
    assert read(f"<ink><trace>{trace}</trace></ink>")[0][1] == [
        [*expected, [1289, 18591], [10, -5]]
    ]


def test_inkml_contexts_channel_order_units_and_pen_up():
    text = """<i:ink xmlns:i="http://www.w3.org/2003/InkML"><i:definitions>
      <i:traceFormat xml:id="plain"><i:channel name="X"/><i:channel name="Y"/></i:traceFormat>
      <i:inkSource xml:id="pen"><i:traceFormat><i:channel name="T" units="s"/><i:channel name="F"/>
        <i:channel name="Y" orientation="-ve"/><i:channel name="X"/></i:traceFormat></i:inkSource>
      <i:context xml:id="a" inkSourceRef="#pen"/><i:context xml:id="b" contextRef="#a"/>
    </i:definitions><i:traceGroup contextRef="#b">
      <i:trace continuation="begin">0.5 9 2 1</i:trace><i:trace continuation="end">1 ? 4 3</i:trace>
      <i:trace type="penUp">2 0 0 0</i:trace>
    </i:traceGroup><i:context traceFormatRef="#plain"/><i:trace>5 6</i:trace></i:ink>"""
    assert read(text) == [(None, [[[1, -2, 0.5], [3, -4, 1]]]), (None, [[[5, 6]]])]
    assert parse_ink(text.encode()).ignored == {"pen pressure", "the path of the lifted pen"}


def test_inkml_views_as_in_crohme():
    text = """<ink><annotation type="truth">$1+$</annotation>
      <annotation type="writer">w</annotation>
      <trace id="0">0 0, 0 9</trace><trace id="1">5 5, 9 5, 9 9</trace><trace id="2">7 3</trace>
      <traceGroup><annotation type="truth">Segmentation</annotation>
        <traceGroup><annotation type="truth">1</annotation>
          <traceView traceDataRef="0"/></traceGroup>
        <traceGroup><annotation type="truth">+</annotation>
          <traceView traceDataRef="#1" from="1" to="2"/><traceView traceDataRef="2"/></traceGroup>
      </traceGroup></ink>"""
    assert read(text) == [("1", [[[0, 0], [0, 9]]]), ("+", [[[5, 5], [9, 5]], [[7, 3]]])]
    assert {each.writer for each in parse_ink(text.encode()).characters} == {"w"}


def test_inkml_with_a_group_for_each_stroke():
    groups = "<traceGroup><trace>10 50, 90 50</trace></traceGroup><traceGroup><trace>50 10</trace>"
    assert read(f'<ink><annotation type="label">十</annotation>{groups}</traceGroup></ink>') == [
        ("十", TEN)
    ]


def test_a_dtd_is_never_opened(tmp_path):
    dtd = tmp_path / "dict.dtd"
    dtd.write_text('<!ENTITY name "secret">')
    doctype = f'<!DOCTYPE character SYSTEM "{dtd}">'
    assert read(doctype + TEGAKI) == [("十", TEN)]
    with pytest.raises(InktraceError, match=r"line 2, .*Entity 'name' not defined"):
        read(doctype + TEGAKI.replace("十", "&name;"))


BAD = {
    "line 1: a Markdown code fence": f"```json\n{LINE}```",
    "the file is empty": "\ufeff \n",
    "is not an ink file": b"\0\0\0 ftypisom\0\0\2\0isomiso2avc1",
    "line 2: 'x,y' does not begin an ink file": "\nx,y",
    "line 2: the text is not UTF-8": LINE.encode() + LINE.encode("shift_jis"),
    "line 2: the text is not in an encoding that it declares": TEGAKI.encode("euc_jp"),
    "line 1: the text is not in an encoding": '<?xml version="1.0" encoding="rot13"?><ink/>',
    "line 2: stroke 2, point 1: NaN is not": LINE + LINE.replace("[50, 10]", "[NaN, 10]"),
    "stroke 1, point 2: inf is past the limit": LINE.replace("90", "Infinity"),
    "a number is malformed or too large": LINE.replace("90", "1e999"),
    "stroke 1, point 2: 'n/a' is not a number": LINE.replace("90", '"n/a"'),
    "stroke 1, point 2: has 3 numbers": LINE.replace("90", "90, 1"),
    "stroke 1, point 1: must be [x, y]": '{"strokes": [[1, 2], [3, 4]]}',
    "the character has no strokes": '{"strokes": [[]]}',
    'there is no "strokes" field': '{"char": "十"}',
    "line 1: broken JSON: the line ends in the middle": LINE[:30] + "\n" + LINE,
    "line 2, column 12: broken JSON": LINE + '{"strokes" []}\n',
    "format 2 is newer": '{"format": 2, "pages": []}',
    "format 3 is newer": '<ink><annotation type="inktrace-format">3</annotation></ink>',
    "line 1, column 17: broken JSON": LINE.replace("十", "\\ud800"),
    "50,000 strokes in one character": f'{{"strokes": {[[[0, 0]]] * 50_000}}}',
    "501 strokes in one character": INKML.replace("\n", "<trace>0 0</trace>" * 499),
    "100,001 points in one character": f'{{"strokes": {[[[0, 0]] * 100_001]}}}',
    "line 1: nested too deeply": "[" * 100_000,
    "nested too deeply; the limit is 64": f"<ink>{'<a>' * 100_000}{'</a>' * 100_000}</ink>",
    "line 2: nested too deeply": f"<ink>\n{'<a>' * 64}{'</a>' * 64}</ink>",
    "nested too deeply": "(" * 100_000,
    "line 2, column 1: broken XML: Premature end of data in tag strokes": "<character><strokes>\n",
    "line 1: <svg> is not InkML": "<svg/>",
    "line 4: a point has no 'y'": TEGAKI.replace('y="10"', ""),
    "line 4: 'ten' is not a number": TEGAKI.replace('y="10"', 'y="ten"'),
    "the entity 'a' is not expanded": '<!DOCTYPE ink [<!ENTITY a "b">]><ink>&a;</ink>',
    "line 2: point 2: 'NaN' is not a number": INKML.replace("90", "NaN"),
    "line 2: point 2: '50' lacks x or y": INKML.replace("90", ""),
    "there is no 'gone'": '<ink><traceView traceDataRef="gone"/></ink>',
    "the same ink is viewed too many times": '<ink><traceView id="a" traceDataRef="a"/></ink>',
    "line 2: the file ends in the middle of a character": ZINNIA[:-5],
    "sample 2, at byte 32: the file ends": (pot(b"\0A", *TEN) * 2)[:-3],
}  # fmt: skip


@pytest.mark.parametrize("cause", BAD)
def test_bad_input_names_the_file_the_place_and_the_cause(tmp_path, cause):
    path, content = tmp_path / "bad", BAD[cause]
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    with pytest.raises(InktraceError) as caught:
        load_document(path)
    assert str(caught.value).startswith(f"{path}: ")
    assert cause in str(caught.value)


def test_ink_is_told_from_video_by_content(tmp_path):
    (tmp_path / "ink.mp4").write_text(TEGAKI, "utf-16")
    (tmp_path / "video").write_bytes(b"\0\0\0(ftypisom\0\0\2\0")
    assert is_ink(tmp_path / "ink.mp4")
    assert not is_ink(tmp_path / "video")


def test_strokes_may_be_arrays_of_any_numeric_type():
    strokes = as_strokes([np.array([[1, 2]], np.uint8), [np.float32([3, 4])], ((5, 6, 7),)])
    assert [each.tolist() for each in strokes] == [[[1, 2]], [[3, 4]], [[5, 6, 7]]]
    assert all(each.dtype == np.float64 for each in strokes)
