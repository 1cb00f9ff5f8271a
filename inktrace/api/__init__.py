"""Whole jobs, from the names of files to a result: what Python and the commands both call."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
