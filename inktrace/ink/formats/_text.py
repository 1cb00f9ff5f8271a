"""Bytes to text, by what the file itself says of its encoding. Nothing is guessed."""

import codecs
import re

from inktrace._errors import InktraceError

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


def decode(data: bytes) -> str:
    """The text, with plain line feeds. A character cut in two by the end of the file is dropped."""
    encoding = encoding_of(data)
    try:
        text = codecs.getincrementaldecoder(encoding)().decode(data)
    except UnicodeError as error:
        good = data[: getattr(error, "start", 0)].decode(encoding, errors="replace")
        line = good.count("\n") + 1
        raise InktraceError(
            f"line {line}: the text is not valid {encoding.upper()}; save the file as UTF-8"
        ) from None
    return text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
