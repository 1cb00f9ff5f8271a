"""The pages of ``inktrace serve`` and ``inktrace label``, and the server behind them."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
