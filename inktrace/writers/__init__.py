"""Who wrote a sample, by habits of stroke order: Cai's thesis, 4.6."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
