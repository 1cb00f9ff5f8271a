"""Which inktrace this is. Two installs of one version number may still differ."""

import hashlib
from functools import cache
from pathlib import Path

import inktrace

_ENDINGS = (".py", ".npz", ".onnx")
_DIGITS = 12


@cache
def build_name() -> str:
    """The version, and a digest of the code and models that is the same on every computer."""
    return f"{inktrace.__version__}+{digest_of(Path(inktrace.__file__).parent)}"


def digest_of(folder: Path) -> str:
    """Of the files in a package that can change a reading."""
    files = {path.relative_to(folder).as_posix(): path for path in folder.rglob("*")}
    digest = hashlib.sha256()
    for name in sorted(name for name in files if name.endswith(_ENDINGS)):
        with files[name].open("rb") as file:
            if name.endswith(".py"):  # git on Windows changes the ends of lines
                own = hashlib.sha256(file.read().replace(b"\r\n", b"\n"))
            else:
                own = hashlib.file_digest(file, "sha256")
        digest.update(f"{name!a} {own.hexdigest()}\n".encode())
    return digest.hexdigest()[:_DIGITS]
