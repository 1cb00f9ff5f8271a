"""Rebuild the list of English words, the commonest first, from the language models' sources.

python -m training.language.lexicon FOLDER
"""

import re
import sys
from pathlib import Path

from inktrace.text.language import LEXICON
from training.language.sources import word_frequencies

WORDS = 30_000
SHORT, SHORT_WORDS = 3, 6_000
"""Nearly any few letters abbreviate something, so those must be among fewer of the commonest."""


def main(folder: str) -> None:
    """Write it into the package's data folder."""
    plain = filter(re.compile("[a-z]+('[a-z]+)?").fullmatch, word_frequencies(Path(folder), "en"))
    kept = (w for rank, w in enumerate(plain) if rank < (WORDS if w[SHORT:] else SHORT_WORDS))
    LEXICON.write_text("\n".join(kept) + "\n", encoding="ascii", newline="\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
