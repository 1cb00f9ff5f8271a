"""A page as people use it: edits, drawings among the text, and the order in which it is read."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
