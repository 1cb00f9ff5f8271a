"""Whole inputs: found, read many at once here or on a Dask cluster, checked and learnt from."""

from typing import TYPE_CHECKING

from inktrace._doors import lazy_door

if TYPE_CHECKING:
    from inktrace.batch._batch import Batch, Listener
    from inktrace.batch._checker import Checker
    from inktrace.batch._head_start import head_start
    from inktrace.batch._ink_reader import InkReader, load_characters
    from inktrace.batch._ink_sources import find_ink
    from inktrace.batch._job import Job, Options, Outcome
    from inktrace.batch._labelled import sort_inputs
    from inktrace.batch._learning import learn_from
    from inktrace.batch._overwriting import check_replaceable, check_simulation
    from inktrace.batch._pupils import find_work
    from inktrace.batch._sources import debug_folders, find_videos
else:
    __getattr__, __dir__ = lazy_door(__name__)

__all__ = [
    "Batch",
    "Checker",
    "InkReader",
    "Job",
    "Listener",
    "Options",
    "Outcome",
    "check_replaceable",
    "check_simulation",
    "debug_folders",
    "find_ink",
    "find_videos",
    "find_work",
    "head_start",
    "learn_from",
    "load_characters",
    "sort_inputs",
]
