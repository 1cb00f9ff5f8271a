"""Whether wheels alone install inktrace on each system, asked from any one of them.

python benchmarks/wheels.py [--python 3.11] [--extra dask]
python benchmarks/wheels.py --lowest    whether every lower bound can be installed at once

It needs `pip install uv`, as pip judges markers by the computer that it runs on.
"""

import argparse
import os
import subprocess
import sys
from pathlib import Path

SYSTEMS = {
    "Linux, glibc 2.28": "x86_64-manylinux_2_28",
    "Windows": "x86_64-pc-windows-msvc",
    "macOS 14, Apple silicon": "aarch64-apple-darwin",
    "macOS 14, Intel": "x86_64-apple-darwin",
}


def resolve(*options: str) -> set[str]:
    """The releases that would be installed. Raises `LookupError` with uv's complaint."""
    project = Path(__file__).parents[1] / "pyproject.toml"
    command = ["uv", "pip", "compile", "-q", "--no-annotate", "--no-header", str(project), *options]
    done = subprocess.run(
        [sys.executable, "-m", *command],
        capture_output=True,
        text=True,
        env=os.environ | {"MACOSX_DEPLOYMENT_TARGET": "14.0"},
    )
    if done.returncode:
        raise LookupError(" ".join(done.stderr.split()))
    return set(done.stdout.split())


def wheels(target: list[str], lowest: bool) -> set[str]:
    """Raises `LookupError` if anything would have to be compiled."""
    if lowest:
        return resolve(*target, "--only-binary=:all:", "--resolution=lowest-direct")
    found = resolve(*target, "--only-binary=:all:")
    # pip takes the newest release, even where only an older one has a wheel.
    if newer := resolve(*target) - found:
        raise LookupError(f"pip would compile {', '.join(sorted(newer))}")
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--python", default="3.11")
    parser.add_argument("--extra", action="append", default=[])
    parser.add_argument("--lowest", action="store_true", help="take each at its lower bound")
    options = parser.parse_args()
    wanted = [f"--python-version={options.python}", *(f"--extra={e}" for e in options.extra)]
    failed = False
    for title, platform in SYSTEMS.items():
        try:
            found = wheels([*wanted, f"--python-platform={platform}"], options.lowest)
            result = ", ".join(sorted(found))
        except LookupError as error:
            failed, result = True, f"FAILS: {error}"
        print(f"{title}: {result}", flush=True)
    sys.exit(failed)


if __name__ == "__main__":
    main()
