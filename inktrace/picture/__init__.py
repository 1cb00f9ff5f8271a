"""The picture reader: a line of ink as a strip of pixels, and the characters seen in it."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
