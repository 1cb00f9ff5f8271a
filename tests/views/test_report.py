"""The pages in a real browser, at the width of a phone."""

from dataclasses import replace

import numpy as np
import pytest

from inktrace import Candidate, Character, Reading
from inktrace._opencv import cv2
from inktrace.feedback._types import Fault, Feedback
from inktrace.ink._types import Snapshot
from inktrace.ink.formats import load_document, reading_to_json
from inktrace.views._outputs import save
from inktrace.views._report_evaluation import Case, Table, format_evaluation

MARKUP = '<i class="typed">&amp;</i>'
TEN = (np.array([[0, 50, 0], [100, 50, 0.1]]), np.array([[50, 0, 0.3], [50, 100, 0.4]]))


@pytest.fixture
def report(browser, tmp_path):
    jpeg = cv2.imencode(".jpg", np.full((8, 8, 3), 200, np.uint8))[1].tobytes()
    snapshot = Snapshot(jpeg, (-20, -20, 140, 140))
    wrong = Character(TEN, "十", (Candidate(MARKUP, 0.9),), snapshot=snapshot)
    right = Character(TEN, MARKUP)
    standard = tuple(each[:, :2] / 100 for each in TEN)
    fault = Fault("direction", 2, "stroke 2 was drawn backwards", (1,))
    feedback = {wrong: Feedback("十", (fault,), standard), right: Feedback(MARKUP, (), standard)}
    reading = Reading(MARKUP + "long" * 40, (wrong, right), notes=(MARKUP,))
    save(tmp_path / "report.html", [reading], feedback)
    browser.open((tmp_path / "report.html").as_uri())
    return browser


def test_the_report_fits_a_phone_loads_nothing_and_keeps_text_as_text(report, assert_sound):
    assert_sound()
    assert report("all('.text')[0].innerText") == "十" + MARKUP
    assert report("all('.advice')[0].innerText") == "Stroke 2 was drawn backwards."
    assert report("all('image').length") == 1
    assert report("all('article figcaption').map(e => e.innerText).slice(0, 2)") == [
        "As written, 2 strokes",
        "Standard, 2 strokes",
    ]


def test_the_slider_and_the_button_replay_the_strokes(report):
    shown = "all('#c1-1 figure:first-child .stroke').map(e => e.style.opacity)"
    report("(all('article input')[0].value = 50, all('article input')[0].oninput())")
    assert report(shown) == ["1", "0"]
    played = """new Promise((done) => {
        const button = all('article button')[0];
        button.click();
        setInterval(() => button.textContent === 'Replay' && done(true), 20);
    })"""
    assert report(played)
    assert report(shown) == ["1", "1"]


def test_the_filter_leaves_the_characters_to_practise(report):
    report("all('#only-faults')[0].click()")
    assert report("all('article').map(e => e.offsetHeight > 0)") == [True, False]


def test_the_evaluation_page(browser, tmp_path, assert_sound):
    table = Table(MARKUP, ["condition", *["a wide heading"] * 9], [[MARKUP, *["99.5%"] * 9]])
    ten = Character(TEN, "十")
    cases = [
        Case(MARKUP, MARKUP, ten, ten, MARKUP, [1]),
        Case("a", "十", None, ten, ""),
        Case("b", "千", ten, None, ""),
        Case("c", "万", None, None, "not found"),
        Case("d", "十一", ten, None, "read as 十", is_line=True),
    ]
    page = format_evaluation([table], cases, notes=[MARKUP])
    (tmp_path / "page.html").write_text(page, "utf-8")
    browser.open((tmp_path / "page.html").as_uri())
    assert_sound()
    assert browser("[all('td').length, all('figure').length]") == [9, 4]
    assert browser("all('h3 b').map(e => e.textContent)") == [MARKUP, "十", "千", "万", "十一"]
    assert browser("all('.note').map(e => e.textContent)") == [MARKUP]


def test_the_drawing_animates(browser, tmp_path):
    def hidden_at(seconds):
        browser(f"(all('svg')[0].pauseAnimations(), all('svg')[0].setCurrentTime({seconds}))")
        return browser("all('.line').map(e => parseFloat(getComputedStyle(e).strokeDashoffset))")

    save(tmp_path / "ten.svg", [Reading("note", (Character(TEN, "十"),))])
    browser.open((tmp_path / "ten.svg").as_uri())
    assert hidden_at(0) == [0, 0]
    assert hidden_at(1.05) == pytest.approx([0.5, 1], abs=0.01)
    assert hidden_at(1.35) == pytest.approx([0, 0.5], abs=0.01)


def test_a_report_opens_again_whole_and_then_saves_the_same(call, tmp_path):
    snapshot = Snapshot(b"any bytes", (-20.0, -20.0, 140.0, 140.0))
    label = "</script><!--\u2028"
    first = Character(TEN, "十", (Candidate(MARKUP, 0.124996),), rotation=90, snapshot=snapshot)
    second = Character(TEN, label + "a", starts_word=True, certainty=(1.0, 0.5))
    readings = [Reading(MARKUP, (first, second), 90, (label,)), Reading("b", (replace(first),))]
    save(tmp_path / "a.html", readings)
    again = load_document(tmp_path / "a.html").readings
    assert [*map(reading_to_json, again)] == [*map(reading_to_json, readings)]
    assert [e.snapshot for each in again for e in each.characters] == [snapshot, None, snapshot]
    assert call("convert", "a.html", "-o", "b.html").returncode == 0
    assert (tmp_path / "b.html").read_bytes() == (tmp_path / "a.html").read_bytes()


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("inktrace-readings", "other", "is a web page that carries no ink"),
        ('{"readings"', '{"other"', "the ink in this report is damaged"),
        ('"photos":{}', '"photos":{"c1-1":7}', "the ink in this report is damaged"),
        ('"cards":[[', '"cards":[', "the ink in this report is damaged"),
    ],
)
def test_a_page_without_usable_ink_is_refused_in_one_line(call, tmp_path, old, new, cause):
    save(path := tmp_path / "a.html", [Reading("a", (Character(TEN, "十"),))])
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")
    done = call("convert", "a.html", "-o", "b.json")
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert f"a.html: {cause}" in done.stderr
