"""Between simplified and traditional Chinese, by OpenCC's tables."""

from pathlib import Path

from training.language.sources import rows

_LONGEST_PHRASE = 4


class Scripts:
    """Converts either way. Traditional text is in the forms of Taiwan or of Hong Kong."""

    def __init__(self, folder: Path) -> None:
        def table(name: str) -> dict[str, str]:
            return {key: forms.split()[0] for key, forms in rows(folder, "opencc", f"/{name}.txt")}

        self._phrases = table("STCharacters") | table("STPhrases")
        self._simplified = str.maketrans(table("TSCharacters") | {"妳": "你"})
        self._regions = {name: str.maketrans(table(f"{name}Variants")) for name in ("TW", "HK")}

    def simplified(self, text: str) -> str:
        """Character by character, which is nearly always right in this direction."""
        return text.translate(self._simplified)

    def traditional(self, text: str, region: str = "TW") -> str:
        """Longest phrase first, since 发 is 髮 in 头发 and 發 in 发现."""
        parts, start = [], 0
        while start < len(text):
            for length in range(_LONGEST_PHRASE, 0, -1):
                part = text[start : start + length]
                if part in self._phrases:
                    break
            parts.append(self._phrases.get(part, part))
            start += len(part)
        return "".join(parts).translate(self._regions[region])
