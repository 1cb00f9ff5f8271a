"""Whole inputs: found, read many at once here or on a Dask cluster, checked and learnt from."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
