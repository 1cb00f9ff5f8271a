"""Many videos read at once, here or on a Dask cluster, and resumed if that is interrupted."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
