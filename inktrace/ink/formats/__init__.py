"""Reading and writing ink files."""

from typing import TYPE_CHECKING

from inktrace._doors import lazy_door

if TYPE_CHECKING:
    from inktrace.ink.formats._json import (
        FORMAT,
        as_flag,
        character_to_json,
        reading_from_json,
        reading_to_json,
    )
    from inktrace.ink.formats._json_files import format_json_lines, json_line
    from inktrace.ink.formats._loading import (
        STANDARD_INPUT,
        is_ink,
        is_ink_in_a_folder,
        load_document,
        load_ink,
        load_label_record,
    )
    from inktrace.ink.formats._markup import DECLARATION, escape
    from inktrace.ink.formats._report import report_data
    from inktrace.ink.formats._writers import format_ink, in_a_row, losses
else:
    __getattr__, __dir__ = lazy_door(__name__)

__all__ = [
    "DECLARATION",
    "FORMAT",
    "STANDARD_INPUT",
    "as_flag",
    "character_to_json",
    "escape",
    "format_ink",
    "format_json_lines",
    "in_a_row",
    "is_ink",
    "is_ink_in_a_folder",
    "json_line",
    "load_document",
    "load_ink",
    "load_label_record",
    "losses",
    "reading_from_json",
    "reading_to_json",
    "report_data",
]
