"""The real page in Chromium, with a simulated video as its camera."""

import json
import re
import socket
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread
from urllib.parse import urlsplit

import pytest

from inktrace._opencv import cv2
from inktrace.ink.formats import load_ink
from inktrace.reading import _advice
from inktrace.views._outputs import _FORMATS
from inktrace.web import _camera, _routes
from tests.chromium import DELETE, ENTER, HOME, RIGHT, TAB, camera_flags, chromium, is_installed

pytestmark = pytest.mark.skipif(not is_installed(), reason="needs chromium and chromium-driver")

MARKUP = "<i class=typed>&amp;"
TEN = [[[0, 5], [10, 5]], [[5, 0], [5, 10]]]
TEXT = "one('#text').textContent"
DROP = """(files) => {
  const dataTransfer = new DataTransfer();
  for (const each of files) dataTransfer.items.add(each);
  one('#stage').dispatchEvent(new DragEvent('drop', {dataTransfer, bubbles: true}));
  return one('#loading').hidden || 'shows progress';
}"""
CLIPBOARD = ["clipboardReadWrite", "clipboardSanitizedWrite"]


@pytest.fixture(scope="module")
def with_camera(filmed, tmp_path_factory):
    """Chromium plays 30 frames a second, so this is slow motion, which a busy machine can follow.
    The finished page then stays in view, since the film would start again."""
    film = tmp_path_factory.mktemp("camera") / "ten.mjpeg"
    film.write_bytes(b"".join(jpeg * 3 for jpeg, _ in filmed) + filmed[-1][0] * 4000)
    with chromium(*camera_flags(film)) as browser:
        yield browser


@pytest.fixture(scope="module")
def without_camera():
    with chromium() as browser:
        yield browser


def visit(browser, address, camera="granted"):
    browser.devtools("Browser.setPermission", permission={"name": "camera"}, setting=camera)
    browser.open(address)
    browser.wait("location.search.startsWith('?session=')")
    browser.log()
    return browser


@pytest.fixture
def page(with_camera, served):
    with_camera.resize(900, 600)
    yield visit(with_camera, served.address)
    assert [each for each in with_camera.log() if each["source"] != "network"] == []
    with_camera.open("about:blank")


def write_ink(path, *labels):
    path.write_text("".join(json.dumps({"strokes": TEN, "char": e}) + "\n" for e in labels))
    return str(path)


def test_writing_correcting_and_downloading(page, served, tmp_path):
    page.click("#start")
    page.wait(f"{TEXT} == '十' && all('#overlay path').length == 2")
    page.send("/refresh")  # while the character is still in progress
    page.wait(f"{TEXT} == '十' && !one('.unsettled')")

    page.click("#text [role=button]")
    assert page("all('#replay .stroke').length") == 2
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
    assert [(e.char, len(e.strokes)) for e in load_ink(tmp_path / "inktrace.inkml")] == [(other, 2)]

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


def test_practice_marks_what_is_right_and_brings_back_what_is_not(page):
    page.click("#to-practise")
    page.type("#letters", "十士山" + ENTER)
    page.wait("one('#task').textContent == 'Write 十'")
    assert page("all('#model .stroke').map(e => e.getAnimations().length)") == [1, 1]
    page.click("#start")
    page.wait("one('#verdict.right') && one('#task').textContent == 'Write 士'")
    page.click("#stop")
    page.wait("!one('#start').hidden")
    page.click("#start")  # the film writes 十 again
    page.wait("one('#count').textContent == 'Strokes: 2 of 3'")
    page.click("#judge")
    page.wait("one('#verdict.wrong') && one('#task').textContent == 'Write 山'")
    assert page("one('#faults').innerText") == "Stroke 3 is missing."
    assert page("all('#taught .stroke').map(e => e.matches('.faulty'))") == [False, False, True]
    assert page("all('#letter-list li').map(e => e.className)") == ["done", "missed", ""]
    assert page(TEXT) == ""


