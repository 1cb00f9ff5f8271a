"""Nothing stays in English on the Chinese and Japanese pages."""

import ast
import json
import re

from inktrace.reading import _advice
from inktrace.web import _camera
from inktrace.web._http import STATIC
from tests.chromium import ENTER
from tests.web.stand_ins import NOTICES

WORDS = json.loads(
    (STATIC / "words.js").read_text("utf-8").partition("export default")[2].strip()[:-4] + "}"
)
UNSEEN = "frame|command|request is larger|too many files|--phone|default engine"
"""Refusals that the page never earns, or that it answers by trying again."""


def sentences_in(path):
    """Each string of a Python file, with {} for what is filled in, and whether it is a refusal."""
    tree = ast.parse(path.read_text("utf-8"))
    calls = (each for each in ast.walk(tree) if isinstance(each, ast.Call))
    refusals = {each.args[0] for each in calls if getattr(each.func, "id", "") == "Refusal"}
    for node in ast.walk(tree):
        if isinstance(node, ast.JoinedStr):
            parts = (each.value if isinstance(each, ast.Constant) else "{}" for each in node.values)
            yield "".join(parts).removeprefix("{}: "), node in refusals
        elif isinstance(node, ast.Constant) and isinstance(node.value, str):
            yield node.value, node in refusals


def test_every_sentence_is_translated():
    page = (STATIC / "index.html").read_text("utf-8")
    wanted = {*re.findall(r"data-t>([^<]+)<", page), *re.findall(r'aria-label="([^"]+)"', page)}
    scripts = "".join(e.read_text("utf-8") for e in STATIC.glob("*.js") if e.name != "words.js")
    wanted |= {*re.findall(r'\b(?:t|notify|fail)\("([^"]+)"', scripts)}
    wanted |= {*re.findall(r'"([A-Z][^"\n]* [^"\n]*[.…?])"', scripts)}
    wanted |= {each + "{}" for each in re.findall(r"notify\(`([^$]+)", scripts)}
    wanted |= {value for name, value in vars(_advice).items() if name.isupper() and name[0] != "_"}
    own = (each for path in STATIC.parent.glob("*.py") for each in sentences_in(path))
    wanted |= {each for each, refuses in own if refuses and not re.search(UNSEEN, each)}
    assert {each for each in wanted | {_camera._TOO_SLOW} if type(each) is str} - {*WORDS} == set()

    python = (each.read_text("utf-8") for each in STATIC.parents[1].rglob("*.py"))
    source = page + scripts + "".join(python)
    assert [e for e in WORDS if e not in wanted and e.split("{}")[0][:14] not in source] == []
    assert all(each.count("{}") == key.count("{}") for key in WORDS for each in WORDS[key])


def test_messages_with_names_and_numbers_follow_the_language_of_the_page(page, tmp_path):
    files = {"1.mp4": b"\0" * 99, "2.mp4": b"", "3.json": b'{"strokes": 7}', "4.xml": b"<ink"}
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    page.type("#file", "\n".join(str(tmp_path / each) for each in files))
    page.click("#to-practise")
    page("one('#letters').value = String.fromCodePoint(...Array(300).keys().map(e => e + 0x4e00))")
    page.type("#letters", ENTER)
    page.wait("all('#notices .notice').length == 5")
    for language in "zh", "ja":
        page.click(f"#page-language [value={language}]")
        told = page(NOTICES)
        assert {*re.findall("[A-Za-z]{2,}", told)} == {"mp", "json", "xml"}, told
        assert all(each in told for each in (*files, "200"))
    assert "strokes" in page("one('#notices details').textContent")
