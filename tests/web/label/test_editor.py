"""The editor in Chromium, worked by its keys and the mouse."""

import json
import os
import signal
import subprocess
import sys
from contextlib import contextmanager

import numpy as np
import pytest

from tests.chromium import (
    CONTROL,
    DELETE,
    DOWN,
    END,
    ENTER,
    ESCAPE,
    HOME,
    LEFT,
    PAGE_DOWN,
    RIGHT,
    SHIFT,
    UP,
)

ON_PICTURE = """import('/label/view.js').then(m => {{
    const box = one('#picture').getBoundingClientRect();
    const placed = {}.map(([x, y]) => m.toScreen().transformPoint({{x, y}}));
    return placed.map(({{x, y}}) => [box.left + x, box.top + y]);
}})"""
ON_TIMELINE = """import('/label/timeline.js').then(m => {{
    const box = one('#timeline').getBoundingClientRect();
    return {}.map(seconds => [box.left + m.xOf(seconds), box.top + {}]);
}})"""
GREY = "one('#picture').getContext('2d').getImageData(one('#picture').width / 2, 60, 1, 1).data[1]"


class Editor:
    """Each of its actions waits for the edit that it asks for."""

    def __init__(self, browser, address):
        self.page = browser
        browser.resize(1100, 700)
        self.open(address)

    def open(self, address):
        self.page.open(address)
        self.page.wait("one('#characters button')")

    def settle(self):
        self.page("import('/label/server.js').then(m => new Promise(done => m.inTurn(done)))")

    def press(self, keys, holding=None):
        self.page.press(keys, holding)
        self.settle()

    def click(self, selector):
        self.page.click(selector if "#" in selector else f"[data-action={selector}]")
        self.settle()

    def point(self, *points, shift=False):
        """Click or drag, in the pixels of the video."""
        self.page.drag(*self.page(ON_PICTURE.format(json.dumps(points))), shift=shift)
        self.settle()

    def slide(self, *seconds, height=38):
        self.page.drag(*self.page(ON_TIMELINE.format(list(seconds), height)))
        self.settle()

    def text(self, selector):
        return self.page(f"one({selector!r}).textContent")


@pytest.fixture
def editor(labelling, browser):
    return Editor(browser, labelling().address)


@pytest.fixture
def ends(saved):
    """The first and last point of each saved stroke."""
    return lambda: np.array([s[0] + s[-1] for c in saved()["characters"] for s in c["strokes"]])


def near(*numbers):
    """Within a pixel, and a millisecond."""
    return [pytest.approx(each, abs=1e-3 if n % 3 == 2 else 1) for n, each in enumerate(numbers)]


def test_mending_by_keys_from_the_least_certain_on_and_evaluate_scores_the_file(
    editor, saved, folder, call
):
    assert editor.text("#queue") == "20%50%70%90%"
    editor.press("v" + ENTER + "j" + ENTER)  # at once, as quick fingers do
    assert editor.text("#chosen-name") == "Stroke 2 of 十90% certain"
    first, second = saved()["characters"]
    assert (first["confirmed"], second["strokes"][0][0]) == ([True, False], [200, 100, 2])
    assert "1 of its 3 labelled strokes" in call("evaluate", folder, "--jobs", 1).stderr
    editor.press("c")
    assert editor.text("#queue") == "Every stroke is confirmed."

    done = call("evaluate", folder, "--jobs", 1, "--json")
    total = json.loads(done.stdout.splitlines()[-1])
    assert (total["strokes"], total["direction_errors"], total["structure_errors"]) == (3, 1, 2)
    assert (done.returncode, done.stderr) == (0, "")


def test_the_other_edits_by_keys_and_undoing_them_all(editor, saved, ends):
    editor.press("s", CONTROL)
    untouched = saved()
    editor.press(UP + LEFT * 2 + "s")
    assert ends()[2:4].tolist() == [[80, 60, 1, 80, 80, 1.3], [80, 80, 1.3, 80, 140, 1.5]]
    editor.press(RIGHT + "i" + RIGHT * 4 + "o")
    assert ends()[3].tolist() == [80, 80, 1.4, 80, 140, 1.8]
    editor.press("<")
    assert ends()[2].tolist() == [80, 80, 1, 80, 140, 1.3]
    editor.press("r ")
    editor.press(RIGHT * 5, SHIFT)
    editor.press(" " + ENTER)
    x, y, start, right, level, end = ends()[2]
    assert (right > x, level, start, end) == (True, y, 1, 1.3)
    editor.press("b")
    editor.press("l")
    editor.press("7" + ENTER)
    assert saved()["text"] == "十7一"
    editor.press(DOWN * 2, SHIFT)
    editor.press("g")
    assert [len(each["strokes"]) for each in saved()["characters"]] == [2, 3]
    editor.press("t")
    editor.press("ab" + ENTER + "t")
    editor.press("never" + ESCAPE + DELETE)
    mended = saved()
    assert (mended["text"], len(ends())) == ("a", 2)

    editor.press("z" * 10, CONTROL)
    assert (saved(), editor.page("one('[data-action=undo]').disabled")) == (untouched, True)
    editor.press("y" * 10, CONTROL)
    assert saved() == mended


