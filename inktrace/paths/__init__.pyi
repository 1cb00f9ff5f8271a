from ._ink_sources import find_ink as find_ink, ink_in as ink_in
from ._labelled import (
    Labelled as Labelled,
    result_files as result_files,
    sort_inputs as sort_inputs,
    sort_labels as sort_labels,
)
from ._overwriting import (
    check_replaceable as check_replaceable,
    check_simulation as check_simulation,
)
from ._pupils import Work as Work, find_work as find_work
from ._sources import distinct_stems as distinct_stems, find_videos as find_videos
