"""Files, cameras and streams to timed frames, and recording. No vision."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
