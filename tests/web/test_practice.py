"""When an attempt is over, and what comes next: on bare ink, and then on the page."""

from dataclasses import replace

import numpy as np
import pytest

from inktrace import Character, InktraceError
from inktrace.reading import Pace
from inktrace.web import _camera
from inktrace.web._practice import Practice
from tests.chromium import ENTER
from tests.web.stand_ins import TEXT, write_ink, written

MARKS = "all('#letter-list li').map(e => e.className)"
TASK = "one('#task').textContent"


def rest(practice, characters, start, until):
    for seconds in np.arange(start, until, 0.25):
        practice.watch([], characters, seconds)


def test_a_missed_character_comes_round_again_until_it_is_right():
    practice, page, asked = Practice("川, 十 山川😀日", "ja"), [], ""
    assert practice.unknown == ["😀"]
    while practice.queue:
        letter, start = practice.queue[0], 10 * len(page)
        page.append(written(letter, start, None if page else (1, 0, 2)))
        rest(practice, page, start + 2, start + 5)  # the earlier ones are still unsettled
        asked += letter
        assert practice.last.is_right == (len(page) > 1)
    assert asked == "川十山川日"
    assert +practice.misses == {"川": 1}


def test_an_unfinished_character_is_given_time_and_its_pieces_count_as_one():
    practice, whole = Practice("林", "ja"), written("林", 0)
    halves = [Character(whole.strokes[n : n + 4], certainty=(1.0,) * 4) for n in (0, 4)]
    rest(practice, halves[:1], 2, 8)
    assert (practice.last, len(practice.in_progress.character.strokes)) == (None, 4)
    practice.watch(halves[:1], None, 8)
    rest(practice, halves[1:], 8, 10)
    assert practice.last.is_right


def test_a_missing_stroke_is_told_after_a_long_rest_or_when_the_camera_stops():
    ink = written("日", 0, (0, 1, 3))
    for finish in (lambda each: rest(each, [ink], 3, 11), lambda e: e.end_run(on_purpose=True)):
        practice = Practice("日", "ja")
        rest(practice, [ink], 2, 3)
        finish(practice)
        assert practice.last.verdict.sentences == ["stroke 3 is missing"]


def test_the_expected_character_shows_which_way_is_up():
    practice = Practice("山", "ja")
    rest(practice, [Character(written("山", 0).strokes, rotation=180, certainty=(1.0,) * 3)], 2, 5)
    assert (practice.last.is_right, practice.last.character.rotation) == (True, 0)


def test_putting_a_character_off_drops_its_ink():
    practice, ink = Practice("日十", "ja"), written("日", 0, (0, 1))
    rest(practice, [ink], 2, 3)
    practice.press("skip")
    rest(practice, [ink, written("十", 4)], 5, 7)
    assert (practice.last.is_right, list(practice.queue)) == (True, ["日"])


@pytest.mark.parametrize("text", ["", "。😀", "".join(map(chr, range(0x4E00, 0x4F00)))])
def test_a_list_that_cannot_be_practised_is_refused(text):
    with pytest.raises(InktraceError, match="character"):
        Practice(text, "all")


def so_far(page, seconds):
    done = ([each for each in char.strokes if each[-1, 2] <= seconds] for char in page)
    return [Character(tuple(each), certainty=(1.0,) * len(each)) for each in done if each]


@pytest.mark.parametrize("between_looks", [1, 7, 40])
def test_the_verdicts_are_the_same_however_seldom_the_reader_looks(between_looks):
    page = [
        written("十", 0),
        written("川", 1.6, (1, 0, 2), place=1),  # hard on its heels
        written("林", 3.9, place=2, pace=1.5),  # slowly
        written("土", 18, place=3),  # for 二
        written("川", 22, place=4),
    ]
    practice = Practice("十川林二", "ja")
    for seconds in np.arange(between_looks, 41, between_looks):
        practice.watch([], so_far(page, seconds), seconds)
    practice.end_run(on_purpose=True)
    assert (practice.attempts, practice.misses) == (5, {"川": 1, "二": 1})
    assert list(practice.queue) == ["二"]


def test_a_further_stroke_soon_after_belongs_to_the_character():
    practice = Practice("大", "ja")
    rest(practice, [written("太", 0, pace=2)], 7, 12)
    assert (practice.attempts, practice.last.is_right) == (1, False)


