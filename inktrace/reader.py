"""Frames to characters: `Reader` for frames from anywhere, and `read` for a file."""

from inktrace.reading import Reader, read

__all__ = ["Reader", "read"]
