"""A phone as the camera: what it may reach, what it shows, and what outlasts its network."""

import http.client
import json
import ssl
from urllib.parse import urlsplit

import numpy as np
import pytest

from inktrace._opencv import cv2
from inktrace.web import _camera, _cameras, _routes
from inktrace.web._phone import qr_svg
from tests.web.stand_ins import NOTICES, TEXT, Network, labelled, visit, written

SHOWS = """((selector) => {
  const {top, bottom, height} = one(selector).getBoundingClientRect();
  const isVisible = one(selector).checkVisibility({visibilityProperty: true});
  return isVisible && height > 0 && top >= 0 && bottom <= innerHeight;
})"""


@pytest.fixture
def phone(served, browser, monkeypatch):
    """Through a network that can be cut. The server's patience is a twentieth of the usual."""
    monkeypatch.setattr(_camera, "_QUIET", 0.1)
    monkeypatch.setattr(_cameras, "_CUT_OFF", 0.3)
    browser.resize(360, 640, mobile=True)
    with Network(served.phone_address()) as browser.network:
        yield visit(browser, browser.network.address)
        browser.network.up = True


def film_for(phone, seconds):
    start = phone("one('#video').currentTime")
    phone.wait(f"one('#video').currentTime > {start + seconds}")


def go_offline_in_mid_character(phone, served, hand):
    hand.writes(written("十", 0, pace=1.0))
    phone.click("#start")
    served.until(lambda: hand.runs and hand.runs[0].times)
    phone.network.cut()
    phone.wait("one('#connection').innerText.includes('Keep this page open')")
    film_for(phone, 2.2)


def test_stop_twice_and_a_long_absence_lose_nothing_and_cut_nothing(phone, served, hand):
    go_offline_in_mid_character(phone, served, hand)
    assert served.until(lambda: served.state()["camera"]["cutOff"])
    # It takes a number of frames, which a busy browser is longer in taking.
    phone.wait("!dispatchEvent(new Event('beforeunload', {cancelable: true}))")
    for _ in range(2):
        phone.click("#stop")
    assert phone("one('#status').innerText").startswith("Sending the last pictures")
    phone.network.up = True
    phone.wait(f"!one('#start').hidden && {TEXT} && !one('.unsettled')")
    assert (phone(TEXT), len(hand.runs)) == ("十", 1)


def test_what_a_phone_filmed_arrives_even_after_another_camera_took_over(phone, served, hand):
    go_offline_in_mid_character(phone, served, hand)
    served.command("start")
    served.until(lambda: not served.state()["reading"])
    hand.writes(written("山", 0, pace=0.1))
    phone.network.up = True
    phone.wait(f"{TEXT}.endsWith('山') && {NOTICES}.includes('another has taken over')")
    phone.wait("!one('#start').hidden && !one('.unsettled')")


def test_a_sleep_leaves_no_pause_that_could_end_a_character(phone, served, hand):
    phone.click("#start")
    served.until(lambda: hand.runs and hand.runs[0].times)
    phone("one('#video').srcObject.getTracks()[0].stop()")  # as sleep does
    served.until(lambda: served.state()["camera"]["cutOff"])
    later = "(now) => next(now + 45000, {})"
    phone(f"""(() => {{
      const video = one('#video'), request = video.requestVideoFrameCallback.bind(video);
      video.requestVideoFrameCallback = (next) => request({later});
      document.dispatchEvent(new Event('visibilitychange'));
    }})()""")
    asleep_at = served.workspace.sessions[0].cameras.current.latest.seconds
    served.until(lambda: hand.runs[0].times[-1] > asleep_at)
    assert len(hand.runs) == 1
    assert np.diff(hand.runs[0].times).max() < 1.2


def test_the_computer_shows_the_code_and_the_picture_and_can_stop_the_phone(
    browser, served, hand, filmed, tmp_path, monkeypatch
):
    # OpenCV misses some codes, so the random address is swapped for a fixed one of its length.
    fixed = {served.phone_address(): f"https://127.0.0.1:28472/?token={'aB3-' * 6}"}
    monkeypatch.setattr(_routes, "qr_svg", lambda address: qr_svg(fixed[address]))
    browser.resize(900, 1000)
    (page := visit(browser, served.address)).wait("one('#qr').naturalWidth")
    page.screenshot(tmp_path / "screen.png")
    screen = cv2.imread(tmp_path / "screen.png")
    pictures = (cv2.resize(screen, None, fx=zoom, fy=zoom) for zoom in (1, 1.5, 2))
    codes = (cv2.QRCodeDetectorAruco().detectAndDecode(each)[0] for each in pictures)
    assert next(filter(None, codes)) == fixed[served.phone_address()]

    hand.writes(written("十", 0, pace=0.1))
    camera = served.film(filmed[:8])
    page.wait(f"one('#picture').naturalWidth == 320 && {TEXT} == '十' && !!one('.unsettled')")
    page.click("#dismiss")
    page.wait("one('#dismiss').hidden")
    assert served.frames(camera, filmed[8:9]).status == 202
    served.command("stop", camera=camera)
    page.wait(f"{TEXT} == '十' && !one('.unsettled')")


def test_the_first_screen_has_the_instructions_and_start_upright_and_on_its_side(phone, hand):
    def check(*selectors):
        for size in (320, 550), (740, 360), (568, 280), (932, 380), (360, 640):
            phone.resize(*size, mobile=True)
            shown = phone(f"[{[*selectors]}.map({SHOWS}), scrollY, innerWidth]")
            assert shown == [[True, True], 0, size[0]]

    check("#help p", "#start")
    phone.click("#start")
    phone.wait("one('#stage').dataset.shows == 'video'")
    check("#video", "#stop")


def test_a_code_opens_its_own_session_and_no_other(served, browser):
    for session in 1, 2:
        served.drop(*labelled(f"text {session}"), session=session)
    address = served.phone_address(2)
    assert visit(browser, address).wait(TEXT) == "text 2"
    assert browser("one('#unseen').innerText") == ""
    browser.open(address.replace("session=2", "session=1"))
    browser.wait("one('#connection').innerText.includes('opens another session')")
    assert browser(TEXT) == ""

    port, query = urlsplit(address).port, urlsplit(address).query.partition("&")[0]
    context = ssl.create_default_context(cadata=ssl.get_server_certificate(("127.0.0.1", port)))

    def ask(method, path, query):
        connection = http.client.HTTPSConnection("127.0.0.1", port, context=context)
        connection.request(method, f"{path}&{query}")
        response = connection.getresponse()
        line = response.readline()
        connection.close()
        return response.status, line

    paths = [("GET", each) for each in ("picture?", "qr?", "download?as=.txt")]
    paths += [("POST", each) for each in ("frames?", "file?", "commands/clear?")]
    assert {ask(way, f"/sessions/1/{path}", query)[0] for way, path in paths} == {403}
    assert ask("GET", "/sessions/2/download?as=.txt", query) == (200, b"text 2\n")
    assert json.loads(ask("GET", "/events?", query)[1].removeprefix(b"data: "))["session"] == 2
    assert ask("GET", "/?", f"token={served.token}")[0] == 403
    assert served.ask("GET", f"/?{query}", Cookie="").status == 403
