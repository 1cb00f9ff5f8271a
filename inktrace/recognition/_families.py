"""Characters of one shape, which only size, place and language tell apart."""

FAMILIES = (
    *("0Oo〇。゜", "1lI丨", "一ー-_", "二ニ=", "十+", "、丶\\", "ノ丿/"),
    *(".．・", ",，’", ":：", ";；", "!！", "?？", "(（", ")）", "~〜", '"”', "“゛", "く<"),
    *("Cc", "Pp", "Ss", "Uu", "Vv", "Ww", "Xx", "Zz"),
    *("力カヵ", "口ロ囗", "工エェ", "夕タ", "卜ト", "八ハ", "へヘ", "べベ", "ぺペ"),
    *("あぁ", "いぃ", "うぅ", "えぇ", "おぉ", "かゕ", "けゖ"),
    *("つっ", "やゃ", "ゆゅ", "よょ", "わゎ"),
    *("アァ", "イィ", "ウゥ", "オォ", "ケヶ", "ツッ", "ヤャ", "ユュ", "ヨョ", "ワヮ"),
)  # fmt: skip
"""The members of each share one prototype, so the network gives them the same cosine."""

_FAMILY_OF = {char: family for family in FAMILIES for char in family}


def family_of(char: str) -> str:
    """The characters that have the shape of `char`, itself included."""
    return _FAMILY_OF.get(char, char)
