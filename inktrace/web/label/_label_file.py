"""NAME.json on the disk: written whole each time, and never over labels that have no copy."""

from itertools import count
from pathlib import Path

from inktrace._errors import InktraceError
from inktrace._files import check_writable, write_atomically


class LabelFile:
    """Raises `InktraceError` at once if it could not be written."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.copy: Path | None = None
        """Where the earlier labels are kept, once they have been replaced."""
        self._known, self._is_ours = _read(self.path), False
        check_writable(path, ())

    @property
    def exists(self) -> bool:
        """When it was last read or written."""
        return self._known is not None

    @property
    def has_changed(self) -> bool:
        """Whether another program has written or deleted it."""
        return _read(self.path) != self._known

    def write(self, content: bytes) -> None:
        """A crash leaves either the old labels or the new ones."""
        check_writable(self.path, ())
        if self._known is not None and not self._is_ours:
            self.copy = self._keep(self._known)
        write_atomically(self.path, content)
        self._known, self._is_ours = content, True

    def _keep(self, content: bytes) -> Path:
        """Under an ending that no command takes for labels or ink."""
        names = (self.path.with_name(f"{self.path.name}.{number}.bak") for number in count(1))
        copy = next(each for each in names if not each.exists() or _read(each) == content)
        write_atomically(copy, content)
        return copy


def _read(path: Path) -> bytes | None:
    try:
        return path.read_bytes()
    except FileNotFoundError:
        return None
    except OSError as error:
        raise InktraceError(f"{path}: cannot read: {error.strerror or error}") from error
