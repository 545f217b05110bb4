"""From LLVM IR to a function that can be called."""

import ctypes
import weakref
from collections.abc import Callable
from functools import cache
from typing import Any

import llvmlite.binding as llvm

_Entry = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_int64)


@cache
def _host() -> tuple[Any, str, str]:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM can't tell on every system
        features = ""
    return llvm.Target.from_triple(llvm.get_process_triple()), llvm.get_host_cpu_name(), features


def compile_ir(text: str, thorough: bool) -> Callable[[int], int]:
    """The function `entry`. Its code is freed together with it.

    Being `thorough` takes about five times as long, and gives code about twice as fast.
    """
    target, cpu, features = _host()
    # An engine owns its target machine, so each needs a new one.
    level = _level(thorough)
    machine = target.create_target_machine(cpu=cpu, features=features, opt=level, jit=True)
    context = llvm.create_context()
    module = llvm.parse_assembly(text, context)
    module.triple, module.data_layout = machine.triple, str(machine.target_data)
    module.verify()
    _optimize(module, machine, thorough)
    engine = llvm.create_mcjit_compiler(module, machine)
    engine.finalize_object()
    entry = _Entry(engine.get_function_address("entry"))
    weakref.finalize(entry, _release, engine, context).atexit = False
    return entry


def _level(thorough: bool) -> int:
    """LLVM's level of optimization, as in `-O2`."""
    return 2 if thorough else 0


def _optimize(module: Any, machine: Any, thorough: bool) -> None:
    options = llvm.create_pipeline_tuning_options(speed_level=_level(thorough))
    options.loop_unrolling = options.loop_vectorization = options.slp_vectorization = False
    builder = llvm.create_pass_builder(machine, options)
    if thorough:
        passes = builder.getModulePassManager()
    else:
        passes = llvm.create_new_module_pass_manager()
        passes.add_sroa_pass()
        passes.add_simplify_cfg_pass()
    passes.run(module, builder)
    # `close` finds the empty `_dispose` of a base class first, and so would free nothing.
    llvm.newpassmanagers.NewPassManager._dispose(passes)
    passes.detach()


def _release(engine: Any, context: Any) -> None:
    """The engine must go before its context, which garbage collection alone wouldn't ensure."""
    engine.close()
    context.close()
