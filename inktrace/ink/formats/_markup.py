"""What the writers of XML, SVG and HTML share."""

import re

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'

_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;", "\r": "&#13;"}
)


def escape(text: str) -> str:
    """Text that stays text, in an element or an attribute."""
    text = text.encode(errors="backslashreplace").decode()  # a file's name need not be Unicode
    return _FORBIDDEN.sub("\ufffd", text).translate(_ESCAPES)
