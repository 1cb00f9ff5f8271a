"""The HTML report of ``check`` on a class: pupils by characters, then each pupil's own report."""

from collections.abc import Iterator, Mapping, Sequence

from inktrace._errors import Failure
from inktrace.feedback import Cell, ClassResults, Mistake, Pupil
from inktrace.ink import Character
from inktrace.ink.formats import escape
from inktrace.views._html import count, page, sentence
from inktrace.views._report import anchors, guidance, lang_of, section, standard_figure

TITLE = "The class at a glance"
_SHOWN_MISTAKES = 6
_SIGNS = {"right": "✓", "faulty": "✗", "other": "≠", "unchecked": "?", "unwritten": "–"}
_MEANINGS = {
    "right": "no fault",
    "faulty": "a fault",
    "other": "another character",
    "unchecked": "not checked",
    "unwritten": "not written",
}
_DIALOG = (
    '<dialog aria-labelledby="shown"><form method="dialog"><h2 id="shown"></h2>'
    '<button>Close</button></form><div class="cards pairs"></div></dialog>'
)

_Anchors = Mapping[Character, str]


def format_class_report(results: ClassResults) -> str:
    """The page. A cell links to its cards, which the page's script shows on the spot."""
    pupils = results.pupils
    places: dict[Character, str] = {}
    for number, pupil in enumerate(pupils, 1):
        if not isinstance(pupil.work, Failure):
            places |= anchors(pupil.work, number)
    body = [f'<div class="{results.lang}"><div class="overview"><section>']
    body += [*_table(results, places), "</section>", *_mistakes(results, places), "</div>"]
    body += ['<section class="pupils"><h2>Each pupil</h2>', *guidance(results.feedback)]
    for number, pupil in enumerate(pupils, 1):
        if not isinstance(pupil.work, Failure):
            body.append(f'<details><summary id="p{number}">{escape(pupil.name)}</summary>')
            body += [*section(pupil.work, number, results.feedback), "</details>"]
    summary = f"{count(len(pupils), 'pupil')}, {count(len(results.letters), 'character')}"
    if failed := sum(isinstance(each.work, Failure) for each in pupils):
        summary += f"; {count(failed, 'file')} could not be read"
    body += ["</section>", _DIALOG, "</div>"]
    return page(TITLE, summary, body, extra="_class")


def _table(results: ClassResults, places: _Anchors) -> Iterator[str]:
    letters, pupils = results.letters, results.pupils
    has_extra = any(each.extra for each in pupils)
    yield "<h2>Pupils by characters</h2>"
    yield f'<div class="table"><table class="class" style="--columns:{len(letters)}"><thead>'
    yield '<tr><th scope="col">Pupil</th><th scope="col">Right</th>'
    lang = lang_of("".join(letters))
    yield from (f'<th scope="col" class="letter" {lang}>{escape(each)}</th>' for each in letters)
    yield '<th scope="col">Extra</th>' * has_extra + "</tr></thead><tbody>"
    for number, pupil in enumerate(pupils, 1):
        name = escape(pupil.name)
        if isinstance(pupil.work, Failure):
            yield f'<tr><th scope="row"><span>{name}</span></th><td class="failed" '
            yield f'colspan="{1 + len(letters) + has_extra}">{escape(pupil.work.error)}</td></tr>'
            continue
        notes = "".join(f"<small>{escape(each)}</small>" for each in pupil.troubles)
        yield f'<tr><th scope="row"><a href="#p{number}">{name}</a>{notes}</th>'
        yield f"<td>{pupil.right}</td>"
        yield from (f"<td>{_mark(pupil, *each, places)}</td>" for each in pupil.cells.items())
        yield f"<td>{_extra(pupil, places)}</td>" * has_extra + "</tr>"
    totals = "".join(f"<td>{results.right(each)}</td>" for each in letters)
    yield f'</tbody><tfoot><tr><th scope="row">Right</th><td></td>{totals}'
    yield "<td></td>" * has_extra + "</tr></tfoot></table></div>"
    yield from _keys([cell for each in pupils for cell in each.cells.values()])


def _keys(cells: Sequence[Cell]) -> Iterator[str]:
    yield '<p class="keys">'
    marks = {cell.mark for cell in cells}
    for mark, sign in _SIGNS.items():
        if mark in marks:
            yield f'<span><b class="mark {mark}">{sign}</b> {_MEANINGS[mark]}</span>'
    if any(len(cell.tries) > 1 for cell in cells):
        yield "<span><b>2/3</b> tries right</span>"
    if instead := next((e.written_instead for e in cells if e.written_instead), ""):
        yield f"<span><b>{escape(instead)}</b> written instead</span>"
    yield '<span class="hint">Click a mark to replay it, or use the arrows and Enter.</span></p>'


def _mark(pupil: Pupil, letter: str, cell: Cell, places: _Anchors) -> str:
    title = f"{pupil.name}, {letter}"
    label = escape(f"{title}: {cell.summary}")
    looks = f'class="mark {cell.mark}" title="{label}" aria-label="{label}"'
    if not cell.tries:
        return f'<span role="img" {looks}>{_SIGNS[cell.mark]}</span>'
    if len(cell.tries) > 1:
        detail = f"{cell.passed}/{len(cell.tries)}"
    else:
        detail = escape(cell.written_instead)
    text = _SIGNS[cell.mark] + f"<small>{detail}</small>" * bool(detail)
    return _link([places[each] for each in cell.tries], title, text, looks)


def _extra(pupil: Pupil, places: _Anchors) -> str:
    if not pupil.extra:
        return ""
    text = escape("".join(each.char or "?" for each in pupil.extra))
    cards = [places[each] for each in pupil.extra]
    return _link(cards, f"{pupil.name}, extra", text, 'class="extra"')


def _mistakes(results: ClassResults, places: _Anchors) -> Iterator[str]:
    yield "<section><h2>Commonest mistakes</h2>"
    if not results.mistakes:
        yield '<p class="note">No mistake was found.</p></section>'
        return
    yield '<ol class="mistakes">'
    yield from (_mistake(each, results, places) for each in results.mistakes[:_SHOWN_MISTAKES])
    yield "</ol></section>"


def _mistake(mistake: Mistake, results: ClassResults, places: _Anchors) -> str:
    verdict = results.feedback[next(iter(mistake.tries.values()))]
    faults = [each for each in verdict.faults if each.message == mistake.sentence]
    links = (
        _link([places[character]], f"{pupil.name}, {mistake.letter}", escape(pupil.name))
        for pupil, character in mistake.tries.items()
    )
    return (
        f"<li>{standard_figure(verdict, faults)}<div><h3><b>{escape(mistake.letter)}</b>"
        f"<span>{count(len(mistake.tries), 'pupil')}</span></h3>"
        f"<p>{sentence(mistake.sentence)}</p><p>{', '.join(links)}</p></div></li>"
    )


def _link(cards: list[str], title: str, markup: str, looks: str = "") -> str:
    return (
        f'<a href="#{cards[0]}" data-cards="{" ".join(cards)}" data-title="{escape(title)}" '
        f"{looks}>{markup}</a>"
    )
