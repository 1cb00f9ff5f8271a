from ._csv import BYTE_ORDER_MARK as BYTE_ORDER_MARK, csv_lines as csv_lines
from ._dashboard import View as View
from ._debug import DebugDrawings as DebugDrawings
from ._outputs import (
    BINARY as BINARY,
    check_output as check_output,
    format_of as format_of,
    is_class_table as is_class_table,
    render as render,
    save as save,
    save_class as save_class,
    wants_snapshots as wants_snapshots,
)
from ._report import format_report as format_report
from ._report_evaluation import Case as Case, Table as Table, format_evaluation as format_evaluation
from ._window import Window as Window
from ._worksheet import Worksheet as Worksheet