class Network:
    """A relay on loopback, which can be cut."""

    def __init__(self, port):
        self.listener, self.up, self._sockets = socket.create_server(("127.0.0.1", 0)), True, []
        Thread(target=self._accept, args=(port,), daemon=True).start()

    def cut(self):
        self.up = False
        while self._sockets:
            with suppress(OSError), self._sockets.pop() as each:
                each.shutdown(socket.SHUT_RDWR)

    def _accept(self, port):
        with suppress(OSError):
            while near := self.listener.accept()[0]:
                if not self.up:
                    near.close()
                    continue
                far = socket.create_connection(("127.0.0.1", port))
                self._sockets += near, far
                for ends in (near, far), (far, near):
                    Thread(target=self._copy, args=ends, daemon=True).start()

    @staticmethod
    def _copy(source, sink):
        with suppress(OSError):
            while data := source.recv(65536):
                sink.sendall(data)
            sink.shutdown(socket.SHUT_WR)


def test_a_phone_is_the_camera_and_carries_on_after_a_lost_network_and_a_sleep(
    page, without_camera, served, tmp_path
):
    page.open("about:blank")
    served.until(lambda: not served.workspace._tabs)
    computer = visit(without_camera, served.address)
    computer.resize(900, 1000)
    computer.wait("one('#qr').naturalWidth")
    computer.screenshot(tmp_path / "screen.png")
    # The token is random, and OpenCV misses some codes at any one size.
    screen = cv2.imread(tmp_path / "screen.png")
    pictures = (cv2.resize(screen, None, fx=zoom, fy=zoom) for zoom in (1, 1.5, 2))
    address = max(cv2.QRCodeDetectorAruco().detectAndDecode(each)[0] for each in pictures)
    assert address == served.phone_address
    network = Network(port := urlsplit(address).port)
    page.resize(360, 740, mobile=True)
    phone = visit(page, address.replace(f":{port}", f":{network.listener.getsockname()[1]}"))

    phone.click("#start")
    computer.wait("one('#picture').naturalWidth == 320")
    network.cut()
    computer.wait("one('#status').textContent.startsWith('The camera has gone quiet')")
    phone.wait("!one('#connection').hidden")
    network.up = True
    computer.wait(f"{TEXT} == '十' && all('#overlay path').length == 2")
    phone.wait(f"{TEXT} == '十' && one('#connection').hidden")

    phone("one('#video').srcObject.getTracks()[0].stop()")  # as sleep does
    computer.wait("one('#status').textContent.startsWith('The camera has gone quiet')")
    phone("document.dispatchEvent(new Event('visibilitychange'))")
    computer.wait("one('#status').textContent.match(/^(Reading|Looking)/)")
    network.cut()
    network.listener.close()

    computer.click("#start")
    computer.wait("one('#notices').textContent.includes('No camera was found. Plug one in')")
    computer.open("about:blank")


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
    assert served.workspace.sessions[0].camera is None
    page.devtools("Network.clearBrowserCookies")
    page.open(own)
    assert page("document.body.innerText").startswith("Open the whole address")


def test_every_sentence_is_translated():
    static = _routes._STATIC
    table = (static / "words.js").read_text("utf-8").partition("export default")[2]
    words = json.loads(table.strip().removesuffix(",\n};") + "}")
    page = (static / "index.html").read_text("utf-8")
    wanted = {*re.findall(r"data-t>([^<]+)<", page), *re.findall(r'aria-label="([^"]+)"', page)}
    scripts = "".join(e.read_text("utf-8") for e in static.glob("*.js") if e.name != "words.js")
    wanted |= {*re.findall(r'\bt\("([^"]+)"', scripts)}
    wanted |= {*re.findall(r'"([A-Z][^"\n]* [^"\n]*[.…?])"', scripts)}
    wanted |= {value for name, value in vars(_advice).items() if name.isupper() and name[0] != "_"}
    assert {each for each in wanted | {_camera._TOO_SLOW} if type(each) is str} - {*words} == set()
    source = (
        page
        + scripts
        + "".join(e.read_text("utf-8") for e in Path(static).parents[1].rglob("*.py"))
    )
    assert [each for each in words if each[:18] not in source and "tabs" not in each] == []
    assert all(each.count("{}") == key.count("{}") for key in words for each in words[key])
