from ._batch import Batch as Batch, Listener as Listener
from ._checker import Checker as Checker
from ._head_start import head_start as head_start
from ._ink_reader import InkReader as InkReader, load_characters as load_characters
from ._ink_sources import find_ink as find_ink, ink_in as ink_in
from ._job import Job as Job, Options as Options, Outcome as Outcome
from ._labelled import (
    Labelled as Labelled,
    result_files as result_files,
    sort_inputs as sort_inputs,
    sort_labels as sort_labels,
)
from ._learning import learn_from as learn_from
from ._overwriting import (
    check_replaceable as check_replaceable,
    check_simulation as check_simulation,
)
from ._pupils import find_work as find_work
from ._sources import distinct_stems as distinct_stems, find_videos as find_videos
