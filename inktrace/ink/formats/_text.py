"""Bytes to text. Nothing is guessed: a file is in one of Unicode's encodings, or is refused."""

import codecs
import json

from inktrace._errors import InktraceError

SAVE_AS_UTF8 = "save it as UTF-8 (in Notepad: File, Save As, Encoding)"


def decode(data: bytes, errors: str = "strict") -> str:
    """The text, with plain line feeds. A character cut in two by the end of the file is dropped."""
    encoding = json.detect_encoding(data)
    try:
        text = codecs.getincrementaldecoder(encoding)(errors).decode(data)
    except UnicodeDecodeError as error:
        line = decode(data[: error.start], "replace").count("\n") + 1
        name = encoding.upper().removesuffix("-SIG")
        raise InktraceError(
            f"line {line}: the text is not {name}, but in a code page or damaged; {SAVE_AS_UTF8}"
        ) from None
    return text.replace("\r\n", "\n").replace("\r", "\n")
