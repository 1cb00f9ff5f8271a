from fractions import Fraction
from itertools import chain

import numpy as np
import pytest

from inktrace.capture._av import av

QUICK = {
    "libx264": {"preset": "ultrafast", "crf": "18"},
    "libx265": {"preset": "ultrafast", "crf": "18", "x265-params": "pools=none:log-level=none"},
    "libvpx": {"deadline": "realtime", "b": "2M"},
    "mpeg4": {"qmax": "2"},
}


@pytest.fixture(scope="session")
def encode():
    """encode(path, frames, codec, ...) writes (BGR, seconds) as other programs do, through PyAV.

    `sound` is the length of a silent track. Other keywords are set on the codec.
    """

    def encode(path, frames, codec="libx264", *, muxing=None, sound=0, **settings):
        frames, tick = iter(frames), Fraction(1, 1000)
        first = next(frames)
        height, width = first[0].shape[:2]
        usual = {"width": width, "height": height, "pix_fmt": "yuv420p", "thread_count": 1}
        with av.open(str(path), "w", container_options=muxing) as output:
            video = output.add_stream(codec, 20, QUICK.get(codec))
            for name, value in (usual | {"time_base": tick} | settings).items():
                setattr(video.codec_context, name, value)
            audio = output.add_stream("pcm_s16le", 8000, layout="mono") if sound else None
            for picture, seconds in chain([first], frames):
                frame = av.VideoFrame.from_ndarray(np.ascontiguousarray(picture), "bgr24")
                frame.pts, frame.time_base = round(seconds / tick), tick
                output.mux(video.encode(frame))
            output.mux(video.encode(None))
            if audio:
                silence = np.zeros((1, 8000 * sound), np.int16)
                frame = av.AudioFrame.from_ndarray(silence, layout="mono")
                frame.sample_rate, frame.pts = 8000, 0
                output.mux(audio.encode(frame))
        return path

    return encode


@pytest.fixture(scope="session")
def set_matrix():
    """set_matrix(path, a, b, c, d) tags an MP4 or MOV to show (x, y) at (ax + cy, bx + dy)."""

    def set_matrix(path, a, b, c, d):
        data = bytearray(path.read_bytes())
        at = data.rindex(b"tkhd") + 44
        data[at : at + 20] = b"".join((n << 16).to_bytes(4, signed=True) for n in (a, b, 0, c, d))
        path.write_bytes(data)
        return path

    return set_matrix
