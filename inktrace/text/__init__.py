"""Strokes to lines of text: which belong together, what they say in context, which way is up."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
