"""Windows is a stand-in, which calls the handler on a thread as the real one does."""

import ctypes
import sys
from threading import Thread
from types import SimpleNamespace

from inktrace.live import stop_requests


def test_a_closing_console_is_held_until_the_files_are_saved(monkeypatch):
    handlers = []

    def install(handler, add):
        (handlers.append if add else handlers.remove)(handler)

    windll = SimpleNamespace(kernel32=SimpleNamespace(SetConsoleCtrlHandler=install))
    monkeypatch.setattr(ctypes, "windll", windll, raising=False)
    monkeypatch.setattr(ctypes, "WINFUNCTYPE", ctypes.CFUNCTYPE, raising=False)
    monkeypatch.setattr(sys, "platform", "win32")
    with stop_requests() as requested:
        assert not handlers[0](0) and not requested()  # Ctrl-C is left to Python
        closing = Thread(target=handlers[0], args=[2], daemon=True)
        closing.start()
        while closing.is_alive() and not requested():
            closing.join(0.01)
        assert closing.is_alive()
    closing.join()
    assert handlers == []
