"""Who is answered, and the limits on what they may send."""

import http.client
import json
import socket
import ssl
import struct
from contextlib import ExitStack
from urllib.parse import quote, urlsplit

import numpy as np
import pytest

from inktrace._opencv import cv2
from inktrace.web import _limits
from inktrace.web._frames import FrameQueue, Jpeg
from inktrace.web._limits import Refusal

PATHS = [
    ("GET", "/"),
    ("GET", "/static/app.js"),
    ("GET", "/events"),
    ("GET", "/nothing"),
    *(("GET", f"/sessions/1/{each}") for each in ("picture", "download?as=.txt", "qr")),
    *(("POST", f"/sessions/1/{each}") for each in ("frames", "file", "commands/start")),
]
TEN = json.dumps({"strokes": [[[0, 5], [10, 5]], [[5, 0], [5, 10]]]})


def jpeg(width=64, height=48):
    return cv2.imencode(".jpg", np.full((height, width, 3), 200, np.uint8))[1].tobytes()


def test_every_path_needs_the_token_the_right_host_and_no_other_origin(served):
    strangers = [
        {"Cookie": ""},
        {"Cookie": f"inktrace-{served.port}={served.token[:-1]}"},
        {"Cookie": f"inktrace-{served.port}=é"},
        {"Host": f"rebound.invalid:{served.port}"},
        {"Host": f"127.0.0.1:{served.port}@rebound.invalid"},
        {"Origin": "http://other.invalid"},
        {"Origin": f"http://127.0.0.1:{served.port + 1}"},
        {"Origin": "null"},
    ]
    answers = {served.ask(*each, **headers).status for each in PATHS for headers in strangers}
    assert answers == {403}
    assert served.ask("GET", "/sessions/1/qr", Sec_Fetch_Site="same-site").status == 403
    assert served.workspace.sessions[0].cameras.current is None


def test_the_token_in_the_address_sets_a_cookie_that_scripts_cannot_read(served):
    page = served.ask("GET", f"/?token={served.token}", Cookie="", Sec_Fetch_Site="cross-site")
    assert page.status == 200
    assert page.headers["Set-Cookie"].startswith(f"inktrace-{served.port}={served.token};")
    assert "HttpOnly" in page.headers["Set-Cookie"]
    assert "default-src 'self'" in page.headers["Content-Security-Policy"]
    wrong = served.ask("GET", "/?token=wrong", Cookie="")
    assert (wrong.status, wrong.headers["Set-Cookie"]) == (403, None)
    assert len(served.token) >= 24


def test_the_phone_is_served_over_tls_under_the_same_guard(served):
    port = urlsplit(served.phone_address()).port
    context = ssl.create_default_context(cadata=ssl.get_server_certificate(("127.0.0.1", port)))
    connection = http.client.HTTPSConnection("127.0.0.1", port, context=context)
    for path, status in ("/", 403), ("/?" + urlsplit(served.phone_address()).query, 200):
        connection.request("GET", path)
        response = connection.getresponse()
        assert (response.status, bool(response.read())) == (status, True)
    assert response.headers["Set-Cookie"].endswith("; Secure")
    connection.close()


def test_no_request_names_a_path(served, tmp_path):
    for path in "/static/../_guard.py", "/static/%2e%2e/_guard.py", "/static//etc/passwd":
        assert served.ask("GET", path).status == 404
    assert served.ask("GET", "/sessions/1/download?as=/../x.txt").status == 400
    target = tmp_path / "written.json"
    assert served.ask("POST", f"/sessions/1/file?name={quote(str(target))}", TEN).status == 202
    assert served.until(served.text) == "十"
    assert not target.exists()
    assert served.workspace.readings[0].source == "written.json"


def test_a_playlist_cannot_make_it_read_another_file(served, tmp_path):
    (tmp_path / "secret.json").write_text(TEN)
    playlist = f"ffconcat version 1.0\nfile '{tmp_path / 'secret.json'}'\n"
    served.ask("POST", "/sessions/1/file?name=list.ffconcat", playlist)
    ((_, note, _),) = served.until(lambda: served.state()["notes"])
    assert note == "list.ffconcat: is not a video, or is too damaged to open"


