import os
import subprocess
import sys

import pytest
from hypothesis import settings

# The tests run side by side, so each keeps to one core.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("OPENCV_FOR_THREADS_NUM", "1")

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def run():
    """Run the real command, as a user would: run("read", path, env={...}, cwd=...)."""

    def run(*arguments, env=None, **options):
        return subprocess.run(
            [sys.executable, "-m", "inktrace", *map(str, arguments)],
            capture_output=True,
            encoding="utf-8",
            env=os.environ | (env or {}),
            timeout=240,
            **options,
        )

    return run
