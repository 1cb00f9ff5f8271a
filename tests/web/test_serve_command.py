"""``inktrace serve`` itself."""

import asyncio
import json
import os
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack
from urllib.parse import urlsplit

import pytest

from inktrace.cli import _serve
from inktrace.web import Server, ServeSite, Workspace, _server
from tests.web.stand_ins import labelled


@pytest.mark.skipif(os.name == "nt", reason="sends SIGINT")
def test_it_prints_its_address_and_ctrl_c_settles_prints_types_and_saves(
    connect, filmed, editor, tmp_path
):
    options = ["--port", "0", "--phone", "--host", "127.0.0.1", "-o", tmp_path / "kept.jsonl"]
    browser = tmp_path / "browser"
    browser.write_text('#!/bin/sh\necho "$1" > "$0.opened"\n')
    browser.chmod(0o755)
    with subprocess.Popen(
        [sys.executable, "-m", "inktrace", "serve", "--type", *options],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        env=os.environ | {"XDG_DATA_HOME": str(tmp_path), "BROWSER": str(browser)},
    ) as process:
        try:
            client = connect(process.stdout.readline().strip())
            assert process.stdout.readline().startswith("https://127.0.0.1:")
            client.film(filmed)
            process.send_signal(signal.SIGINT)
            text, messages = process.stdout.read(), process.stderr.read()
            assert (process.wait(), text) == (0, "十\n")
        finally:
            process.kill()
    assert editor() == "十"
    assert client.address.startswith("http://127.0.0.1:")
    assert (tmp_path / "browser.opened").read_text().strip() == client.address
    assert json.loads((tmp_path / "kept.jsonl").read_text("utf-8"))["char"] == "十"
    assert "█" in messages
    assert "Visit This Website" in messages
    assert "Traceback" not in messages


def test_what_cannot_work_is_refused_before_it_listens(call, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    (tmp_path / "notes.txt").write_text("no profile")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        for options, status, words in [
            (["--port", port], 1, f"127.0.0.1:{port}: cannot listen: Address already in use"),
            (["--profile", "notes.txt"], 1, "notes.txt: is not a profile"),
            (["-o", "notes.doc"], 1, "notes.doc: the ending picks the format"),
            (["--host", "127.0.0.1"], 2, "it needs --phone"),
        ]:
            done = call("serve", "--no-browser", *options)
            assert (done.returncode, done.stdout) == (status, "")
            assert words in done.stderr


def test_a_phone_is_given_the_address_on_the_network_if_there_is_one(monkeypatch, capsys):
    monkeypatch.setattr("inktrace.web.network_address", lambda: "192.0.2.7", raising=False)
    assert _serve._phone_host(None) == ("192.0.2.7", "0.0.0.0")
    monkeypatch.setattr("inktrace.web.network_address", lambda: None)
    assert _serve._phone_host(None) == ("127.0.0.1", "127.0.0.1")
    assert "no network was found" in capsys.readouterr().err


def test_it_serves_on_the_selector_loop_whatever_the_system_prefers(serving, monkeypatch):
    class Preferred(asyncio.SelectorEventLoop):
        """As the proactor loop is on Windows."""

    loops, serve = [], Server._serve
    monkeypatch.setattr(asyncio.events, "new_event_loop", Preferred)
    monkeypatch.setattr(Server, "_serve", lambda self: noting(serve(self)))

    async def noting(serving):
        loops.append(type(asyncio.get_running_loop()))
        await serving

    with serving() as served:
        assert served.ask("GET", "/").status == 200
    assert loops == [asyncio.SelectorEventLoop]


def test_it_falls_back_on_fixed_ports_and_leaves_that_of_ankiconnect(served, monkeypatch):
    assert len(_server.USUAL_PORTS) > 2
    assert not {8764, 8765} & {*_server.USUAL_PORTS}
    with ExitStack() as stack:
        taken = [stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(3)]
        ports = [each.getsockname()[1] for each in taken]
        monkeypatch.setattr(_server, "USUAL_PORTS", ports)
        taken[2].close()
        servers = [
            stack.enter_context(Server(ServeSite(served.workspace), print)) for _ in range(2)
        ]
        third, other = (urlsplit(each.address).port for each in servers)
    assert (third, other in ports) == (ports[2], False)


@pytest.mark.skipif(os.name != "posix", reason="needs modes")
@pytest.mark.parametrize(
    ("arguments", "locked"),
    [("serve --no-browser --port 0", "folder/notes.jsonl"), ("live no.mp4 --no-window", "folder")],
)
def test_a_read_only_output_is_refused_before_any_work(tmp_path, arguments, locked):
    (tmp_path / "folder").mkdir()
    (notes := tmp_path / "folder" / "notes.jsonl").write_text("older")
    (tmp_path / locked).chmod(0o555)
    # Modes bind root only once it has given up the power to override them.
    plain = ["setpriv", "--bounding-set=-dac_override"] * (os.geteuid() == 0)
    command = [*plain, sys.executable, "-m", "inktrace", *arguments.split(), "-o", notes]
    environment = os.environ | {"XDG_DATA_HOME": str(tmp_path)}
    done = subprocess.run(command, capture_output=True, text=True, env=environment, timeout=120)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1)
    assert done.stderr.startswith(f"inktrace: {notes}: ")
    assert "read-only" in done.stderr or "Permission denied" in done.stderr
    assert [each.read_text() for each in notes.parent.iterdir()] == ["older"]


def test_a_label_cannot_command_the_terminal(call, serving, tmp_path, monkeypatch):
    with serving() as served:
        served.drop(*labelled("\x1b[31m十"), *labelled("山", starts_line=True))
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    monkeypatch.setattr(Workspace, "run", lambda *_: None)
    done = call("serve", "--no-browser", "--port", "0")
    assert done.stdout.splitlines()[1:] == ["\\u001b[31m十", "山"]
