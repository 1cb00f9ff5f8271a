"""Tables as plain text: never cut to the terminal's width, and the same in a file or a pipe."""

from typing import TYPE_CHECKING

from inktrace.cli._console import visible

if TYPE_CHECKING:
    from inktrace.views import Table


def format_table(table: "Table") -> str:
    """The title, then the first column flush left and the others flush right."""
    from rich.cells import cell_len

    rows = [[*map(visible, row)] for row in (table.header, *table.rows)]
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    lines = [visible(table.title)]
    for row in rows:
        gaps = [" " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)]
        figures = (gap + cell for gap, cell in zip(gaps[1:], row[1:], strict=True))
        lines.append("  ".join((row[0] + gaps[0], *figures)))
    return "\n".join(lines)


def print_table(table: "Table") -> None:
    """Print a table on standard output."""
    print(format_table(table), flush=True)
