"""Whether a video file stops before the end that it promises, judged from its packets.

FFmpeg says so only in its log. Frame counts cannot: they are missing from browsers' files, and
wrong in files that were trimmed or whose sound outlasts the picture.
"""

from inktrace.capture._av import av

_SLACK = 0.25
"""Seconds by which a whole file may claim more than it holds. Higher is more lenient."""
_TRAILER = 32
"""Bytes of framing that may follow the last packet. Higher is more lenient."""
_TS_PACKETS = (188, 192, 204)


class Ending:
    """Is shown every packet of every stream, and then tells whether more should have come."""

    def __init__(self, container: av.container.InputContainer) -> None:
        self._container = container
        self._torn = False
        self._bytes, self._seconds = 0, 0.0

    def see(self, packet: av.Packet) -> None:
        """Take note of the next packet."""
        self._torn = packet.is_corrupt
        alpha = packet.get_sidedata("matroska_block_additional").data_size
        self._bytes = max(self._bytes, (packet.pos or 0) + packet.size + alpha)
        if packet.pts is not None and packet.time_base:
            end = (packet.pts + (packet.duration or 0)) * packet.time_base
            self._seconds = max(self._seconds, float(end))

    def is_early(self, fps: float) -> bool:
        """True for an MP4, MOV, AVI, Matroska, WebM or MPEG-TS file that is cut short."""
        container = self._container
        kind, size = container.format.name.partition(",")[0], container.size
        if self._torn or not size:  # a pipe has no size
            return self._torn
        if kind == "mov":
            lasts = (each.index_entries[-1] for each in container.streams if each.index_entries)
            return any(last.pos + last.size > size for last in lasts)
        if kind == "mpegts":
            return all(size % each for each in _TS_PACKETS)
        if kind == "matroska" and container.duration:
            return container.duration / av.time_base > self._seconds + 1 / fps + _SLACK
        # Written as it came, as browsers do, it has no length and nothing after its packets.
        return kind == "matroska" and size > self._bytes + _TRAILER
