"""XML through lxml, which follows a declared encoding. No entity is expanded, and no DTD opened."""

import json
import re
from collections.abc import Iterator

from lxml import etree

from inktrace._errors import InktraceError
from inktrace.ink._validate import MAX_NESTING, at, check_nesting
from inktrace.ink.formats._text import SAVE_AS_UTF8, decode

# .NET declares UTF-16 for text that it then saves as UTF-8.
_FALSELY_WIDE = re.compile(rb"<\?xml[^>]*utf-16", re.IGNORECASE)


class Element(etree.ElementBase):
    """Names are without their prefixes: real files bind them carelessly or not at all."""

    def __bool__(self) -> bool:
        return True  # even without children

    @property
    def name(self) -> str:
        """Of the element."""
        return _local(self.tag)

    @property
    def attributes(self) -> dict[str, str]:
        """Without padding."""
        return {_local(name): value.strip() for name, value in self.items()}

    @property
    def content(self) -> str:
        """The element's own text, without padding."""
        return "".join(filter(None, (self.text, *(child.tail for child in self)))).strip()

    @property
    def place(self) -> str:
        """Where the element is, for messages."""
        return f"line {self.sourceline}"

    def named(self, *names: str) -> list["Element"]:
        """The children with one of these names."""
        return [child for child in self if child.name in names]

    def walk(self, *names: str) -> Iterator["Element"]:
        """This element and all below it, in document order; only those named, if any are."""
        return (each for each in self.iter() if not names or each.name in names)


def parse_xml(data: bytes) -> Element:
    """The root element."""
    # A byte-order mark outranks the declaration, which an editor leaves as it was.
    is_unicode = json.detect_encoding(data) != "utf-8" or _FALSELY_WIDE.match(data)
    data = decode(data).encode() if is_unicode else data
    # It carries on past an error only so that those of prefixes and ids can be let pass below.
    parser = etree.XMLParser(
        encoding="utf-8" if is_unicode else None,
        recover=True,
        resolve_entities=False,
        remove_comments=True,
        remove_pis=True,
        huge_tree=True,
    )
    parser.set_element_class_lookup(etree.ElementDefaultClassLookup(element=Element))
    data = data.lstrip() if data.lstrip().startswith(b"<?xml") else data
    try:
        root = etree.fromstring(data, parser)
    except etree.XMLSyntaxError:
        root = None
    for error in parser.error_log:
        if error.level_name == "FATAL" or "ENTITY" in error.type_name:
            raise InktraceError(_explain(error))
    if root is None:
        raise InktraceError("broken XML: it holds no element")
    declared = root.getroottree().docinfo.internalDTD
    for entity in () if declared is None else declared.iterentities():
        raise InktraceError(f"the entity {entity.name[:40]!r} is not expanded; write out its text")
    for element in root.xpath(f"({'/*' * (MAX_NESTING + 1)})[1]"):
        with at(element.place):
            check_nesting(MAX_NESTING + 1)
    return root


def _local(name: str) -> str:
    return name.rpartition("}")[2].rpartition(":")[2]


def _explain(error: "etree._LogEntry") -> str:
    cause = re.sub(r"\s+", " ", error.message).strip()[:120]
    if "ENCODING" in error.type_name or "ncod" in cause or "UTF-8" in cause:
        return f"line {error.line}: the text is not in an encoding that it declares; {SAVE_AS_UTF8}"
    if "depth" in cause:
        return f"line {error.line}: nested too deeply; the limit is {MAX_NESTING} levels"
    return f"line {error.line}, column {error.column}: broken XML: {cause}"
