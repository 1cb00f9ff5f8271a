from ._address import without_secrets as without_secrets
from ._cameras import advice_for_none as advice_for_none, list_cameras as list_cameras
from ._decoder import has_one_thread as has_one_thread, keep_to_one_thread as keep_to_one_thread
from ._display import MAX_FRAME_SIDE as MAX_FRAME_SIDE
from ._feed import Backlog as Backlog, Feed as Feed
from ._frame_names import (
    holds_frames as holds_frames,
    is_pattern as is_pattern,
    is_picture as is_picture,
)
from ._frame_index import FrameIndex as FrameIndex, index_frames as index_frames
from ._frame_window import FrameWindow as FrameWindow
from ._recording import (
    Recording as Recording,
    check_video_name as check_video_name,
    recording as recording,
)
from ._sources import Source as Source, open_source as open_source
from ._video import Video as Video
from ._video_file import TimedFrame as TimedFrame
