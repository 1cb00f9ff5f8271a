from ._document import Annotated as Annotated, is_ungrouped as is_ungrouped
from ._geometry import (
    project as project,
    projected as projected,
    arc_lengths as arc_lengths,
    bounds as bounds,
    extent as extent,
    pen_strokes as pen_strokes,
    resample as resample,
    share_a_clock as share_a_clock,
    simplify as simplify,
    turn_upright as turn_upright,
)
from ._sheets import (
    on_sheet as on_sheet,
    to_page as to_page,
    writers_view as writers_view,
)
from ._types import (
    Candidate as Candidate,
    Character as Character,
    Kind as Kind,
    Reading as Reading,
    Snapshot as Snapshot,
    Stroke as Stroke,
    gaps_before as gaps_before,
    in_page_order as in_page_order,
    page_order as page_order,
    precedences as precedences,
    text_of as text_of,
)
from ._validate import (
    MAX_MAGNITUDE as MAX_MAGNITUDE,
    MAX_POINTS as MAX_POINTS,
    MAX_STROKES as MAX_STROKES,
    as_label as as_label,
    as_strokes as as_strokes,
    at as at,
    check_size as check_size,
    composed as composed,
)
