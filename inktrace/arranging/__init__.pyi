from ._arrangement import (
    Placement as Placement,
    arrange as arrange,
    as_deleted as as_deleted,
)
from ._page_transcriber import PageTranscriber as PageTranscriber
