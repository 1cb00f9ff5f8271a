"""Writing files so that neither a crash nor a slip of the hand loses anything."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryFile

from inktrace._errors import InktraceError

_WRITABLE = 0o222


@contextmanager
def replacing(path: Path, *, precious: bool = False) -> Iterator[Path]:
    """Yield a scratch path with the same ending, which takes the place of `path` on success.

    What is `precious` cannot be made again: once finished, it is kept even if it cannot be renamed.
    """
    target = path.resolve()
    mark = os.urandom(6).hex()
    scratch = target.with_name(f".inktrace-{mark}{path.suffix}")
    keep = False
    try:
        scratch.touch()
        yield scratch
        keep = precious
        with scratch.open("r+b") as written:
            os.fsync(written.fileno())
        # Memory cards and network shares may have no modes. On Windows the only one is read-only,
        # which would leave a scratch file that cannot be deleted.
        with suppress(OSError):
            if os.name == "posix" and target.is_file():
                scratch.chmod(target.stat().st_mode)
        scratch.replace(target)
    except OSError as error:
        message = f"{path}: cannot write: {error.strerror or error}"
        if keep and holds_data(scratch):
            with suppress(OSError):  # a hidden file is easily lost
                scratch = scratch.rename(target.with_name(f"{target.stem}-{mark}{path.suffix}"))
            message += f"; it is kept as {scratch}"
        raise InktraceError(message) from error
    finally:
        if not keep:
            with suppress(OSError):
                scratch.unlink()


def write_atomically(path: Path, content: bytes | str) -> None:
    """Leave either the old file or the whole new one. Text is written as UTF-8."""
    with replacing(path) as scratch:
        scratch.write_bytes(content.encode() if isinstance(content, str) else content)


def holds_data(path: Path) -> bool:
    """Whether there is a file that is not empty."""
    try:
        return path.stat().st_size > 0
    except OSError:
        return False


def check_writable(output: Path, inputs: Iterable[Path]) -> None:
    """Refuse, before any work is done, an output that cannot be made or that is also an input."""
    if output.is_dir():
        raise InktraceError(f"{output}: is a folder; name a file to write")
    if not output.parent.is_dir():
        raise InktraceError(f"{output}: cannot write: there is no folder {output.parent}")
    if output.exists() and any(path.exists() and output.samefile(path) for path in inputs):
        raise InktraceError(f"{output}: is also an input; choose another name for the output")
    try:
        TemporaryFile(dir=output.resolve().parent).close()
    except OSError as error:
        raise InktraceError(f"{output}: cannot write in its folder: {error.strerror}") from error
    # Renaming would replace it all the same, and so would root: the mode says what the owner wants.
    if output.exists() and not (output.stat().st_mode & _WRITABLE and os.access(output, os.W_OK)):
        raise InktraceError(f"{output}: is read-only; choose another name, or make it writable")
