import errno
import os
from pathlib import Path

import numpy as np
import pytest

from inktrace import InktraceError
from inktrace.capture import Recording, Video, recording
from inktrace.capture._av import av

RED = np.full((49, 65, 3), (40, 60, 200), np.uint8)


def record(path):
    with recording(path, 29.97) as video:
        for number in range(3):
            video.write(RED, number / 29.97)
    return path


def frames_of(path):
    with Video(path) as video:
        return [frame for frame, _ in video]


@pytest.mark.parametrize("name", ["a.mp4", "a.MOV", "a.mkv", "a.avi"])
def test_colours_come_back_and_the_same_frames_give_the_same_file(tmp_path, name):
    first = record(tmp_path / name).read_bytes()
    assert record(tmp_path / name).read_bytes() == first
    assert np.abs(np.array(frames_of(tmp_path / name), int) - RED[:48, :64]).max() <= 4


def test_an_mp4_is_what_every_browser_plays(tmp_path):
    with av.open(str(record(tmp_path / "a.mp4"))) as container:
        codec = container.streams.video[0].codec_context
        assert (codec.name, codec.pix_fmt) == ("h264", "yuv420p")
    data = (tmp_path / "a.mp4").read_bytes()
    assert data.index(b"moov") < data.index(b"mdat")


def test_uneven_frames_keep_their_times_and_take_the_first_size(tmp_path):
    with Recording(tmp_path / "a.mkv", 10) as video:
        for number, seconds in enumerate((7.0, 7.1, 7.11, 7.4)):
            video.write(np.full((48 + 8 * number, 64), 50 * number, np.uint8), seconds)
    assert [round(each[24, 32, 0] / 50) for each in frames_of(tmp_path / "a.mkv")] == [
        0,
        1,
        2,
        2,
        3,
    ]


def test_a_frame_of_another_shape_is_not_squashed(tmp_path):
    with Recording(tmp_path / "a.mkv", 10) as video:
        for number, shape in enumerate([(48, 64, 3), (64, 48, 3)]):
            video.write(np.full(shape, 255, np.uint8), number / 10)
    assert [(each[24, :, 0] > 128).sum() for each in frames_of(tmp_path / "a.mkv")] == [64, 36]


@pytest.mark.parametrize("name", ["a.mp4", "a.mov", "a.mkv", "a.avi"])
def test_what_is_written_in_place_can_be_read_before_its_end_and_after(tmp_path, name):
    with Recording(tmp_path / name, 10) as video:
        for number in range(35):
            video.write(RED, number / 10)
        assert len(frames_of(tmp_path / name)) >= 32
    with Video(tmp_path / name) as whole:
        assert [seconds for _, seconds in whole] == pytest.approx(np.arange(35) / 10)
    assert not whole.warnings


@pytest.mark.parametrize("refused", [["replace"], ["replace", "rename"]])
def test_a_finished_recording_outlives_a_failed_rename(tmp_path, monkeypatch, refused):
    def in_use(*_):
        raise PermissionError(errno.EACCES, "in use")

    for name in refused:
        monkeypatch.setattr(Path, name, in_use)
    (tmp_path / "a.mp4").write_text("older")
    with pytest.raises(InktraceError, match=r"a\.mp4: cannot write: in use; it is kept") as caught:
        record(tmp_path / "a.mp4")
    kept = Path(str(caught.value).partition("kept as ")[2])
    assert len(frames_of(kept)) == 3 and kept.name.startswith(".") == ("rename" in refused)
    assert (tmp_path / "a.mp4").read_text() == "older"


@pytest.mark.skipif(not os.access("/dev/full", os.W_OK), reason="needs a full device")
def test_a_full_disk_is_one_line(tmp_path):
    (tmp_path / "a.mkv").symlink_to("/dev/full")
    full = pytest.raises(InktraceError, match=r"a\.mkv: cannot write: No space")
    with full, Recording(tmp_path / "a.mkv", 10) as video:
        video.write(RED, 0)


def test_a_folder_of_any_name_takes_a_recording(tmp_path):
    folder = tmp_path / "a:b %d 習字 \udcff"
    try:
        folder.mkdir()
    except OSError:
        pytest.skip("this file system refuses the name")
    assert len(frames_of(record(folder / "a.mp4"))) == 3
