from ._json import (
    FORMAT as FORMAT,
    as_flag as as_flag,
    character_to_json as character_to_json,
    reading_from_json as reading_from_json,
    reading_to_json as reading_to_json,
)
from ._json_files import format_json_lines as format_json_lines, json_line as json_line
from ._loading import (
    STANDARD_INPUT as STANDARD_INPUT,
    is_ink as is_ink,
    is_ink_in_a_folder as is_ink_in_a_folder,
    load_document as load_document,
    load_ink as load_ink,
    load_label_record as load_label_record,
)
from ._markup import DECLARATION as DECLARATION, escape as escape
from ._report import report_data as report_data
from ._writers import format_ink as format_ink, in_a_row as in_a_row, losses as losses
