"""What a session keeps, through the requests that the page makes."""

import gzip
import json

import pytest

from inktrace import Character, Reading, Recognizer
from inktrace.batch import Options
from inktrace.ink import as_strokes
from inktrace.ink.formats import load_ink
from inktrace.web import Workspace, _camera, _document

TEN = [[[0, 5], [10, 5]], [[5, 0], [5, 10]]]


def drop(served, *records, name="ink.jsonl"):
    served.ask("POST", f"/sessions/1/file?name={name}", "\n".join(map(json.dumps, records)))
    served.until(lambda: not served.state()["file"])


def test_frames_that_are_sent_twice_are_read_once_and_silence_settles_them(
    served, filmed, monkeypatch
):
    monkeypatch.setattr(_camera, "_SILENCE", 2.0)
    camera = served.film([*filmed[:30], *filmed[20:]])
    served.until(lambda: not served.state()["reading"])
    (character,) = served.state()["text"]["add"]
    assert (character["char"], character["settled"], len(character["strokes"])) == ("十", True, 2)
    # The same camera comes back, as a phone does after a long sleep.
    assert served.frames(camera, [(filmed[-1][0], 600)]).status == 204
    assert served.state()["reading"]


def test_a_second_camera_takes_over_and_the_first_is_told(served, filmed):
    first, second = served.command("start").camera, served.command("start").camera
    assert served.frames(first, filmed[:1]).status == 409
    served.command("stop", camera=first)
    assert served.state()["camera"]["key"] == second


def test_a_bug_in_the_reader_is_one_note_and_keeps_the_text(served, filmed, monkeypatch):
    drop(served, {"strokes": TEN})
    monkeypatch.setattr(_camera.Reader, "push", lambda *_: 1 / 0)
    served.film(filmed[:1])
    ((_, note),) = served.until(lambda: served.state()["notes"])
    assert note.startswith("a bug in inktrace, please report it: ZeroDivisionError")
    assert served.text() == "十"


def test_labels_outrank_the_recogniser_and_each_file_starts_a_line(served):
    drop(served, {"strokes": TEN, "char": "卄"}, {"strokes": TEN})
    drop(served, {"strokes": TEN[:1], "char": "一"})
    assert served.text() == "卄十\n一"
    assert served.state()["text"]["add"][0]["candidates"][0][0] == "十"


def test_ink_that_has_candidates_is_not_recognised_again(served, monkeypatch):
    monkeypatch.setattr(Recognizer, "recognize", lambda *_: 1 / 0)
    drop(served, {"strokes": TEN, "candidates": [{"char": "千", "score": 0.5}]})
    assert (served.text(), served.state()["notes"]) == ("千", [])


def test_the_saved_text_follows_a_correction_and_is_not_listed_in_between(tmp_path, monkeypatch):
    path, strokes = tmp_path / "kept.jsonl", as_strokes(TEN)
    workspace = Workspace(Options(), output=path)
    session = workspace.sessions[0]
    with session.changing():
        session.document.add(_document.part_of(Reading("", (Character(strokes, "十"),))))
    workspace._step()
    with monkeypatch.context() as patch:
        patch.delattr(_document.Document, "settled")
        workspace._step()
    with session.changing():
        session.document.correct(0, "十", "千")
    workspace._step()
    assert [each.char for each in load_ink(path)] == ["千"]


def test_a_correction_is_refused_if_the_text_has_changed_under_it(served):
    drop(served, {"strokes": TEN})
    drop(served, {"strokes": TEN[:1], "char": "一"})
    assert served.command("delete", index=0, shown="十").status == 200
    for index in (-1, 0, 1):
        assert served.command("delete", index=index, shown="十").status == 409
    assert served.command("correct", index=0, shown="一", char="a\nb").status == 400
    assert served.command("correct", index=0, shown="一", char="ー").status == 200
    assert served.text() == "ー"


def test_a_remembered_correction_is_used_for_the_next_reading(served):
    sign = {"strokes": [[[0, 0], [9, 3], [0, 6], [9, 9]], [[-2, 9], [11, 0]], [[4, -3], [4, 12]]]}
    drop(served, sign)
    served.command("correct", index=0, shown=served.text(), char="☆", learn=True)
    drop(served, sign)
    assert served.text() == "☆\n☆"


@pytest.mark.parametrize("ending", [".jsonl", ".inkml", ".xopp"])
def test_a_download_opens_again(served, tmp_path, ending):
    drop(served, {"strokes": TEN})
    answer = served.ask("GET", f"/sessions/1/download?as={ending}")
    assert answer.headers["Content-Disposition"] == f'attachment; filename="inktrace{ending}"'
    (path := tmp_path / f"saved{ending}").write_bytes(answer.content)
    assert [len(each.strokes) for each in load_ink(path)] == [2]
    assert ending != ".xopp" or gzip.decompress(answer.content)


def test_a_bad_file_is_named_as_the_user_named_it_and_loses_nothing(served, monkeypatch):
    drop(served, {"strokes": TEN})
    drop(served, {"strokes": "none"}, name="broken.json")
    ((_, note),) = served.state()["notes"]
    assert note.startswith("broken.json: ")
    monkeypatch.setattr(_document, "MOST_CHARACTERS", 2)
    drop(served, {"strokes": TEN}, {"strokes": TEN})
    assert "the limit of 2 characters" in served.state()["notes"][0][1]
    assert served.text() == "十"
