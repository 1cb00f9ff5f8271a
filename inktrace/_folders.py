"""Where a user's files are kept. The folders need not exist yet."""

from pathlib import Path

from platformdirs import user_cache_path, user_data_path


def data_folder() -> Path:
    """For what must last."""
    return user_data_path("inktrace", appauthor=False, roaming=True)


def cache_folder() -> Path:
    """For what can be made again."""
    return user_cache_path("inktrace", appauthor=False, opinion=False)
