from ._alphabet import LINE_START as LINE_START, Alphabet as Alphabet, Kind as Kind
from ._lexicon import LEXICON as LEXICON, is_english as is_english, rarity as rarity
from ._model import (
    LANGUAGES as LANGUAGES,
    LanguageModel as LanguageModel,
    load_language as load_language,
)
from ._tables import BACKOFF_ZERO as BACKOFF_ZERO, DATA as DATA, STEP as STEP, Tables as Tables
