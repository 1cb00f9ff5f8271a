"""After an upgrade, no kernel keeps anything of the old version."""

import importlib
import sys

import pytest

KERNEL = "from inktrace._jit import kernel, subkernel\n"
FILES = {
    "__init__": "",
    "constants": "STEP = 1\n",
    "tables": "import numpy\nTABLE = numpy.array([10])\n",
    "pairs": "import collections\nPair = collections.namedtuple('Pair', 'a b')\n",
    "inner": KERNEL + "from shop.constants import STEP\n@subkernel\ndef size(): return +STEP\n",
    "callee": KERNEL + "from shop.inner import size\n@kernel\ndef step(x): return x + size()\n",
    "caller": KERNEL + "from shop import tables\nfrom shop.callee import step\n"
    "@kernel\ndef total(pair): return step(pair.a) + tables.TABLE[0]\n",
    "unrelated": "NAME = 1\n",
}


@pytest.fixture
def shop(tmp_path, monkeypatch):
    """The folder of a small package, with its kernels in the cache."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr("numba.config.CACHE_DIR", "")
    (folder := tmp_path / "shop").mkdir()
    for name, source in FILES.items():
        (folder / f"{name}.py").write_text(source)
    assert start() == (111, "compiled")
    yield folder
    forget()


def forget():
    for name in [name for name in sys.modules if name.partition(".")[0] == "shop"]:
        del sys.modules[name]
    importlib.invalidate_caches()


def start(pairs="pairs"):
    """As a new process would."""
    forget()
    total = importlib.import_module("shop.caller").total
    answer = total(importlib.import_module(f"shop.{pairs}").Pair(a=100, b=200))
    return answer, "cached" if total.stats.cache_hits else "compiled"


def test_an_upgrade_recompiles_what_it_touches_and_nothing_else(shop):
    for name, old, new, expected in [
        ("unrelated", "1", "2", (111, "cached")),
        ("constants", "1", "2", (112, "compiled")),
        ("inner", "+STEP", "-STEP", (108, "compiled")),
        ("inner", "+STEP", "STEP", (112, "compiled")),
        ("callee", "x + size", "x - size", (108, "compiled")),
        ("tables", "10", "20", (118, "compiled")),
        ("pairs", "a b", "b a", (118, "compiled")),
    ]:
        (shop / f"{name}.py").write_text(FILES[name].replace(old, new))
        assert start() == expected, name

    (shop / "pairs.py").rename(shop / "moved.py")  # the cache still names the old module
    assert [start("moved"), start("moved")] == [(118, "compiled"), (118, "cached")]
