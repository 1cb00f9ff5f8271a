"""The live window, the SVG drawing, the HTML report, and the saving of results."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
