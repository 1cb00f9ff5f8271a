"""Digital ink from a camera: traces and reads Chinese and Japanese written on paper.

The names in ``__init__.pyi`` are the public interface. They load on first use, so that work on ink
never pays for OpenCV and ``inktrace --help`` pays for nothing.
"""

import lazy_loader as _lazy_loader

__version__ = "0.1.0"
__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
