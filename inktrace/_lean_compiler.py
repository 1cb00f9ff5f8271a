"""numba's compiler, less the work that it does over and over.

numba optimises every function that a kernel calls, down to `min`, and makes machine code of it.
Then it links them into the kernel, and optimises that three times. Once is enough where there are
no reference counts to prune. It also works out anew, at every turn, what type a sum has.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from llvmlite import binding as llvm
from llvmlite import ir
from numba import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler, DefaultPassBuilder

_PLAIN = types.Number, types.Boolean, types.Array, types.UniTuple
_signatures: dict[tuple[Any, ...], Any] = {}
_NEEDLESS = "InlineClosureLikes", "InlineOverloads", "NopythonRewrites"
"""numba's passes for closures, comprehensions and sums of arrays, which bare kernels lack."""
_usual_pipeline = DefaultPassBuilder.define_nopython_pipeline


class LeanCompiler(Compiler):
    """For `pipeline_class`."""

    def compile_extra(self, func: Any) -> Any:
        """Compile a kernel and all that it calls. numba's lock keeps other threads out."""
        typing, codegen = self.state.typingctx, self.state.targetctx.codegen()
        with (
            _overridden(typing, "resolve_function_type", partial(_signature, typing)),
            _overridden(codegen, "_library_class", _Library),
            _overridden(DefaultPassBuilder, "define_nopython_pipeline", _pipeline),
        ):
            return super().compile_extra(func)

    # CPython keeps frames in small chunks, and maps a new one at every call that crosses the end of
    # the last: 50,000 times in a first run. One huge frame brings a chunk with room for the rest.
    compile_extra.__code__ = compile_extra.__code__.replace(co_stacksize=1 << 15)


@contextmanager
def _overridden(owner: object, name: str, value: object) -> Iterator[None]:
    usual = getattr(owner, name, None)
    setattr(owner, name, value)
    try:
        yield
    finally:
        setattr(owner, name, usual)


def _pipeline(state: Any) -> Any:
    manager = _usual_pipeline(state)
    manager.passes = [each for each in manager.passes if each[0].__name__ not in _NEEDLESS]
    return manager


def _signature(typing: Any, function: Any, args: Any, kws: Any) -> Any:
    """Of a call. That of an operator on plain arguments depends on nothing else, and is kept."""
    resolve = partial(type(typing).resolve_function_type, typing, function, args, kws)
    module = getattr(getattr(function, "typing_key", function), "__module__", None)
    if module != "_operator" or not all(isinstance(each, _PLAIN) for each in args):
        return resolve()
    if (key := (function, *args)) not in _signatures:
        _signatures[key] = resolve()
    return _signatures[key]


class _Library(JITCodeLibrary):
    """The code of one function."""

    _final_module: llvm.ModuleRef
    _is_entered = False  # from Python; otherwise it is only linked into others

    def add_ir_module(self, ir_module: ir.Module) -> None:
        if ir_module.name == "wrapper":  # it only unpacks arguments, but may be the longer part
            for function in ir_module.functions:
                if not function.is_declaration:
                    function.attributes.add("noinline")
                    function.attributes.add("optnone")
        super().add_ir_module(ir_module)

    def get_pointer_to_function(self, name: str) -> int:
        self._is_entered |= any(each.name == name for each in self._final_module.functions)
        return super().get_pointer_to_function(name)

    def _optimize_functions(self, ll_module: llvm.ModuleRef) -> None:
        ll_module.data_layout = self._final_module.data_layout  # the rest can wait for the link

    def _optimize_final_module(self) -> None:
        if self._is_entered:
            # Level 3 gives no faster kernels. At level 1, LLVM 20 makes no vectors of loops.
            passes, builder = self._codegen._module_pass_manager(opt=2)
            passes.run(self._final_module, builder)
            return
        module = self._shared_module = self._final_module
        for function in module.functions:
            if not function.is_declaration and function.linkage == llvm.Linkage.external:
                function.linkage = llvm.Linkage.linkonce_odr
        # All that needs an address is the variable in which numba keeps a function's environment.
        variables = [str(v) for v in module.global_variables if v.linkage == llvm.Linkage.common]
        self._final_module = llvm.parse_assembly("\n".join(variables))
        self._final_module.triple = module.triple
