import sys
from pathlib import Path

import pytest

from inktrace._folders import cache_folder, data_folder


@pytest.mark.skipif(sys.platform != "linux", reason="these are the folders of Linux")
def test_a_saved_profile_is_looked_for_where_every_release_put_it(monkeypatch, tmp_path):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.delenv("XDG_DATA_HOME", raising=False)
    monkeypatch.setenv("XDG_CACHE_HOME", "/elsewhere")
    assert data_folder() == tmp_path / ".local/share/inktrace"
    assert cache_folder() == Path("/elsewhere/inktrace")
