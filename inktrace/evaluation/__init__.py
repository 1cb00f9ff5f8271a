"""Accuracy measures and the video simulator."""

from typing import TYPE_CHECKING

from inktrace._doors import lazy_door

if TYPE_CHECKING:
    from inktrace.evaluation._evaluation import OWN_LABELS, Evaluation
    from inktrace.evaluation._ink import INK_RANKS, score_ink
    from inktrace.evaluation._labels import Labels, is_as_read, label_path, load_labels
    from inktrace.evaluation._lines import line_label, score_lines
    from inktrace.evaluation._videos import VIDEO_RANKS, Score, by_prefix, combine, score_video
else:
    __getattr__, __dir__ = lazy_door(__name__)

__all__ = [
    "INK_RANKS",
    "OWN_LABELS",
    "VIDEO_RANKS",
    "Evaluation",
    "Labels",
    "Score",
    "by_prefix",
    "combine",
    "is_as_read",
    "label_path",
    "line_label",
    "load_labels",
    "score_ink",
    "score_lines",
    "score_video",
]
