"""How likely each character is to come next in everyday Chinese, Japanese or English."""

from typing import TYPE_CHECKING

from inktrace._doors import lazy_door

if TYPE_CHECKING:
    from inktrace.text.language._alphabet import LINE_START, Alphabet, Kind
    from inktrace.text.language._model import LANGUAGES, LanguageModel, load_language
    from inktrace.text.language._tables import BACKOFF_ZERO, DATA, STEP, Tables
else:
    __getattr__, __dir__ = lazy_door(__name__)

__all__ = [
    "BACKOFF_ZERO",
    "DATA",
    "LANGUAGES",
    "LINE_START",
    "STEP",
    "Alphabet",
    "Kind",
    "LanguageModel",
    "Tables",
    "load_language",
]
