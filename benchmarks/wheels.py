"""Whether wheels alone install inktrace on each system, asked from any one of them.

python benchmarks/wheels.py [--python 3.11] [--extra dask]
python benchmarks/wheels.py --lowest    whether every lower bound can be installed at once

`pip download --platform` judges markers by the computer that it runs on, so that is done here. It
also passes over a newer release that has no wheel, which `pip install` would try to compile.
"""

import argparse
import re
import subprocess
import sys
import tomllib
from pathlib import Path
from tempfile import TemporaryDirectory

from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name, parse_wheel_filename

GLIBC = [f"manylinux_2_{minor}_x86_64" for minor in range(17, 29)] + ["manylinux2014_x86_64"]
SYSTEMS = {
    "Linux, glibc 2.28": ("linux", "x86_64", GLIBC),
    "Windows": ("win32", "AMD64", ["win_amd64"]),
    "macOS 14, Apple silicon": ("darwin", "arm64", ["macosx_14_0_arm64"]),
    "macOS 14, Intel": ("darwin", "x86_64", ["macosx_14_0_x86_64"]),
}


def bounds(lines: list[str], system: str, machine: str) -> dict[str, SpecifierSet]:
    """The versions of each requirement that a system is allowed."""
    found: dict[str, SpecifierSet] = {}
    for each in map(Requirement, lines):
        markers = {"sys_platform": system, "platform_machine": machine}
        if each.marker is None or each.marker.evaluate(markers):
            name = canonicalize_name(each.name)
            found[name] = found.get(name, SpecifierSet()) & each.specifier
    return found


def lowest(wanted: dict[str, SpecifierSet]) -> dict[str, SpecifierSet]:
    """Each held to the release that its lower bound names, or a patch of it."""
    pinned = {}
    for name, allowed in wanted.items():
        (bound,) = (each.version for each in allowed if each.operator == ">=")
        pinned[name] = allowed & SpecifierSet(f"=={bound if '.' in bound else bound + '.0'}.*")
    return pinned


def pip(*arguments: str) -> str:
    """Its output. Raises `LookupError` with its complaint."""
    done = subprocess.run([sys.executable, "-m", "pip", *arguments], capture_output=True, text=True)
    if done.returncode:
        raise LookupError(" ".join(re.findall(r"ERROR: (.*)", done.stderr)[-1:]))
    return done.stdout


def newest(name: str, allowed: SpecifierSet, *options: str) -> str:
    """The release that pip prefers."""
    listed = pip("index", "versions", name, *options).partition("Available versions: ")[2]
    return next(iter(allowed.filter(listed.splitlines()[0].split(", "))))


def compiled_wheels(wanted: dict[str, SpecifierSet], target: list[str]) -> list[str]:
    """Each with its version. Raises `LookupError` if anything would have to be compiled."""
    with TemporaryDirectory() as folder:
        requirements = (f"{name}{allowed}" for name, allowed in wanted.items())
        pip("download", "--only-binary=:all:", *target, "--dest", folder, *requirements)
        files = sorted(path.name for path in Path(folder).iterdir())
    wheels = [parse_wheel_filename(each)[:2] for each in files if "-none-any" not in each]
    for name in (name for name, _ in wheels if name in wanted):
        release = newest(name, wanted[name], *target)
        if release != newest(name, wanted[name], *target, "--only-binary=:all:"):
            raise LookupError(f"pip would compile {name} {release}")
    return [f"{name} {version}" for name, version in wheels]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--python", default="3.11")
    parser.add_argument("--extra", action="append", default=[])
    parser.add_argument("--lowest", action="store_true", help="take each at its lower bound")
    options = parser.parse_args()
    settings = (Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8")
    project = tomllib.loads(settings)["project"]
    lines = project["dependencies"]
    lines += [line for extra in options.extra for line in project["optional-dependencies"][extra]]
    failed = False
    for title, (system, machine, platforms) in SYSTEMS.items():
        target = [f"--python-version={options.python}", *(f"--platform={x}" for x in platforms)]
        wanted = bounds(lines, system, machine)
        try:
            result = ", ".join(
                compiled_wheels(lowest(wanted) if options.lowest else wanted, target)
            )
        except LookupError as error:
            failed, result = True, f"FAILS: {error}"
        print(f"{title}: {result}", flush=True)
    sys.exit(failed)


if __name__ == "__main__":
    main()
