"""Digests of inktrace's own files, which are the same on every computer."""

import hashlib
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parent
_ENDINGS = (".py", ".npz", ".onnx")
_DIGITS = 12


@cache
def source_digest() -> str:
    """Of the code alone, which is all that a kernel is compiled from."""
    return digest_of(PACKAGE, (".py",))


def digest_of(folder: Path, endings: tuple[str, ...] = _ENDINGS) -> str:
    """Of the files in a package; by default, of all that can change a reading."""
    files = {path.relative_to(folder).as_posix(): path for path in folder.rglob("*")}
    digest = hashlib.sha256()
    for name in sorted(name for name in files if name.endswith(endings)):
        with files[name].open("rb") as file:
            if name.endswith(".py"):  # git on Windows changes the ends of lines
                own = hashlib.sha256(file.read().replace(b"\r\n", b"\n"))
            else:
                own = hashlib.file_digest(file, "sha256")
        digest.update(f"{name!a} {own.hexdigest()}\n".encode())
    return digest.hexdigest()[:_DIGITS]
