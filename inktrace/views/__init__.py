"""The live window, the SVG drawing, the HTML report, and the saving of results."""

from typing import TYPE_CHECKING

from inktrace._doors import lazy_door

if TYPE_CHECKING:
    from inktrace.views._dashboard import View
    from inktrace.views._debug import DebugDrawings
    from inktrace.views._outputs import (
        check_output,
        format_of,
        is_class_table,
        render,
        save,
        save_class,
        wants_snapshots,
    )
    from inktrace.views._report_evaluation import Case, Table, format_evaluation
    from inktrace.views._window import Window
    from inktrace.views._worksheet import Worksheet
else:
    __getattr__, __dir__ = lazy_door(__name__)

__all__ = [
    "Case",
    "DebugDrawings",
    "Table",
    "View",
    "Window",
    "Worksheet",
    "check_output",
    "format_evaluation",
    "format_of",
    "is_class_table",
    "render",
    "save",
    "save_class",
    "wants_snapshots",
]
