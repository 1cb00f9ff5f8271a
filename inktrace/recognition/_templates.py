"""The standard forms of characters, mostly from KanjiVG and Make Me a Hanzi.

Strokes are in the standard order and direction, y down, in a unit square that is the character's
cell: a small kana or a full stop keeps its true size and place. `training/` makes the pack.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import pairwise
from pathlib import Path
from string import digits
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from inktrace._choices import Lang
from inktrace._errors import InktraceError
from inktrace.ink import Stroke

DATA = Path(__file__).with_name("data")
PACK = DATA / "templates.npz"
OTHER_STANDARDS = DATA / "standards.npz"
"""A pack of the forms that are right too, such as Taiwan's. Recognition does not need them."""
PACK_VERSION = 1
GRID = 512
"""The pack holds whole numbers: this many to the side of a cell."""

WIDE_SIGNS = "，。、．？！：；「」『』（）《》【】“”‘’・…〜〇¥"
"""Neither hanzi nor ASCII, but written on Chinese and Japanese pages alike."""


@dataclass(frozen=True)
class Group:
    """One of KanjiVG's components: strokes `start` to `stop`, as in a slice."""

    element: str
    """What the component is, such as 木; empty if it has no name."""
    start: int
    stop: int
    depth: int
    """1 for a part of the character, 2 for a part of a part, and so on."""


@dataclass(frozen=True, eq=False)
class Template:
    """One form of one character."""

    char: str
    strokes: tuple[Stroke, ...]
    source: Literal["ja", "zh"]
    """ja is KanjiVG and the added kana, letters, digits and signs; zh is Make Me a Hanzi."""
    variant: bool
    """Whether this is another shape or stroke order than the source's standard."""
    groups: tuple[Group, ...]
    """Components, each before its own parts. Make Me a Hanzi has none."""


@dataclass(frozen=True, eq=False)
class Pack:
    """All forms in flat arrays. Form i has strokes `first_stroke[i]` to `first_stroke[i + 1]`."""

    points: NDArray[np.float32]
    first_point: NDArray[np.int64]
    first_stroke: NDArray[np.int64]
    codes: NDArray[np.int32]
    """The code point of each form, ascending: the forms of a character lie together."""
    chinese: NDArray[np.bool_]
    variant: NDArray[np.bool_]
    groups: NDArray[np.int16]
    """Rows of index into `elements`, start, stop and depth."""
    first_group: NDArray[np.int64]
    elements: list[str]

    def template(self, form: int) -> Template:
        """Form number `form`, in arrays of its own."""
        cuts = self.first_point[self.first_stroke[form] : self.first_stroke[form + 1] + 1]
        points = self.points[cuts[0] : cuts[-1]].astype(np.float64)
        groups = self.groups[self.first_group[form] : self.first_group[form + 1]].tolist()
        return Template(
            chr(self.codes[form]),
            tuple(points[start:stop] for start, stop in pairwise((cuts - cuts[0]).tolist())),
            "zh" if self.chinese[form] else "ja",
            bool(self.variant[form]),
            tuple(Group(self.elements[name], *place) for name, *place in groups),
        )

    def forms_of(self, char: str) -> range:
        """The numbers of a character's forms; none for a string that is not in the pack."""
        return self._ranges.get(char, range(0))

    @cached_property
    def boxes(self) -> NDArray[np.float32]:
        """Shape (forms, 2, 2): the top-left and bottom-right corners of each."""
        firsts = self.first_point[self.first_stroke[:-1]]
        return np.stack([e.reduceat(self.points, firsts) for e in (np.minimum, np.maximum)], axis=1)

    @cached_property
    def _ranges(self) -> dict[str, range]:
        codes, counts = np.unique(self.codes, return_counts=True)
        first = offsets(counts).tolist()
        return dict(zip(map(chr, codes.tolist()), map(range, first, first[1:]), strict=True))

    def standard_forms_of(self, char: str, lang: Lang) -> list[int]:
        """The numbers of the forms that `standard_forms` gives."""
        forms = [form for form in self.forms_of(char) if not self.variant[form]]
        own = [form for form in forms if lang == ("zh" if self.chinese[form] else "ja")]
        return own or forms


