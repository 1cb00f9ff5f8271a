"""A small XML tree that remembers line numbers, from a parser that never expands entities."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from inktrace._errors import InktraceError
from inktrace.ink._validate import check_nesting

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'

_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;", "\r": "&#13;"}
)


@dataclass(eq=False, slots=True)
class Element:
    """Names are without their prefixes: real files bind them carelessly or not at all."""

    name: str
    attributes: dict[str, str]
    line: int
    children: list["Element"] = field(default_factory=list)
    pieces: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        """The element's own text, without padding."""
        return "".join(self.pieces).strip()

    @property
    def place(self) -> str:
        """Where the element is, for messages."""
        return f"line {self.line}"

    def named(self, *names: str) -> list["Element"]:
        """The children with one of these names."""
        return [child for child in self.children if child.name in names]

    def walk(self, *names: str) -> Iterator["Element"]:
        """This element and all below it, in document order; only those named, if any are."""
        waiting = [self]
        while waiting:
            element = waiting.pop()
            if not names or element.name in names:
                yield element
            waiting.extend(reversed(element.children))


def parse_xml(text: str) -> Element:
    """The root element. A DTD is never opened, and a file that uses entities is refused."""
    body = text.lstrip()  # expat allows nothing before the declaration
    lines_skipped = text.count("\n", 0, len(text) - len(body))
    parser = expat.ParserCreate()
    parser.buffer_text = parser.specified_attributes = True
    open_elements = [Element("", {}, 0)]

    def start(name: str, attributes: dict[str, str]) -> None:
        check_nesting(len(open_elements))
        local = {key.rpartition(":")[2]: value.strip() for key, value in attributes.items()}
        element = Element(name.rpartition(":")[2], local, parser.CurrentLineNumber + lines_skipped)
        open_elements[-1].children.append(element)
        open_elements.append(element)

    def refuse_entity(name: str, *_: object) -> None:
        raise InktraceError(f"the entity {name[:40]!r} is not expanded; write out its text")

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: open_elements.pop()
    parser.CharacterDataHandler = lambda piece: open_elements[-1].pieces.append(piece)
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    try:
        parser.Parse(body, True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        if cause == expat.errors.XML_ERROR_NO_ELEMENTS and len(open_elements) > 1:
            cause = f"the file ends inside <{open_elements[-1].name[:40]}>"
        place = f"line {error.lineno + lines_skipped}, column {error.offset + 1}"
        raise InktraceError(f"{place}: broken XML: {cause}") from None
    except InktraceError as error:
        raise InktraceError(f"line {parser.CurrentLineNumber + lines_skipped}: {error}") from None
    return open_elements[0].children[0]


def escape(text: str) -> str:
    """Text that stays text in XML, SVG and HTML, in an element or an attribute."""
    text = text.encode(errors="backslashreplace").decode()  # a file's name need not be Unicode
    return _FORBIDDEN.sub("\ufffd", text).translate(_ESCAPES)
