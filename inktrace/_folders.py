"""Where each system keeps a user's files."""

import os
import sys
from pathlib import Path


def data_folder() -> Path:
    """For what must last. It need not exist yet."""
    return _own("XDG_DATA_HOME", "APPDATA", "~/Library/Application Support", "~/.local/share")


def cache_folder() -> Path:
    """For what can be made again. It need not exist yet."""
    return _own("XDG_CACHE_HOME", "LOCALAPPDATA", "~/Library/Caches", "~/.cache")


def _own(variable: str, on_windows: str, on_mac: str, elsewhere: str) -> Path:
    usual = on_mac if sys.platform == "darwin" else elsewhere
    folder = os.environ.get(variable) or os.environ.get(on_windows) or usual
    return Path(os.path.expanduser(folder), "inktrace")  # noqa: PTH111  (Path's needs a home)
