"""Fonts whose letters are all blank, so that hidden text in any script needs no font file."""

from pydyf import PDF, Array, Dictionary, Stream

WIDTH = 0.5
"""Of every letter, in ems."""
_PER_FONT = 100  # the most that one section of a character map may list
_BOX = 0, -200, round(1000 * WIDTH), 800
_MAP = """/CIDInit /ProcSet findresource begin 12 dict begin begincmap
/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def
/CMapName /Adobe-Identity-UCS def /CMapType 2 def
1 begincodespacerange <00> <ff> endcodespacerange
{} beginbfchar
{}
endbfchar endcmap CMapName currentdict /CMap defineresource pop end end"""


class BlankFonts:
    """Type 3 fonts, which give each letter a code as it is first used."""

    def __init__(self) -> None:
        self._numbers: dict[str, int] = {}

    def code(self, letter: str) -> tuple[str, int]:
        """The name of its font, and its code in that."""
        font, code = divmod(self._numbers.setdefault(letter, len(self._numbers)), _PER_FONT)
        return f"B{font}", code + 1

    def add_to(self, pdf: PDF) -> dict[str, bytes]:
        """Returns a reference to each font, by its name."""
        letters, fonts = list(self._numbers), {}
        for start in range(0, len(letters), _PER_FONT):
            own = letters[start : start + _PER_FONT]
            pairs = (
                f"<{code:02x}> <{each.encode('utf-16-be', 'replace').hex()}>"
                for code, each in enumerate(own, 1)
            )
            meanings = Stream([_MAP.format(len(own), "\n".join(pairs))], compress=True)
            blank = Stream([f"{_BOX[2]} 0 {' '.join(map(str, _BOX))} d1"])
            for each in meanings, blank:
                pdf.add_object(each)
            font = {
                "Type": "/Font",
                "Subtype": "/Type3",
                "FontBBox": Array(_BOX),
                "FontMatrix": Array([0.001, 0, 0, 0.001, 0, 0]),
                "CharProcs": Dictionary({"blank": blank.reference}),
                "Encoding": Dictionary({"Differences": Array([1, *["/blank"] * len(own)])}),
                "FirstChar": 1,
                "LastChar": len(own),
                "Widths": Array([_BOX[2]] * len(own)),
                "ToUnicode": meanings.reference,
            }
            pdf.add_object(added := Dictionary(font))
            fonts[self.code(own[0])[0]] = added.reference
        return fonts
