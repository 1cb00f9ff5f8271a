"""Files, cameras and streams to timed frames, and recording. No vision."""

from typing import TYPE_CHECKING

from inktrace._doors import lazy_door

if TYPE_CHECKING:
    from inktrace.capture._cameras import advice_for_none, list_cameras
    from inktrace.capture._feed import Backlog, Feed
    from inktrace.capture._recording import Recording, check_video_name, recording
    from inktrace.capture._sources import Source, open_source
    from inktrace.capture._video import MAX_FRAME_SIDE, TimedFrame, Video, keep_to_one_thread
else:
    __getattr__, __dir__ = lazy_door(__name__)

__all__ = [
    "MAX_FRAME_SIDE",
    "Backlog",
    "Feed",
    "Recording",
    "Source",
    "TimedFrame",
    "Video",
    "advice_for_none",
    "check_video_name",
    "keep_to_one_thread",
    "list_cameras",
    "open_source",
    "recording",
]
