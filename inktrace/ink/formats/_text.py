"""Bytes to text, by what the file itself says of its encoding. A guess is always told."""

import codecs
import re
from collections.abc import Callable

from inktrace._errors import InktraceError
from inktrace.ink.formats._code_pages import NAMES, guess, is_gbk_in_disguise

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# Every format starts with ASCII, so without a mark the zero bytes still give the width away.
_ZEROS: dict[tuple[bool, ...], str] = {
    (False, True, True, True): "utf-32-le",
    (True, True, True, False): "utf-32-be",
    (False, True, False, True): "utf-16-le",
    (True, False, True, False): "utf-16-be",
}
_DECLARATION = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]{1,40})["']""")
_ALIASES = {"windows-31j": "cp932", "x-sjis": "cp932", "x-gbk": "gbk", "x-euc-jp": "euc_jp"}
# Programs declare the standard and write their vendor's superset of it, as browsers know.
_SUPERSETS = {"gb2312": "gb18030", "gbk": "gb18030", "shift_jis": "cp932", "big5": "cp950"}
_FENCE = re.compile(r"^```.*", re.MULTILINE)
_BELOW_CJK = re.compile("[\x80-\u2fff]")


def encoding_of(data: bytes) -> str:
    """The codec named by a byte-order mark, by zero bytes or by an XML declaration, else UTF-8."""
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    if wide := _ZEROS.get(tuple(byte == 0 for byte in data[:4])):
        return wide
    declared = _DECLARATION.match(data)
    if not declared:
        return "utf-8"
    label = declared[1].decode().lower()
    try:
        name = codecs.lookup(_ALIASES.get(label, label)).name
        readable = b"<?xml ".decode(name, errors="replace") == "<?xml "
    except (LookupError, UnicodeError):
        raise InktraceError(f"line 1: unknown encoding {label!r}; save it as UTF-8") from None
    # .NET declares UTF-16 for text that it then saves as UTF-8.
    return _SUPERSETS.get(name, name) if readable else "utf-8"


def decode(data: bytes, warn: Callable[[str], object], lang: str | None = None) -> str:
    """The text, with plain line feeds and without a code fence. `lang` helps to tell a code page.

    A character cut in two by the end of the file is dropped.
    """
    text = _decoded(data, warn, lang).removeprefix("\ufeff")
    # DOS ends a file with Ctrl-Z, and a buffer of fixed size with zeros.
    text = text.rstrip("\0\x1a").replace("\r\n", "\n").replace("\r", "\n")
    return _FENCE.sub("", text) if "```" in text else text


def _decoded(data: bytes, warn: Callable[[str], object], lang: str | None) -> str:
    encoding = encoding_of(data)
    marked = encoding.startswith(("utf-16", "utf-32")) or data.startswith(codecs.BOM_UTF8)
    if not marked and encoding != "utf-8":
        # An editor that saves a file again as UTF-8 leaves its declaration as it was.
        as_utf8 = data.decode(errors="replace")
        if not (data.isascii() or "\ufffd" in as_utf8 or _BELOW_CJK.search(as_utf8)):
            return as_utf8
    try:
        text = codecs.getincrementaldecoder(encoding)().decode(data)
        if marked or encoding != "utf-8" or not is_gbk_in_disguise(text, lang):
            return text
        codec: str | None = "gb18030"
    except UnicodeError as error:
        codec = None if marked or encoding != "utf-8" else guess(data, lang)
        failed_at = getattr(error, "start", 0)
    if codec is None:
        line = data[:failed_at].decode(encoding, errors="replace").count("\n") + 1
        raise InktraceError(
            f"line {line}: the text is not valid {encoding.upper()}; save the file as UTF-8"
        )
    text = data.decode(codec, errors="replace")
    example = "".join(each for each in text[:100_000] if not each.isascii())[:8]
    warn(
        f"read as {NAMES[codec]}; if {example!r} is wrong, save it as UTF-8 with a byte-order mark"
    )
    return text
