"""Pages of notes, written in imitated handwriting and then edited as people do.

Lengths are in characters, and a page is a list of strokes in writing order.
"""

from dataclasses import dataclass, field

import numpy as np

from inktrace.ink import bounds, resample, turn_upright
from inktrace.recognition import standard_forms
from inktrace.recognition._distort import distort

SENTENCES = {
    "zh": [
        *("今天 下午 我们 去 图书馆", "请 把 报告 发给 老师", "周末 朋友 来 家里 吃饭"),
        *("这个 问题 已经 解决 了", "记得 买 牛奶 和 面包", "会议 改到 星期五 上午"),
        *("妈妈 喜欢 喝 热茶", "火车 晚上 到达 北京", "新的 计划 需要 时间"),
    ],
    "ja": [
        *("来週 の 会議 は 中止", "友達 と 映画 を 見る", "電車 で 学校 に 行く"),
        *("新しい 辞書 を 買う", "夕方 から 雨 が 降る", "先生 に 質問 を する"),
        *("部屋 の 掃除 を 手伝う", "資料 は 机 の 上 です", "週末 は 家族 と 旅行"),
    ],
}
MISTAKES = {
    "zh": ["昨天", "学生", "那", "可能", "错", "公司"],
    "ja": ["昨日", "仕事", "朝", "料理", "駅"],
}
TITLES = {"zh": ["笔记", "重要事情", "安排"], "ja": ["予定", "連絡事項", "日記"]}
EDITS = (
    *("strike", "double strike", "cross", "scribble", "struck later", "replaced"),
    *("caret", "above", "in front", "rewritten", "title"),
    *("sketch", "table", "shading", "arrow", "underline", "ring", "dot"),
)
SIZE = 30
"""Of a character, in the points of a finished page."""
_TURNED = "「」『』（）ー"


