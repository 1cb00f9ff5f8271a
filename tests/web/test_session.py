"""What a session keeps, through the requests that the page makes."""

import gzip
from types import SimpleNamespace

import numpy as np
import pytest

from inktrace import Recognizer
from inktrace.ink.formats import load_ink
from inktrace.web import _camera, _document
from tests.web.stand_ins import TEN, labelled, written


def test_frames_that_are_sent_twice_are_read_once_and_silence_ends_nothing(
    served, filmed, monkeypatch
):
    monkeypatch.setattr(_camera, "_QUIET", 0.01)
    half = len(filmed) // 2
    camera = served.film(filmed[:half])
    run = served.workspace.sessions[0].cameras.current.run
    served.until(lambda: run._looked_at == filmed[half - 1][1])
    for first in range(half - 5, len(filmed), 20):
        assert served.frames(camera, filmed[first : first + 20]).status == 204
    served.command("stop", camera=camera)
    served.until(lambda: not served.state()["reading"])
    (character,) = served.state()["text"]["add"]
    assert (character["char"], character["settled"], len(character["strokes"])) == ("十", True, 2)


def test_a_second_camera_takes_over_and_the_first_is_told(served, filmed, hand):
    first, second = served.command("start").camera, served.command("start").camera
    assert served.frames(first, filmed[:1]).status == 202
    served.command("stop", camera=first)
    assert served.frames(first, filmed[1:2]).status == 409
    assert served.state()["camera"]["key"] == second


def test_at_the_limit_of_text_the_camera_is_stopped_and_its_frames_are_read(
    served, filmed, hand, monkeypatch
):
    hand.writes(written("十", 0, pace=0.1))
    camera = served.command("start").camera
    served.drop(*labelled("一"))
    monkeypatch.setattr(_document, "MOST_CHARACTERS", 1)
    assert served.frames(camera, filmed[:6]).status == 202
    assert "limit of 1 characters" in served.state()["notes"][0][1]
    served.until(lambda: served.text() == "一\n十")


@pytest.mark.parametrize(("cost", "is_blamed"), [(0.05, False), (2.0, True)])
def test_a_backlog_is_blamed_on_the_computer_only_if_it_loses_ground(
    served, filmed, hand, monkeypatch, cost, is_blamed
):
    clock = SimpleNamespace(monotonic=lambda: cost * len(hand.runs[0].times))
    monkeypatch.setattr(_camera, "time", clock)
    hand.fall_behind()
    served.film([(filmed[0][0], tick / 8) for tick in range(80)])
    hand.catch_up()
    served.until(lambda: hand.runs and len(hand.runs[0].times) > 5)
    assert any("not keeping up" in note for _, note, _ in served.state()["notes"]) == is_blamed
    served.workspace.sessions[0].close(hurry=True)


def test_a_bug_in_the_reader_is_one_note_and_keeps_the_text(served, filmed, monkeypatch):
    served.drop({"strokes": TEN})
    monkeypatch.setattr(_camera.Reader, "push", lambda *_: 1 / 0)
    served.film(filmed[:1])
    ((_, note, _),) = served.until(lambda: served.state()["notes"])
    assert note.startswith("a bug in inktrace, please report it: ZeroDivisionError")
    assert served.text() == "十"


def test_labels_outrank_the_recogniser_and_each_file_starts_a_line(served):
    served.drop({"strokes": TEN, "char": "卄"}, {"strokes": TEN})
    served.drop({"strokes": TEN[:1], "char": "一"})
    assert served.text() == "卄十\n一"
    assert served.state()["text"]["add"][0]["candidates"][0][0] == "十"


def test_ink_that_has_candidates_is_not_recognised_again(served, monkeypatch):
    monkeypatch.setattr(Recognizer, "recognize", lambda *_: 1 / 0)
    served.drop({"strokes": TEN, "candidates": [{"char": "千", "score": 0.5}]})
    assert (served.text(), served.state()["notes"]) == ("千", [])


def test_a_correction_is_refused_if_the_text_has_changed_under_it(served):
    served.drop({"strokes": TEN})
    served.drop({"strokes": TEN[:1], "char": "一"})
    assert served.command("delete", index=0, shown="十").status == 200
    for index in (-1, 0, 1):
        assert served.command("delete", index=index, shown="十").status == 409
    assert served.command("correct", index=0, shown="一", char="a\nb").status == 400
    assert served.command("correct", index=0, shown="一", char="ー").status == 200
    assert served.text() == "ー"


def test_a_remembered_correction_wins_the_next_time_and_leaves_other_characters_alone(serving):
    random, taught = (
        np.random.default_rng(0),
        {"大": "犬", "日": "曰", "人": "入", "力": "カ", "山": "☆"},
    )

    def by_hand(char):
        slant = np.eye(2) + random.normal(0, 0.04, (2, 2))
        strokes = (e[:, :2] @ slant + random.normal(0, 1.5, 2) for e in written(char, 0).strokes)
        return {"strokes": [each.tolist() for each in strokes]}

    def read(served, chars):
        served.command("clear")
        served.drop(*map(by_hand, chars))
        return served.text()

    with serving() as served:
        for index, shown in enumerate(read(served, taught)):
            char = [*taught.values()][index]
            served.command("correct", index=index, shown=shown, char=char, learn=True)
        assert read(served, [*taught] * 4) == "".join(taught.values()) * 4
    with serving() as served:
        assert read(served, [*taught, *"太目八刀出"]) == "".join(taught.values()) + "太目八刀出"


@pytest.mark.parametrize("ending", [".jsonl", ".inkml", ".xopp", ".html"])
def test_a_download_opens_again(served, tmp_path, ending):
    served.drop({"strokes": TEN})
    answer = served.ask("GET", f"/sessions/1/download?as={ending}")
    assert answer.headers["Content-Disposition"] == f'attachment; filename="inktrace{ending}"'
    (path := tmp_path / f"saved{ending}").write_bytes(answer.content)
    assert [len(each.strokes) for each in load_ink(path)] == [2]
    assert ending != ".xopp" or gzip.decompress(answer.content)


@pytest.mark.parametrize(
    ("ending", "start"), [(".pdf", b"%PDF"), (".md", "十".encode()), (".png", b"\x89PNG")]
)
def test_the_page_downloads_as_a_document(served, ending, start):
    served.drop({"strokes": TEN, "char": "十"})
    assert served.ask("GET", f"/sessions/1/download?as={ending}").content.startswith(start)


def test_a_bad_file_is_named_as_the_user_named_it_and_loses_nothing(served, monkeypatch):
    served.drop({"strokes": TEN})
    served.drop({"strokes": "none"}, name="broken.json")
    ((_, note, _),) = served.state()["notes"]
    assert note.startswith("broken.json: ")
    monkeypatch.setattr(_document, "MOST_CHARACTERS", 2)
    served.drop({"strokes": TEN}, {"strokes": TEN})
    assert "the limit of 2 characters" in served.state()["notes"][0][1]
    assert served.text() == "十"
