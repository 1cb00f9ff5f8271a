"""Count how often each hanzi and kanji is written, for the recogniser's prior.

python -m training.recognition.usage
"""

import gzip
from collections import defaultdict
from importlib.resources import files

import msgpack
import numpy as np
import wordfreq

from inktrace.recognition import USAGE, load_pack

_WORD_LENGTH = 1.6
"""Characters, on average."""


def shares(lang: str) -> dict[str, float]:
    """Each character's share of the text of a language. Chinese is counted as simplified."""
    counted: dict[str, float] = defaultdict(float)
    for word, share in wordfreq.get_frequency_dict(lang, "small").items():
        for char in word:
            counted[char] += share / _WORD_LENGTH
    return counted


def main() -> None:
    """Write the table into the package's data folder."""
    mapping = (files("wordfreq") / "data" / "_chinese_mapping.msgpack.gz").read_bytes()
    simplified = msgpack.unpackb(gzip.decompress(mapping), strict_map_key=False)
    ja, zh = shares("ja"), shares("zh")
    codes = np.unique(load_pack().codes)
    table = [(ja[char], zh[char.translate(simplified)]) for char in map(chr, codes.tolist())]
    per_million = np.minimum(np.rint(1e6 * np.array(table)), 255).astype(np.uint8)
    used = per_million.any(axis=1)
    np.savez_compressed(USAGE, codes=codes[used], ja=per_million[used, 0], zh=per_million[used, 1])


if __name__ == "__main__":
    main()