def test_every_edit_by_mouse(editor, saved, ends):
    editor.click("fit")
    editor.point([50, 100])
    editor.point([110, 100], shift=True)
    editor.click("join")
    assert ends()[0].tolist() == [40, 100, 0.2, 120, 100, 0.7]
    for _ in range(2):
        editor.point([230, 100])
    editor.click("split")
    assert ends()[3, :2].tolist() == near(230, 100)
    editor.click("delete")
    editor.click("#characters li:last-child button")
    editor.click("reverse")
    editor.click("extend")
    editor.point([285, 100], [300, 100])
    assert ends()[2, :5].tolist() == near(230, 100, 2, 300, 100)
    editor.click("redraw")
    editor.point([200, 150], [250, 155], [290, 150])
    editor.slide(2, 1.9, 1.8)
    editor.click("#end")
    editor.press("a", CONTROL)
    editor.press("2.8")
    editor.slide(0.4, 0.5, 0.6)
    assert ends()[2].tolist() == near(200, 150, 1.8, 290, 150, 2.8)
    assert ends()[0].tolist() == [40, 100, 0.4, 120, 100, 0.9]

    editor.click("add")
    for seconds, point in (3, [200, 200]), (3.5, [290, 200]):
        editor.slide(seconds, height=10)
        editor.point(point)
    editor.click("confirm")
    assert ends()[3].tolist() == near(200, 200, 3, 290, 200, 3.5)
    editor.click("doubt")
    assert saved()["characters"][1]["confirmed"] == [True, False]
    editor.click("part")
    assert [each["char"] for each in saved()["characters"]] == ["十", "一", None]
    editor.point([180, 130], [310, 220], shift=True)
    editor.click("group")
    editor.click("#characters li:last-child [value=drawing]")
    editor.click("#running")
    editor.click("#moving")
    editor.click("undo")
    record = saved()
    assert [(len(e["strokes"]), e.get("kind")) for e in record["characters"]][1] == (2, "drawing")
    assert (record["text"], record["running"], "moving" in record) == ("十", True, False)


def test_the_frame_on_show_is_the_one_that_is_named(editor):
    for keys, number in (HOME, 0), (RIGHT * 7, 7), (END + LEFT, 39), ("[", 20):
        editor.press(keys)
        editor.page.wait(f"Math.abs({GREY} - {80 + 4 * number}) < 3", 10)
        assert editor.text("#clock") == f"{number / 10:.3f} s · frame {number} of 40"
    editor.press("p")
    assert editor.page.wait("/frame 2[67] /.test(one('#clock').textContent)", 10)


def test_a_folder_goes_on_past_a_damaged_file_and_text_stays_text(labelling, browser, folder, clip):
    markup = "<img src=x>"
    for name in "b", "c&amp;":
        (folder / f"{name}.mp4").write_bytes(clip)
    (folder / "b.json").write_text("{")
    characters = [{"char": markup, "strokes": [[[1, 2], [3, 4]]]}]
    (folder / "c&amp;.json").write_text(json.dumps({"characters": characters}))
    editor = Editor(browser, (client := labelling()).address)
    editor.press(PAGE_DOWN)
    assert "b.json: line 1" in editor.text("#problem")
    editor.press("a" + PAGE_DOWN + DOWN)
    assert editor.text("#chosen-name") == f"Stroke 1 of {markup}confirmed"
    assert editor.text("#videos :checked") == "c&amp;.mp4 ✓"
    assert ((folder / "b.json").read_text(), len(client.said)) == ("{", 1)
    browser.send("/refresh")
    assert browser.wait("one('#whole-text').value") == markup


@contextmanager
def command(folder, port):
    words = [sys.executable, "-m", "inktrace", "label", folder, "--no-browser", "--port", str(port)]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as own:
        try:
            yield own, own.stdout.readline().strip()
        finally:
            own.kill()


@pytest.mark.skipif(os.name == "nt", reason="sends SIGINT")
def test_neither_a_reload_nor_a_kill_loses_an_edit(browser, folder, traced, saved, ends, connect):
    (folder / "a.json").write_text(json.dumps(traced))
    with command(folder, 0) as (_, address):
        editor = Editor(browser, address)
        editor.press("v" + ENTER + DELETE)
        editor.open(address.partition("?")[0])
        assert editor.text("#left") == "1 of 3 confirmed"
        editor.press("z", CONTROL)
    editor.press("j")
    assert "cannot be reached" in editor.text("#problem")
    assert (editor.text("#hint"), len(ends())) == ("That edit was not made", 4)

    with command(folder, connect(address).port) as (server, address):
        editor.open(address)
        assert editor.text("#left") == "1 of 4 confirmed"
        editor.press("j")
        assert editor.text("#saved") == "Saved in a.json; the earlier file is a.json.2.bak"
        server.send_signal(signal.SIGINT)
        assert (server.wait(), "Traceback" in server.stderr.read()) == (0, False)
    assert (saved("a.json.1.bak"), ends()[:, 0].tolist()) == (traced, [40, 80, 200])