@dataclass
class Pen:
    """Writes and draws with an unsteady hand. In `columns`, x and y are along and across them."""

    rng: np.random.Generator = field(default_factory=lambda: np.random.default_rng(0))
    columns: bool = False
    pitch: float = 1.2

    def place(self, points):
        return turn_upright(np.asarray(points, float), 90 * self.columns)

    def write(self, text, x, y, size=1.0):
        """The strokes of a text whose first character has its middle there."""
        strokes = []
        for char in text:
            advance = self.pitch * size * (0.55 if char.isascii() and not self.columns else 1)
            if not char.isspace():
                form = standard_forms(char)[0].strokes
                own = [(each - 0.5) * 1.2 * size for each in distort(form, self.rng)]
                if self.columns and char in _TURNED:
                    own = [turn_upright(each, 90) for each in own]
                if self.columns and char in "、。":
                    own = [each - np.mean(bounds(own), axis=0) - (-0.3, 0.3) for each in own]
                middle = self.place([(x, y)]) + self.rng.normal(0, 0.02, 2)
                strokes += [each + middle for each in own]
            x += advance
        return strokes

    def line(self, *corners):
        """Through the corners, with a slow tremor."""
        corners = np.array(corners, float) + self.rng.normal(0, 0.02, (len(corners), 2))
        points = np.vstack(
            [np.linspace(*corners[at : at + 2], 12) for at in range(len(corners) - 1)]
        )
        drift = resample(self.rng.normal(0, 0.012, (5, 2)), len(points))
        return self.place(points + drift)

    def ring(self, x, y, width, height):
        turns = np.linspace(0, 6.5, 50) + self.rng.uniform(0, 6)
        return self.place(np.column_stack((x + width * np.cos(turns), y + height * np.sin(turns))))

    def strike(self, kind, left, right, y):
        """The mark that deletes the characters whose middles run from `left` to `right`."""
        left, right = left - self.rng.uniform(0.52, 0.65), right + self.rng.uniform(0.52, 0.65)
        tilt = self.rng.normal(0, 0.05)
        if kind == "double strike":
            return [
                self.line((left, y + at - tilt), (right, y + at + tilt)) for at in (-0.12, 0.12)
            ]
        if kind == "cross":
            return [self.line((left, y + at), (right, y - at)) for at in (-0.5, 0.5)]
        if kind != "scribble":
            return [self.line((left, y - tilt), (right, y + tilt))]
        steps = np.linspace(left + 0.1, right - 0.1, int((right - left) * self.rng.uniform(6, 9)))
        match self.rng.integers(3):
            case 0:
                return [self.line(*((x, y + 0.45 * (-1) ** n) for n, x in enumerate(steps)))]
            case 1:
                rows = enumerate(np.linspace(y - 0.35, y + 0.35, 7))
                return [self.line(*(((left, right)[n % 2], at) for n, at in rows))]
        turns = np.linspace(0, np.pi * len(steps), 12 * len(steps))
        across = np.linspace(left + 0.25, right - 0.25, len(turns)) + 0.22 * np.cos(turns)
        return [self.place(np.column_stack((across, y + 0.42 * np.sin(turns))))]

    def caret(self, x, y):
        """Under the line at `y`, in one stroke or two; or over it, and pointing down."""
        side = self.rng.choice((1, 1, -1))
        tip, depth = (x, y + side * 0.45), side * (0.45 if side > 0 else 0.25)
        ends = [(x + way * 0.22, tip[1] + depth) for way in (-1, 1)]
        if self.rng.random() < 0.3:
            return [self.line(tip, each) for each in ends]
        return [self.line(ends[0], tip, ends[1])]

    def box(self, left, top, right, bottom):
        return self.line((left, top), (right, top), (right, bottom), (left, bottom), (left, top))

    def house(self, x, y):
        """With a door, a window and the sun, in a square of 4 from this corner."""
        roof = self.line((x, y + 1.5), (x + 1.5, y), (x + 3, y + 1.5))
        door = self.line((x + 0.5, y + 4), (x + 0.5, y + 2.8), (x + 1.3, y + 2.8), (x + 1.3, y + 4))
        window = self.box(x + 1.8, y + 2, x + 2.6, y + 2.8)
        return [
            self.box(x, y + 1.5, x + 3, y + 4),
            roof,
            door,
            window,
            self.ring(x + 4.4, y + 0.5, 0.5, 0.5),
        ]

    def table(self, x, y, rows, columns, width=3.4, height=1.7):
        right, bottom = x + columns * width, y + rows * height
        level = [self.line((x, at), (right, at)) for at in np.linspace(y, bottom, rows + 1)]
        return level + [
            self.line((at, y), (at, bottom)) for at in np.linspace(x, right, columns + 1)
        ]

    def shading(self, x, y):
        step, count = self.rng.uniform(0.08, 0.2), self.rng.integers(10, 30)
        return [self.line((x + n * step + 0.6, y), (x + n * step, y + 1.3)) for n in range(count)]

    def arrow(self, left, right, y):
        barbs = [(right - 0.3, y + way * 0.22) for way in (-1, 1)]
        head = [self.line(barbs[0], (right, y), barbs[1])]
        if self.rng.random() < 0.4:
            head = [self.line((right, y), each) for each in barbs]
        return [self.line((left, y), (right, y)), *head]

    def dot(self, x, y):
        return [self.place([(x, y), (x + 0.02, y + 0.01)])]


@dataclass
class Notes:
    """A page, with what it should be read as."""

    strokes: list
    text: str
    edits: list


def half_page(seed, lines=4, edits=EDITS):
    """Some lines or columns, each with one of the edits."""
    rng = np.random.default_rng(seed)
    lang = str(rng.choice(("zh", "ja")))
    pen = Pen(rng, columns=lang == "ja" and rng.random() < 0.4, pitch=rng.uniform(1.1, 1.3))
    spacing, y = rng.uniform(2.3, 2.7), 0.0
    now, later, text = [], [], []
    chosen = [str(each) for each in rng.choice(edits, lines, replace=lines > len(edits))]
    for edit in chosen:
        words = str(rng.choice(SENTENCES[lang])).split()
        first, last, read, depth = _edited_line(pen, edit, words, y, lang)
        now, later, text, y = now + first, later + last, text + read, y + spacing + depth
    if "title" in chosen:
        text.insert(0, title := str(rng.choice(TITLES[lang])))
        later += pen.write(title, rng.uniform(0, 3), -spacing - 0.4, rng.uniform(1, 1.4))
    corner = bounds(now + later)[0] - 2
    return Notes([SIZE * (each - corner) for each in now + later], "\n".join(text), chosen)


