"""The one exception that inktrace raises on purpose."""


class InktraceError(Exception):
    """An input cannot be used. The message is one line: the file, the place in it, the cause."""
