from importlib import import_module
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    """Where an interrupted batch keeps its readings."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    return tmp_path / "cache" / "inktrace" / "batches"


@pytest.fixture
def jobs(tmp_path, monkeypatch):
    """jobs(a="crash", b="十") makes a stand-in job for each name."""
    monkeypatch.syspath_prepend(Path(__file__).parent)

    def make(**scripts):
        for name, script in scripts.items():
            (tmp_path / f"{name}.mp4").write_text(script, encoding="utf-8")
        stand_in = import_module("stand_in").StandIn
        return [stand_in(str(tmp_path / f"{name}.mp4")) for name in scripts]

    return make
