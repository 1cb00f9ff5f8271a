"""What native libraries print straight to standard error, past any setting for their logs."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from io import StringIO
from tempfile import TemporaryFile


@contextmanager
def overheard() -> Iterator[StringIO]:
    """Keep it from the user. What is yielded holds it once the block has ended."""
    said = StringIO()
    with ExitStack() as stack:
        with suppress(OSError):  # there is no standard error, or no folder for scratch files
            usual = os.dup(2)
            stack.callback(os.close, usual)
            file = stack.enter_context(TemporaryFile())
            stack.callback(lambda: said.write(file.read().decode(errors="replace")))
            stack.callback(file.seek, 0)
            os.dup2(file.fileno(), 2)
            stack.callback(os.dup2, usual, 2)
        yield said