@dataclass(frozen=True, eq=False)
class Templates:
    """Every form of the characters of one language, regional and variant forms included."""

    lang: Lang
    pack: Pack
    forms: NDArray[np.intp]
    """For each template, its number in the pack."""

    def __len__(self) -> int:
        return len(self.forms)

    def __getitem__(self, index: int) -> Template:
        return self.pack.template(self.forms[index])

    def __iter__(self) -> Iterator[Template]:
        return map(self.pack.template, self.forms)

    @cached_property
    def chars(self) -> list[str]:
        """The character of each template."""
        return list(map(chr, self.pack.codes[self.forms].tolist()))

    @cached_property
    def stroke_counts(self) -> NDArray[np.int64]:
        """The number of strokes in each template."""
        return np.diff(self.pack.first_stroke)[self.forms]


def offsets(counts: NDArray[np.integer] | list[int]) -> NDArray[np.int64]:
    """Where runs of these lengths start when laid end to end, and where the last one stops."""
    first = np.zeros(len(counts) + 1, np.int64)
    first[1:] = counts
    return first.cumsum(out=first)


@cache
def load_pack(path: Path = PACK) -> Pack:
    """A pack that ships with inktrace."""
    with np.load(path) as saved:
        if saved["version"] != PACK_VERSION:
            raise InktraceError(f"{path}: made for another version of inktrace; reinstall it")
        return Pack(
            points=np.divide(saved["steps"].cumsum(axis=0, dtype=np.int16), GRID, dtype=np.float32),
            first_point=offsets(saved["point_counts"]),
            first_stroke=offsets(saved["stroke_counts"]),
            codes=saved["codes"],
            chinese=saved["chinese"],
            variant=saved["variant"],
            groups=saved["groups"],
            first_group=offsets(saved["group_counts"]),
            elements=saved["elements"].tolist(),
        )


@cache
def load_templates(lang: Lang) -> Templates:
    """The templates of `lang`'s own characters. Only en and all have the whole of ASCII."""
    pack = load_pack()
    codes = pack.codes
    if lang == "all":
        return Templates(lang, pack, np.arange(len(codes)))
    if lang == "en":
        return Templates(lang, pack, np.flatnonzero(codes <= 0x7F))
    if lang == "ja":
        wanted = codes[~pack.chinese & (codes > 0x7F)].tolist()
    else:
        # KanjiVG fills some gaps among the traditional characters.
        others = map(chr, codes[~pack.chinese & (codes >= 0x4E00)].tolist())
        wanted = codes[pack.chinese].tolist()
        wanted += [ord(char) for char in others if char.encode("big5", "ignore")]
    wanted += map(ord, digits + WIDE_SIGNS)
    return Templates(lang, pack, np.flatnonzero(np.isin(codes, wanted)))


def standard_forms(char: str, lang: Lang = "all") -> list[Template]:
    """How `char` is taught in `lang`; with all, the Japanese form and then the Chinese one.

    A character that only the other language has gets that language's form; an unknown one, none.
    """
    pack = load_pack()
    return [pack.template(form) for form in pack.standard_forms_of(char, lang)]


def standard_box(char: str) -> NDArray[np.float64] | None:
    """The mean top-left and bottom-right corners of its `standard_forms`, if it has any."""
    pack = load_pack()
    forms = pack.standard_forms_of(char, "all")
    return pack.boxes[forms].sum(axis=0, dtype=float) / len(forms) if forms else None


def other_standards(char: str, lang: Lang = "all") -> list[Template]:
    """The further orders and shapes of `char` that are recognised in `lang`."""
    languages = {lang, *(form.source for form in standard_forms(char, lang))}
    pack = load_pack(OTHER_STANDARDS)
    forms = map(pack.template, pack.forms_of(char))
    return [form for form in forms if lang == "all" or form.source in languages]
