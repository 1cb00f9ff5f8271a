"""Packages meet only at their doors, and data flows one way."""

import ast
import re
import subprocess
import sys
from collections import defaultdict, namedtuple
from functools import cache
from importlib import import_module
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SOURCES = sorted(path for top in ("inktrace", "training") for path in (ROOT / top).rglob("*.py"))
LAYERS = (
    "ink",
    "capture",
    "page",
    "tracing",
    "recognition",
    "picture",
    "text",
    "arranging",
    "feedback measuring writers",
    "views",
    "reading",
    "searches stages",
    "evaluation",
    "paths",
    "batch api live web cli __init__ __main__",
)
"""A module may import from its own layer and those before it. Shared helpers come first of all."""
RANKS = {name: rank for rank, layer in enumerate(LAYERS) for name in layer.split()}
STRANGERS = {("recognition", "capture"), ("recognition", "page"), ("recognition", "tracing")}
STRANGERS |= {(part, stage) for part in ("picture", "text", "arranging") for _, stage in STRANGERS}
"""These work on tablet ink too, so they know no frames."""


def package_of(path):
    return ".".join(path.relative_to(ROOT).parts[:-1])


PACKAGES = sorted({package_of(path) for path in SOURCES if package_of(path).startswith("inktrace")})


@cache
def imports(path):
    """The full dotted name of everything that a file takes from the project, however lazily."""
    names = []
    for node in nodes_of(path):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert not getattr(node, "level", 0), f"{path}: a relative import"
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            names += (prefix + alias.name for alias in node.names)
    return [name for name in names if name.split(".")[0] in ("inktrace", "training")]


def goes_round_a_door(importer, name):
    """A package may use its own modules and those of the packages around it, and no others."""
    owners = [each for each in PACKAGES if f"{name}.".startswith(f"{each}.")]
    if not owners:
        return importer.startswith("inktrace")
    owner = max(owners, key=len)
    if name == owner or f"{importer}.".startswith(f"{owner}."):
        return False
    return name.removeprefix(f"{owner}.") not in import_module(owner).__all__


def rank_of(part):
    return RANKS.get(part, -1) if part.startswith("_") else RANKS[part]


@pytest.mark.parametrize(
    ("importer", "name", "refused"),
    [
        ("inktrace.text", "inktrace.ink.Stroke", False),
        ("inktrace.text", "inktrace._errors.InktraceError", False),
        ("inktrace.ink.formats", "inktrace.ink._types.Stroke", False),
        ("inktrace.text", "inktrace.ink._types.Stroke", True),
        ("inktrace.text", "inktrace.ink._types", True),
        ("inktrace.ink", "inktrace.ink.formats._json.FORMAT", True),
        ("inktrace.text", "training.recognition.train", True),
    ],
)
def test_what_counts_as_going_round_a_door(importer, name, refused):
    assert goes_round_a_door(importer, name) == refused


def test_packages_meet_only_at_their_doors():
    wrong = [
        f"{path.relative_to(ROOT)}: {name}"
        for path in SOURCES
        for name in imports(path)
        if goes_round_a_door(package_of(path), name)
    ]
    assert wrong == []


def test_nothing_imports_from_a_later_layer():
    wrong = []
    for path in SOURCES:
        top, part, *_ = path.relative_to(ROOT).with_suffix("").parts
        for name in imports(path) if top == "inktrace" else ():
            if name == "inktrace.__version__":
                continue
            other = name.split(".")[1] if "." in name else "__init__"
            if other in import_module("inktrace").__all__:
                other = "__init__"
            backwards = rank_of(other) > rank_of(part) or (part, other) in STRANGERS
            if backwards:
                wrong.append(f"{path.relative_to(ROOT)}: {name}")
    assert wrong == []


def nodes_of(path):
    return ast.walk(ast.parse(path.read_text(encoding="utf-8")))


def test_nothing_is_imported_by_name_from_another_package():
    calls = (
        (path, ast.unparse(node))
        for path in SOURCES
        for node in nodes_of(path)
        if isinstance(node, ast.Call)
        and ast.unparse(node.func).endswith(("import_module", "__import__", "resolve_name"))
    )
    assert [each for each in calls if "{__package__}." not in each[1]] == []


def test_no_package_uses_a_private_member_of_another():
    own, used = defaultdict(set), set()
    for path in SOURCES:
        part = path.relative_to(ROOT).parts[:2]
        for node in nodes_of(path):
            if isinstance(node, ast.FunctionDef):
                own[node.name].add(part)
            elif isinstance(node, ast.AnnAssign) and isinstance(node.target, ast.Name):
                own[node.target.id].add(part)
            elif isinstance(node, ast.Attribute) and re.fullmatch(r"_[a-z]\w*", node.attr):
                if ast.unparse(node.value) == "self":
                    own[node.attr].add(part)
                elif node.attr not in dir(namedtuple("Any", "")):
                    used.add((part, node.attr))
    # The modules at the top wrap other libraries.
    ours = ((part, name) for part, name in used if not part[1].endswith(".py") and own[name])
    assert [(part, name) for part, name in ours if part not in own[name]] == []


@pytest.mark.parametrize("package", PACKAGES)
def test_a_door_gives_what_it_lists_and_no_more(package):
    door = import_module(package)
    assert [name for name in door.__all__ if not hasattr(door, name)] == []
    assert set(door.__all__) <= set(dir(door))
    assert not hasattr(door, "no_such_name")


@pytest.mark.parametrize(
    ("script", "unwanted"),
    [
        ("import inktrace.cli", ["numpy", "numba", "cv2"]),
        ("from inktrace.ink.formats import *; from inktrace.views import save", ["cv2"]),
        (
            "from inktrace.live import *; from inktrace.web import *",
            ["inktrace.evaluation.simulator"],
        ),
        ("from inktrace import check, measure, save", ["cv2"]),
        ("from inktrace.recognition import *; from inktrace.text import *", ["cv2"]),
        ("from inktrace.api import Checker, learn_from; import inktrace.searches", ["cv2"]),
    ],
)
def test_doors_load_only_what_is_asked_for(script, unwanted):
    script += f"\nimport sys; print([name for name in {unwanted} if name in sys.modules])"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout == "[]\n", done.stderr