def test_a_button_acts_on_the_moment_at_which_it_was_pressed():
    practice = Practice("日山十", "ja")
    page = [written("日", 0, (0, 1)), written("山", 2, (0,), place=1), written("十", 4, place=2)]
    practice.watch([], [], 0)
    practice.press("judge", 1.5)
    practice.watch([], so_far(page, 2.5), 2.5)
    practice.press("skip", 3)
    rest(practice, page, 9, 12)
    assert (practice.misses, list(practice.queue)) == ({"日": 1}, ["日", "山"])


def begin(page, letters):
    page.click("#to-practise")
    page.type("#letters", letters + ENTER)
    page.wait(f"{TASK} == 'Write {letters[0]}'")


def test_a_filmed_character_is_judged_and_adds_nothing_to_the_text(served, filmed):
    served.command("practise", text="十山")
    served.command("stop", camera=served.film(filmed))
    assert served.until(lambda: served.state()["practice"]["last"])["right"]
    assert served.text() == ""


def test_the_page_gives_a_tick_only_to_what_was_seen_and_right(page, served, hand, filmed):
    unsure = replace(written("山", 0, pace=0.1), certainty=(1.0, 0.1, 1.0))
    begin(page, "日山人十")
    assert page("all('#model .stroke').map(e => e.getAnimations().length)") == [1] * 4
    hand.writes(written("日", 0, (0, 1, 3), pace=0.1))
    camera = served.film(filmed[:6])
    page.wait("one('#count').textContent == 'Strokes: 3 of 4'")
    page.click("#judge")
    assert page.wait("one('#verdict.wrong #faults li')?.innerText") == "Stroke 3 is missing."
    assert page("all('#taught .stroke').map(e => +e.matches('.faulty'))") == [0, 0, 1, 0]
    served.command("stop", camera=camera)

    def verdict_on(ink, asked):
        hand.writes(ink)
        served.command("stop", camera=served.film(filmed[:7]))
        page.wait(f"one('#verdict-title').innerText.includes('{asked}')")
        return page("[one('#verdict-title').innerText, one('#faults').innerText]")

    title, why = verdict_on(unsure, "山")
    assert title == "? 山 was not checked, and will come again"
    assert why.startswith("Not seen well enough to judge: stroke 2.")
    assert verdict_on(written("入", 0, pace=0.1), "人")[1] == "This is another character: 入."
    assert verdict_on(written("日", 0, pace=0.1), "日") == ["✓ 日 was right", ""]
    assert page(MARKS) == ["done", "", "missed", ""]


def test_attempts_are_parted_though_the_reader_lags_behind_them_all(page, served, hand):
    hand.writes(*(written(e, 1.1 * n, pace=0.1, place=n) for n, e in enumerate("十山川")))
    begin(page, "十山川")
    hand.fall_behind()
    page.click("#start")
    cameras = served.workspace.sessions[0].cameras
    served.until(lambda: cameras.current and cameras.current.latest)
    served.until(lambda: cameras.current.latest.seconds > 3)
    page.click("#stop")
    page.wait("!one('#start').hidden")
    hand.catch_up()
    assert page.wait("one('#summary').innerText") == "All done. Right the first time: 3 of 3."


def test_a_verdict_comes_by_the_film_even_if_looking_is_never_due(
    served, hand, filmed, monkeypatch
):
    monkeypatch.setattr(Pace, "is_due", lambda *_, **__: False)
    monkeypatch.setattr(_camera, "_QUIET", 1000)
    hand.writes(written("十", 0, pace=0.1))
    served.command("practise", text="十")
    served.film([(filmed[0][0], tick / 2) for tick in range(10)])
    assert served.until(lambda: served.state()["practice"]["last"])["right"]


def test_the_lesson_outlasts_write_a_file_and_a_reload_in_mid_character(page, hand, tmp_path):
    hand.writes(written("十", 0, pace=0.1), written("山", 0.9, (0,), pace=0.1, place=1))
    hand.writes(written("山", 0, pace=0.1))
    begin(page, "十山")
    page.click("#start")
    page.wait(f"{TASK} == 'Write 山' && one('#count').textContent == 'Strokes: 1 of 3'")
    page.send("/refresh")
    page.wait("one('#interrupted').checkVisibility()")
    page.type("#file", write_ink(tmp_path / "ink.jsonl", "一"))
    page.wait(f"{TEXT} == '一' && one('#lesson').checkVisibility()")
    page.click("#to-write")
    page.wait("one('#text').checkVisibility()")
    page.click("#to-practise")
    assert page(f"[{TASK}, {MARKS}]") == ["Write 山", ["done", ""]]
    page.click("#start")
    assert page.wait("one('#summary').innerText") == "All done. Right the first time: 2 of 2."