def test_an_upload_past_the_limit_is_refused_before_it_is_sent(served):
    answer = served.ask("POST", "/sessions/1/file?name=a.mp4", Content_Length=str(3 * 2**30))
    assert answer.status == 413
    assert answer.error.startswith("a.mp4: is larger than the limit of 2048 MB")
    assert list(served.scratch.iterdir()) == []


def test_an_upload_that_breaks_off_or_stalls_is_deleted(served, monkeypatch):
    with socket.create_connection(("127.0.0.1", served.port)) as raw:
        head = f"POST /sessions/1/file?token={served.token} HTTP/1.1\r\nHost: localhost\r\n"
        raw.sendall(f"{head}Content-Length: 99\r\n\r\nsome".encode())
        served.until(lambda: list(served.scratch.iterdir()))
        assert served.ask("POST", "/sessions/2/file", TEN).status == 202
    served.until(lambda: not served.state()["files"])
    monkeypatch.setattr(_limits, "STALLED", 0.1)
    assert served.ask("POST", "/sessions/1/file", Content_Length="99").status == 408
    served.until(lambda: not list(served.scratch.iterdir()))
    assert served.text(2) == "十"


def test_a_bad_frame_costs_only_itself(served):
    camera = served.command("start").camera
    huge = bytearray(jpeg())
    struct.pack_into(">HH", huge, huge.index(b"\xff\xc0") + 5, 60000, 60000)
    bad = [(b"GIF89a", 1, 400), (bytes(huge), 1, 413), (jpeg(), float("nan"), 400)]
    for number, (data, seconds, status) in enumerate(bad):
        good = jpeg(64 + number)
        assert served.frames(camera, [(data, seconds), (good, number)]).status == status
        assert served.ask("GET", "/sessions/1/picture").content == good
    assert served.frames(camera, [(jpeg()[:-20], 5), (jpeg(8, 8), 6)]).status == 204
    assert served.ask("POST", f"/sessions/1/frames?camera={camera}", b"short").status == 400
    assert served.frames(camera, [(jpeg(), 9)] * 31).status == 413
    too_long = served.ask("POST", "/sessions/1/frames", Content_Length=str(2**25))
    assert too_long.status == 413
    served.command("stop", camera=camera)
    served.until(lambda: not served.state()["reading"])
    assert [note[:20] for _, note, _ in served.state()["notes"]] == ["no writing was found"]


def test_a_flood_is_refused_and_other_sessions_go_on(served, monkeypatch):
    monkeypatch.setattr(_limits, "REQUESTS_PER_SECOND", 1)
    assert 429 in {served.command("clear").status for _ in range(30)}
    assert served.command("clear", session=2).status == 200


def test_a_fifth_tab_is_told_so_and_gets_the_next_session_that_is_left(served):
    def open_tab(stack):
        events = stack.enter_context(served.open("GET", "/events"))
        stack.callback(events.close)
        return json.loads(events.readline().removeprefix(b"data: "))

    with ExitStack() as tabs:
        third = tabs.enter_context(ExitStack())
        assert [open_tab(each)["session"] for each in (tabs, tabs, third, tabs)] == [1, 2, 3, 4]
        assert open_tab(tabs) == {"refused": "inktrace is open in 4 tabs already; close one"}
        third.close()
        assert served.until(lambda: open_tab(tabs).get("session")) == 3
    assert served.command("start", session=5).status == 404


@pytest.mark.parametrize(
    "body", [b"[]", b"\xff", b"[" * 5000, b" " * 9000, b'{"index": "0", "shown": 1, "char": []}']
)
def test_a_command_that_makes_no_sense_is_refused_in_words(served, body):
    answer = served.ask("POST", "/sessions/1/commands/correct", body)
    assert answer.status in (400, 413)
    assert answer.error


def test_a_full_queue_refuses_frames_and_a_long_one_is_thinned_evenly():
    queue = FrameQueue()
    queue.put([Jpeg(b"", number / 30) for number in range(_limits.MOST_WAITING)])
    with pytest.raises(Refusal, match="faster than this computer"):
        queue.put([Jpeg(b"", 31)])
    queue.close()
    gaps = np.diff([each.seconds for each in iter(lambda: queue.take(0), None)]) * 30
    assert gaps[[0, -1]].round().tolist() == [3, 1]
    assert gaps.max() < 3.5
