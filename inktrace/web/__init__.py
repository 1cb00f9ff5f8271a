"""``inktrace serve``: the page, and the server that reads what the page sends."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
