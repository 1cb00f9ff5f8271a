"""The HTML report of ``evaluate``: tables, then the worst cases beside their labels."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from inktrace.ink import Character, bounds
from inktrace.ink.formats import escape
from inktrace.views import _svg_parts as parts
from inktrace.views._html import candidates, figure, page
from inktrace.views._layout import Frame

_LINE_LENGTH, _LINE_MARGIN = 1000, 10


@dataclass(frozen=True)
class Table:
    """Cells are text. The first column names the row."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class Case:
    """One character, or one line, that went wrong."""

    name: str
    label: str | None
    """What was written; None for ink that is no text."""
    found: Character | None
    """As traced and read; None if it was missed."""
    true: Character | None
    """As labelled; None if the labels hold no strokes, or if only recognition was measured."""
    remark: str
    wrong: Sequence[int] | None = None
    """Strokes of `found`, from 0, to draw in red."""
    is_line: bool = False


def format_evaluation(
    tables: Sequence[Table], cases: Sequence[Case], *, subtitle: str = "", notes: Sequence[str] = ()
) -> str:
    """The page. `cases` come worst first, and `notes` before the figures that they qualify."""
    body = [f'<p class="note">{escape(each)}</p>' for each in notes]
    body += [line for table in tables for line in _table(table)]
    if cases:
        paired = " pairs" * any(case.found and case.true for case in cases)
        body += [f'<section><h2>Worst cases</h2><div class="cards{paired}">', *map(_card, cases)]
        body.append("</div></section>")
    return page("Accuracy", subtitle, body)


def _table(table: Table) -> Iterator[str]:
    yield f"<section><h2>{escape(table.title)}</h2>"
    yield '<div class="table" tabindex="0"><table><thead><tr>'
    yield "".join(f'<th scope="col">{escape(cell)}</th>' for cell in table.header)
    yield "</tr></thead><tbody>"
    for name, *cells in table.rows:
        row = "".join(f"<td>{escape(cell)}</td>" for cell in cells)
        yield f'<tr><th scope="row">{escape(name)}</th>{row}</tr>'
    yield "</tbody></table></div></section>"


def _card(case: Case) -> str:
    style = ' style="grid-column: 1 / -1"' * case.is_line
    figures = _line(case.found) if case.is_line and case.found else _figures(case)
    return (
        f"<article{style}><h3><b>{escape(case.label or '✎')}</b><span>{escape(case.name)}</span>"
        f'</h3>{figures}<p class="remark">{escape(case.remark)}</p>'
        f"{candidates(case.found) if case.found else ''}</article>"
    )


def _line(ink: Character) -> str:
    """The ink at its own proportions, and still: numbers on so many strokes would hide it."""
    strokes = ink.upright()
    low, high = bounds(strokes)
    scale = _LINE_LENGTH / (max(high - low) or 1.0)
    width, height = (high - low) * scale + 2 * _LINE_MARGIN
    placed = ((each[:, :2] - low) * scale + _LINE_MARGIN for each in strokes)
    path = "".join("M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in each) + "h0" for each in placed)
    return (
        f'<svg viewBox="0 0 {width:.0f} {height:.0f}" role="img" aria-label="The line as written" '
        f'style="width: 100%; max-height: 9rem"><path d="{path}" fill="none" stroke="currentColor" '
        'stroke-width="2" stroke-linecap="round" vector-effect="non-scaling-stroke"/></svg>'
    )


def _figures(case: Case) -> str:
    model = case.true or case.found
    if model is None:
        return ""
    # One frame and the label's turn for both, so that they can be laid over each other by eye.
    found = case.found and replace(
        case.found, rotation=model.rotation, mirror=model.mirror, rectification=()
    )
    frame = Frame.around(model.upright() + (found.upright() if found else []))
    photo = parts.photograph(found, frame) if found else ""
    figures = ""
    if found:
        colours = parts.colours(len(found.strokes), case.wrong)
        figures += figure(found.upright(), frame, "Traced" if case.true else "Ink", colours, photo)
    if case.true:
        colours = parts.colours(len(model.strokes), None if case.wrong is None else ())
        figures += figure(model.upright(), frame, "Label", colours, photo)
    return f'<div class="figures">{figures}</div>'