def _edited_line(pen, edit, words, y, lang):
    """What is written at once, what is added at the end, the text, and the room taken below."""
    rng, pitch = pen.rng, pen.pitch
    at = int(rng.integers(1, len(words) - 1))
    head, word, tail = "".join(words[:at]), words[at], "".join(words[at + 1 :])
    whole, x = head + word + tail, len(head) * pitch
    wrong = str(rng.choice(MISTAKES[lang]))
    span = x, x + (len(wrong) - 1) * pitch, y
    if edit in ("strike", "double strike", "cross", "scribble", "struck later"):
        before, after = pen.write(head + wrong, 0, y), pen.write(word + tail, span[1] + pitch, y)
        if edit == "struck later":
            kind = rng.choice(("strike", "double strike", "cross", "scribble"))
            return before + after, pen.strike(kind, *span), [whole], 0
        return before + pen.strike(edit, *span) + after, [], [whole], 0
    if edit == "replaced":
        over = pen.strike("strike", *span) + pen.write(word, x, y - 1.05, 0.8)
        return pen.write(head + wrong + tail, 0, y), over, [whole], 0
    if edit in ("caret", "above"):
        size, gap = (rng.uniform(0.75, 0.95) if edit == "caret" else 0.7), x - pitch / 2
        over = pen.write(word, gap - (len(word) - 1) * pitch * size / 2, y - 0.75 - size / 2, size)
        mark = pen.caret(gap, y) * (edit == "caret")
        added = mark + over if rng.random() < 0.7 else over + mark
        line = pen.write(head + tail, 0, y)
        return (line, added, [whole], 0) if rng.random() < 0.5 else (line + added, [], [whole], 0)
    if edit == "in front":
        return pen.write(word + tail, x, y), pen.write(head, 0, y), [whole], 0
    if edit == "rewritten":
        return (
            pen.write(head + "\u3000" + (word + tail)[1:], 0, y),
            pen.write(word[0], x, y),
            [whole],
            0,
        )
    if edit == "arrow":
        length = rng.uniform(1, 2.2)
        line = pen.write(head, 0, y) + pen.arrow(x - 0.4, x - 0.4 + length, y)
        return line + pen.write(word + tail, x + length + 0.4, y), [], [whole], 0
    line, end = pen.write(whole, 0, y), x + (len(word) - 1) * pitch
    if edit == "table":
        cells = [str(each) for each in rng.choice(MISTAKES[lang], 4, replace=False)]
        line += pen.table(0, y + 1.4, 2, 2)
        for number, cell in enumerate(cells):
            line += pen.write(cell, 1 + 3.4 * (number % 2), y + 2.25 + 1.7 * (number // 2))
        return line, [], [whole, " ".join(cells[:2]), " ".join(cells[2:])], 4.2
    if edit == "dot":
        cut = int(rng.integers(1, len(line)))
        return (
            line[:cut] + pen.dot(len(whole) * pitch + rng.uniform(1.5, 4), y + 1) + line[cut:],
            [],
            [whole],
            0,
        )
    if edit == "sketch":
        return line + pen.house(x, y + 1.4), [], [whole], 4.6
    if edit == "shading":
        return line + pen.shading(x, y + 1.4), [], [whole], 2
    if edit == "underline":
        return line, [pen.line((x - 0.6, y + 0.7), (end + 0.6, y + 0.7))], [whole], 0
    if edit == "ring":
        return line, [pen.ring((x + end) / 2, y, (end - x) / 2 + 0.8, 0.85)], [whole], 0
    return line, [], [whole], 0
