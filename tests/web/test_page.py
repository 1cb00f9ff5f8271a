"""The real page in Chromium, with a simulated video as its camera."""

from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import pytest

from inktrace.ink.formats import load_ink
from inktrace.views._outputs import _FORMATS
from tests.chromium import DELETE, ENTER, ESCAPE, HOME, RIGHT, TAB
from tests.web.stand_ins import NOTICES, TEN, TEXT, labelled, visit, write_ink, written

MARKUP = "<i class=typed>&amp;"
DROP = """(files) => {
  const dataTransfer = new DataTransfer();
  for (const each of files) dataTransfer.items.add(each);
  one('#stage').dispatchEvent(new DragEvent('drop', {dataTransfer, bubbles: true}));
  return one('#loading').hidden || 'shows progress';
}"""
CLIPBOARD = ["clipboardReadWrite", "clipboardSanitizedWrite"]


def test_writing_correcting_and_downloading(page, served, tmp_path):
    page.click("#start")
    page.wait(f"{TEXT} == '木' && all('#overlay path').length >= 4")
    page.send("/refresh")  # while the character is still in progress
    page.wait(f"{TEXT} == '木' && !one('.unsettled')")

    page.click("#text [role=button]")
    strokes = page("all('#replay .stroke').length")
    other = page("all('#candidates .glyphs')[1].textContent")
    page.click("#learn")
    page.click("#candidates button:nth-child(2)")
    page.wait(f"{TEXT} == {other!r} && one('#notices').innerText.includes('Remembered')")
    assert served.workspace.options.profile.exists()

    page.devtools("Browser.setDownloadBehavior", behavior="allow", downloadPath=str(tmp_path))
    assert {_FORMATS[each] for each in page("all('#format option').map(e => e.value)")} == {
        *_FORMATS.values()
    }
    page.click("option[value='.inkml']")
    page.click("#download")
    served.until((tmp_path / "inktrace.inkml").exists)
    assert [(e.char, len(e.strokes)) for e in load_ink(tmp_path / "inktrace.inkml")] == [
        (other, strokes)
    ]

    page.devtools("Browser.grantPermissions", permissions=CLIPBOARD)
    page.click("#copy")
    assert page.wait("navigator.clipboard.readText()") == other

    page.open("about:blank")
    served.until(lambda: not served.workspace._tabs)
    assert visit(page, served.address)(TEXT) == other
    assert page("performance.getEntriesByType('resource').every(e => e.name.startsWith(origin))")


def test_dropped_files_are_read_in_turn_and_a_bad_one_costs_only_itself(
    page, served, filmed, tmp_path
):
    (tmp_path / "ten.mjpeg").write_bytes(b"".join(jpeg for jpeg, _ in filmed))
    (bad := tmp_path / f"{MARKUP}.mp4").write_bytes(b"\0" * 999)
    files = [str(bad), str(tmp_path / "ten.mjpeg"), write_ink(tmp_path / "ink.jsonl", MARKUP)]
    page("one('main').append(Object.assign(one('#file').cloneNode(), {id: 'dragged'}))")
    page.type("#dragged", "\n".join(files))
    assert page(f"({DROP})(one('#dragged').files)") == "shows progress"
    page.wait(f"{TEXT} == '十\\n{MARKUP}' && one('#loading').hidden")
    assert page("one('#notices span').textContent").startswith(f"{MARKUP}.mp4: is not a video")
    assert page("[all('.typed').length, one('#stage').dataset.shows]") == [0, "sheet"]
    assert list(served.scratch.iterdir()) == []


def test_the_keyboard_alone_corrects_and_deletes(page, served, tmp_path):
    page.type("#file", write_ink(tmp_path / "ink.jsonl", "一", "二", "三"))
    page.wait(f"{TEXT} == '一二三' && one('#loading').hidden")
    for _ in range(12):
        if page("one('#text').contains(document.activeElement)"):
            break
        page.press(TAB)
    page.press(HOME + ENTER + "1")
    page.wait(f"{TEXT} == '十二三' && document.activeElement.textContent == '十'")
    page.press(RIGHT + DELETE)
    page.wait(f"{TEXT} == '十三' && document.activeElement.textContent == '三'")
    served.stop()
    page.wait("one('#connection').textContent.startsWith('inktrace has stopped')")
    assert page(TEXT) == "十三"


def test_a_double_click_only_opens_the_dialog_wherever_it_lands(page, served):
    page.resize(420, 640)
    served.drop(*labelled(*"一" * 90))
    page.wait(f"{TEXT}.length == 90")
    page("one('#text').scrollIntoView({block: 'center'})")
    middle = "(({x, y, width, height}) => [x + width / 2, y + height / 2])"
    page("one('#text [role=button]').click()")
    buttons = page(
        f"all('#editor :is(button, label)').map(e => {middle}(e.getBoundingClientRect()))"
    )
    page.press(ESCAPE)
    on_text = [
        e for e in buttons if page(f"!!document.elementFromPoint(...{e}).closest('#text [role]')")
    ]
    assert len(on_text) > 2
    for point in on_text:
        page.double_click(*point)
        assert page("[one('#editor').open, one('#learn').checked]") == [True, False]
        page.press(ESCAPE)
    assert (served.text(), served.state()["canUndo"]) == ("一" * 90, False)


