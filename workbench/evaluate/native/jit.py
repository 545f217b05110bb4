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


def compile_ir(text: str) -> Callable[[int], int]:
    """The function `entry`. Its code is freed together with it."""
    target, cpu, features = _host()
    # An engine owns its target machine, so each needs a new one.
    machine = target.create_target_machine(cpu=cpu, features=features, opt=1, jit=True)
    context = llvm.create_context()
    module = llvm.parse_assembly(text, context)
    module.triple, module.data_layout = machine.triple, str(machine.target_data)
    module.verify()
    _optimize(module, machine)
    engine = llvm.create_mcjit_compiler(module, machine)
    engine.finalize_object()
    entry = _Entry(engine.get_function_address("entry"))
    weakref.finalize(entry, _release, engine, context).atexit = False
    return entry


def _optimize(module: Any, machine: Any) -> None:
    options = llvm.create_pipeline_tuning_options(speed_level=1)
    options.loop_unrolling = options.loop_vectorization = options.slp_vectorization = False
    builder = llvm.create_pass_builder(machine, options)
    builder.getModulePassManager().run(module, builder)


def _release(engine: Any, context: Any) -> None:
    """In this order, which garbage collection alone wouldn't keep."""
    engine.close()
    context.close()
