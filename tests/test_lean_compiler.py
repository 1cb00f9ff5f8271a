"""Bare kernels lean on numba's internals, so a new numba is checked here."""

import numba
import numpy as np
import pytest
from llvmlite import binding as llvm

from inktrace import _lean_compiler
from inktrace._jit import bare_kernel, kernel, subkernel

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path))
    monkeypatch.setattr("inktrace._jit._LAST_KNOWN", numba.version_info.short)


@subkernel
def clipped(values, at):
    return min(max(values[at], 1), 3)


def clip_all(values):
    for at in range(len(values)):
        values[at] = clipped(values, at)
    return values[0] + values[-1]


def test_only_the_kernel_is_optimised(monkeypatch):
    optimised, usual = [], llvm.ModulePassManager.run

    def optimise(passes, module, builder):
        optimised.append(module.name)
        usual(passes, module, builder)

    bare_kernel(lambda: 0)()  # numba's own start-up
    monkeypatch.setattr(llvm.ModulePassManager, "run", optimise)
    values = np.arange(5, dtype=np.int16)
    assert bare_kernel(clip_all)(values) == 4 and values.tolist() == [1, 1, 2, 3, 3]
    assert optimised == ["clip_all"]
    assert _lean_compiler._signatures


def test_other_code_may_call_a_bare_kernel_and_its_parts():
    bare = bare_kernel(clip_all)
    assert bare(np.arange(5.0)) == 4
    assert kernel(lambda: bare(np.arange(5.0)) + clipped(np.zeros(1), 0))() == 5
    assert numba.njit(lambda x: max(x, 1))(2.0) == 2


def test_a_later_numba_compiles_the_usual_way(monkeypatch):
    monkeypatch.setattr("inktrace._jit._LAST_KNOWN", (0, 1))
    monkeypatch.delattr(_lean_compiler, "LeanCompiler")
    assert bare_kernel(clip_all)(np.arange(5.0)) == 4


def test_a_bare_kernel_cannot_make_an_array():
    with pytest.raises(Exception, match="NRT"):
        bare_kernel(lambda: np.empty(3)[0])()
    assert numba.njit(lambda: np.ones(3).sum())() == 3
