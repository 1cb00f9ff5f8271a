import shutil
import subprocess

import pytest


@pytest.fixture(scope="session")
def ffmpeg():
    """ffmpeg(source, target, "options") converts a video, and returns the target."""
    if not shutil.which("ffmpeg"):
        pytest.skip("ffmpeg is not installed")

    def convert(source, target, options=""):
        command = ["ffmpeg", "-v", "error", "-i", source, "-threads", "1", *options.split(), target]
        subprocess.run(command, check=True, capture_output=True)
        return target

    return convert
