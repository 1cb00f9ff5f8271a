"""Frames to the ink that was added to a page, and when: registered, and without the hand."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
