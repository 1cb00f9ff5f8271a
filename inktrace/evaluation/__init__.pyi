from ._doubts import doubts_about as doubts_about
from ._evaluation import Evaluation as Evaluation
from ._ink import INK_RANKS as INK_RANKS, score_ink as score_ink
from ._labels import (
    Labels as Labels,
    check_fit as check_fit,
    confirmations as confirmations,
    is_as_read as is_as_read,
    label_path as label_path,
    load_labels as load_labels,
)
from ._lines import line_label as line_label, score_lines as score_lines
from ._summary import failure_record as failure_record
from ._videos import (
    VIDEO_RANKS as VIDEO_RANKS,
    Score as Score,
    by_prefix as by_prefix,
    combine as combine,
    score_video as score_video,
)
from ._metrics import Pair as Pair, count_errors as count_errors, pair_strokes as pair_strokes
