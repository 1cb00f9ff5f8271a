"""Files, cameras and streams to timed frames, and recording. No vision."""

from typing import TYPE_CHECKING

from inktrace._doors import lazy_door

if TYPE_CHECKING:
    from inktrace.capture._cameras import advice_for_none, list_cameras
    from inktrace.capture._decoder import has_one_thread, keep_to_one_thread
    from inktrace.capture._display import MAX_FRAME_SIDE
    from inktrace.capture._feed import Backlog, Feed
    from inktrace.capture._frame_names import holds_frames, is_pattern, is_picture
    from inktrace.capture._recording import Recording, check_video_name, recording
    from inktrace.capture._sources import Source, open_source
    from inktrace.capture._video import Video
    from inktrace.capture._video_file import TimedFrame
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
    "has_one_thread",
    "holds_frames",
    "is_pattern",
    "is_picture",
    "keep_to_one_thread",
    "list_cameras",
    "open_source",
    "recording",
]
