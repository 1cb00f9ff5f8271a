"""A reader that needs no pictures, a network that can be cut, and ink."""

import json
import socket
import time
from contextlib import suppress
from dataclasses import replace
from threading import Event, Thread
from urllib.parse import urlsplit

import numpy as np

from inktrace import Candidate, Character
from inktrace.ink import Snapshot
from inktrace.recognition import standard_forms

TEN = [[[0, 5], [10, 5]], [[5, 0], [5, 10]]]
TEXT = "one('#text').textContent"
NOTICES = "one('#notices').innerText"


def visit(browser, address, camera="granted"):
    browser.devtools("Browser.setPermission", permission={"name": "camera"}, setting=camera)
    browser.open(address)
    browser.wait("location.search.startsWith('?session=')")
    return browser


def labelled(*labels, **fields):
    return [{"strokes": TEN, "char": each, **fields} for each in labels]


def write_ink(path, *labels):
    path.write_text("".join(json.dumps(each) + "\n" for each in labelled(*labels)))
    return str(path)


def written(char, start, order=None, *, pace=0.5, place=0, certainty=1.0, **fields):
    """A stroke every `pace` seconds, in the square of this `place` in a row."""
    form = standard_forms(char, "ja")[0].strokes
    strokes = tuple(
        np.column_stack(
            (
                100 * form[n] + (130 * place, 0),
                start + pace * (turn + np.linspace(0, 0.6, len(form[n]))),
            )
        )
        for turn, n in enumerate(order or range(len(form)))
    )
    fields |= {"certainty": (certainty,) * len(strokes)}
    fields |= {"snapshot": Snapshot(b"photo of " + char.encode(), (0.0, 0.0, 100.0, 100.0))}
    return Character(strokes, char, (Candidate(char, 0.7), Candidate("千", 0.2)), **fields)


class Hand:
    """Each run of a camera sees the next of `pages` being written, timed from its first frame.

    Its reader is slower than a camera, and stands still between `fall_behind` and `catch_up`.
    A character that a run ends in the middle of is read as �.
    """

    def __init__(self):
        self.pages, self.runs, self._may_read = [], [], Event()
        self.fall_behind, self.catch_up = self._may_read.clear, self._may_read.set
        self.catch_up()

    def writes(self, *characters):
        self.pages.append(characters)

    def reader(self, **_):
        self.runs.append(_Reader(self.pages.pop(0) if self.pages else (), self._may_read))
        return self.runs[-1]


class _Reader:
    notes = ()
    erased = frozenset()

    def __init__(self, page, may_read):
        self.times, self._page, self._may_read = [], list(page), may_read

    def push(self, frame, seconds):
        self._may_read.wait(60)
        time.sleep(0.04)
        self.times.append(seconds)
        settled = self.unsettled()[:-1]
        del self._page[: len(settled)]
        return settled

    def unsettled(self):
        seen = []
        for each in self._page if self.times else ():
            late = [stroke + (0, 0, self.times[0]) for stroke in each.strokes]  # noqa: RUF005
            if done := tuple(stroke for stroke in late if stroke[-1, 2] <= self.times[-1]):
                char = each.char if len(done) == len(late) else "\ufffd"
                certainty = each.certainty[: len(done)]
                seen.append(replace(each, strokes=done, char=char, certainty=certainty))
        return seen

    finish = unsettled

    def ink_in_view(self):
        return []

    def hurry(self, behind):
        pass


class NoPreview:
    def push(self, picture, seconds):
        pass

    def lines(self):
        return []


class Network:
    """A relay on loopback to the server of an address, for a ``with`` block."""

    def __init__(self, address):
        self._listener, self.up, self._sockets = socket.create_server(("127.0.0.1", 0)), True, []
        port = urlsplit(address).port
        self.address = address.replace(f":{port}", f":{self._listener.getsockname()[1]}")
        Thread(target=self._accept, args=(port,), daemon=True).start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.cut()
        self._listener.close()

    def cut(self):
        self.up = False
        while self._sockets:
            with suppress(OSError), self._sockets.pop() as each:
                each.shutdown(socket.SHUT_RDWR)

    def _accept(self, port):
        with suppress(OSError):
            while near := self._listener.accept()[0]:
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
