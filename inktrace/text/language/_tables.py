"""The file of a language model: a back-off n-gram trie in flat arrays."""

from dataclasses import dataclass, fields
from pathlib import Path
from zipfile import BadZipFile

import numpy as np
from numpy.typing import NDArray

from inktrace._errors import InktraceError

DATA = Path(__file__).parent / "data"
VERSION = 1
STEP = 0.08
"""Nats in one unit of a stored cost."""
BACKOFF_ZERO = 32
"""The stored cost of a back-off weight of one. Weights above one occur, and cost less."""


@dataclass(frozen=True)
class Tables:
    """N-grams by length, then by context, then by last symbol; every symbol is a 1-gram.

    A context is an n-gram that has continuations. Context 0 is the empty one, and the others are
    numbered in the order of their n-grams.
    """

    codes: NDArray[np.int32]
    """The characters of the `Alphabet`."""
    alone: NDArray[np.float32]
    """log P of each symbol. The 1-grams differ: they tell what follows an unknown context."""
    symbols: NDArray[np.uint16]
    """The last symbol of each n-gram."""
    costs: NDArray[np.uint8]
    """-log P(last symbol | those before) of each n-gram, in units of `STEP`."""
    continued: NDArray[np.uint8]
    """One packed bit for each n-gram: whether it is a context."""
    fanouts: NDArray[np.uint16]
    """How many n-grams continue each context."""
    backoffs: NDArray[np.uint8]
    """The cost of dropping the oldest symbol of each context, counted from `BACKOFF_ZERO`."""

    def save(self, path: Path) -> None:
        """Write the arrays uncompressed, since inflating them would take most of the load time."""
        np.savez(path, version=VERSION, **vars(self))

    @classmethod
    def load(cls, path: Path) -> "Tables":
        """Read what `save` wrote."""
        try:
            with path.open("rb") as stream, np.load(stream, allow_pickle=False) as file:
                if file["version"] != VERSION:
                    raise InktraceError(
                        f"{path}: a language model of format {file['version']}, not {VERSION}; "
                        "reinstall inktrace"
                    )
                return cls(**{field.name: file[field.name] for field in fields(cls)})
        except (OSError, ValueError, KeyError, EOFError, BadZipFile) as error:
            raise InktraceError(
                f"{path}: the language model is missing or damaged; reinstall inktrace"
            ) from error
