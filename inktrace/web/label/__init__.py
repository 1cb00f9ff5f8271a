"""``inktrace label``: the editor's page, the edits that it asks for, and the files they go to."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
