import json

import numpy as np
import pytest

from inktrace import InktraceError
from inktrace._opencv import cv2
from inktrace.capture import Video
from inktrace.paths import find_ink, find_videos


@pytest.fixture
def save(tmp_path):
    """save("f{}.png", numbers) writes frames whose brightness is ten times their place."""

    def save(name, numbers, size=(48, 64)):
        for place, number in enumerate(numbers):
            path = tmp_path / name.format(number)
            path.write_bytes(cv2.imencode(path.suffix, np.full(size, 10 * place, np.uint8))[1])

    return save


def read(path, fps=10):
    with Video(path, fps) as video:
        frames = [(round(frame.mean() / 10), round(seconds, 3)) for frame, seconds in video]
    return frames, video.warnings


@pytest.mark.parametrize(
    ("name", "source"),
    [
        ("{}.png", ""),
        ("習字 2 ({}).JPG", ""),
        ("take2_{:04}.tiff", "take2_%04d.tiff"),
        ("f{}_cam1.bmp", "f%d_cam1.bmp"),
        ("[a]{}.JPG", "*.jpg"),
        ("f{:03}.webp", "f???.webp"),
    ],
)
def test_frames_come_in_the_order_of_their_numbers(save, tmp_path, name, source):
    save(name, (9, 10, 11))
    save("{}.png", ("cover", "._1", "._2"))
    assert read(tmp_path / source) == ([(0, 0), (1, 0.1), (2, 0.2)], [])


@pytest.mark.parametrize(
    ("numbers", "times"), [((1, 2, 4, 5), [0, 0.1, 0.3, 0.4]), ((0, 5, 10), [0, 0.1, 0.2])]
)
def test_a_lost_frame_leaves_a_gap_and_a_step_does_not(save, tmp_path, numbers, times):
    save("{}.png", numbers)
    assert read(tmp_path)[0] == list(enumerate(times))


def test_a_torn_frame_and_a_guessed_rate_are_mentioned(save, tmp_path):
    save("{}.png", range(3))
    (tmp_path / "1.png").write_bytes((tmp_path / "1.png").read_bytes()[:60])
    frames, (rate, torn) = read(tmp_path, None)
    assert frames == [(0, 0), (2, 0.067)]
    assert "--fps" in rate and torn.startswith("1.png cannot be read")


@pytest.mark.parametrize(
    ("source", "fps", "cause"),
    [
        ("", 10, "holds 2 series of frames; .*a%d.png"),
        ("c*.png", 10, "fewer than two numbered frames match"),
        ("gone/%d.png", 10, "cannot read the folder"),
        ("b%d.png", 10, "b3.png is 32×32, and the frames before it are 64×48"),
        ("a%d.png", float("nan"), "fps must be from 1 to 1000"),
    ],
)
def test_what_is_no_video_is_refused(save, tmp_path, source, fps, cause):
    save("a{}.png", (1, 2))
    save("b{}.png", (1, 2))
    save("b{}.png", (3,), (32, 32))
    with pytest.raises(InktraceError, match=cause):
        read(tmp_path / source, fps)


def test_videos_and_ink_in_a_folder_come_before_its_pictures(save, tmp_path):
    save("{}.png", (1, 2))
    folder = [str(tmp_path)]
    assert find_videos(folder) == find_ink(folder, videos=True) == folder
    (tmp_path / "1.inkml").touch()
    assert find_ink(folder, videos=True) == [str(tmp_path / "1.inkml")]
    (tmp_path / "a.mp4").touch()
    assert find_videos(folder) == [str(tmp_path / "a.mp4")]


def test_the_rate_is_an_option(call, save):
    save("{}.png", (1, 2))
    assert "--fps" in json.loads(call("read", ".", "--json").stdout)["notes"][0]
    for command in ("read", "check"):
        done = call(command, "%d.png", "--fps", "12.5")
        assert done.returncode == 0 and "--fps" not in done.stderr
    assert call("read", ".", "--fps", "nan").returncode == 2
