"""The ink of a page to strokes, with their order, direction and times. Knows no characters."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
