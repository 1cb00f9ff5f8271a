from ._pen import Pen as Pen, PenStroke as PenStroke, pen_of as pen_of
from ._ruler import Ruler as Ruler
from ._samples import USUAL_RATE as USUAL_RATE, check_rate as check_rate, check_times as check_times
from ._speed import speeds_at as speeds_at
from ._svc import format_svc as format_svc
from ._tables import (
    POINT_COLUMNS as POINT_COLUMNS,
    STROKE_COLUMNS as STROKE_COLUMNS,
    Row as Row,
    point_rows as point_rows,
    stroke_rows as stroke_rows,
)