def test_every_edit_and_clear_can_be_undone_while_the_camera_reads(page, served, hand):
    hand.writes(written("十", 0.1, pace=0.1), written("大", 0.4, pace=0.1, starts_word=True))
    page.click("#start")
    page.wait(f"{TEXT} == '十 大' && all('.unsettled').length == 1")
    page.click("#text [role=button]")
    page.click("#learn")
    page.click("#candidates button:nth-child(2)")
    page.wait(f"{TEXT} == '千 大' && {NOTICES}.includes('Remembered')")
    page.press(RIGHT + DELETE)
    page.wait(f"{TEXT} == '千'")
    page.click("#clear")
    assert page.answer() == "Delete all the text? Undo brings it back."
    page.wait(f"{TEXT} == ''")
    page.send("/refresh")  # which settles what was deleted, too
    served.until(lambda: not served.state()["reading"])
    for text in "千", "千 大":
        page.wait("!one('#undo').disabled")
        page.click("#undo")
        page.wait(f"{TEXT} == '{text}'")
    assert served.workspace.options.profile.exists()
    page.devtools("Input.dispatchKeyEvent", type="keyDown", key="z", modifiers=2)
    page.wait(f"{TEXT} == '十 大' && one('#undo').disabled")
    assert not served.workspace.options.profile.exists()


def test_deleting_the_first_letter_of_a_word_leaves_its_space(page, served):
    served.drop(*labelled("a"), *labelled("b", starts_word=True), *labelled("c"))
    page.wait(f"{TEXT} == 'a bc'")
    page.click("#text :nth-child(2) [role=button]")
    page.click("#delete")
    page.wait(f"{TEXT}.length < 4")
    assert page(TEXT) == served.text() == "a c"


@pytest.mark.parametrize("way", ["close", "escape"])
def test_a_tick_is_remembered_however_the_dialog_is_left(page, served, way):
    served.drop(*labelled("卄"))
    page.click("#text [role=button]")
    page.click("#learn")
    page.click("#close") if way == "close" else page.press(ESCAPE)
    page.wait(f"{NOTICES}.includes('Remembered') && !one('#editor').open")
    served.drop({"strokes": TEN})
    assert served.text() == "卄\n卄"


def test_a_remembered_correction_wins_at_once_in_the_same_run(page, served, hand):
    hand.writes(*(written(e, 0.1 + n, pace=0.1, place=n) for n, e in enumerate("十山十")))
    page.click("#start")
    page.wait(f"{TEXT}.startsWith('十')")
    hand.fall_behind()
    page.click("#text [role=button]")
    page.click("#learn")
    page.type("#typed", "☆" + ENTER)
    page.wait(f"{NOTICES}.includes('Remembered')")
    hand.catch_up()
    page.wait(f"{TEXT} == '☆山☆'")
    assert len(hand.runs) == 1


def test_the_remembered_camera_is_asked_for_before_any_is_listed(page, hand):
    as_in_webkit = """(() => {
      const devices = navigator.mediaDevices, open = devices.getUserMedia.bind(devices);
      window.asked = [];
      devices.enumerateDevices = async () => [{kind: 'videoinput', deviceId: '', label: ''}];
      devices.getUserMedia = (wish) => (asked.push(wish.video.deviceId?.exact ?? ''), open(wish));
      devices.dispatchEvent(new Event('devicechange'));
    })()"""
    devices = page("navigator.mediaDevices.enumerateDevices()")
    (own,) = (each["deviceId"] for each in devices if each["kind"] == "videoinput")
    for remembered, asked in (own, [own]), ("unplugged", ["unplugged", ""]):
        page(f"localStorage.setItem('camera', '{remembered}')")
        page(as_in_webkit)
        page.wait("one('#cameras').length == 1")
        page.click("#start")
        page.wait("one('#stage').dataset.shows == 'video'")
        assert page("asked") == asked
        page.click("#stop")
        page.wait("!one('#start').hidden")
        page("(delete navigator.mediaDevices.getUserMedia)")


def test_a_refused_camera_says_what_to_do_in_each_language_on_a_phone(page, served):
    page.resize(320, 640, mobile=True)
    visit(page, served.address, camera="denied")
    for language, words in ("zh", "权限被拒绝"), ("ja", "許可されていません"), ("en", "Allow it"):
        page.click(f"#page-language [value={language}]")
        page.click("#start")
        page.wait(f"one('#notices').textContent.includes('{words}')")
        assert page("[document.documentElement.lang, innerWidth]") == [language, 320]


def test_another_site_can_neither_see_nor_command_it(page, served):
    class Blank(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.end_headers()
            self.wfile.write(b"<!doctype html>")

        def log_message(self, *_):
            pass

    own = f"http://127.0.0.1:{served.port}"
    with ThreadingHTTPServer(("127.0.0.1", 0), Blank) as site:
        Thread(target=site.serve_forever, args=(0.05,), daemon=True).start()
        page.open(f"http://127.0.0.1:{site.server_port}/")  # it is sent the same cookies
        page(
            f"fetch('{own}/sessions/1/commands/start',"
            "{method: 'POST', mode: 'no-cors', credentials: 'include'}).then(() => 0, () => 0)"
        )
        image = f"Object.assign(new Image(), {{src: '{own}/sessions/1/qr'}})"
        assert page(f"{image}.decode().then(() => 'shown', () => 'refused')") == "refused"
        site.shutdown()
    assert served.workspace.sessions[0].cameras.current is None
    page.devtools("Network.clearBrowserCookies")
    page.open(own)
    assert page("document.body.innerText").startswith("Open the whole address")
