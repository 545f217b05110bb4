"""From LLVM IR to a function that can be called."""

import ctypes
import weakref
from collections.abc import Callable
from functools import cache
from typing import Any

import llvmlite.binding as llvm

from workbench.evaluate.tiers import Tier

_Entry = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_int64)
_THOROUGH = 2  # LLVM's level of optimization, as in `-O2`


@cache
def _target() -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    return llvm.Target.from_triple(llvm.get_process_triple())


@cache
def _machine(optimizing: bool) -> Any:
    """The code generator for this processor. It is kept, because its tables are slow to make."""
    target = _target()
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM can't tell on every system
        features = ""
    # Under the large code model that a JIT usually has, each call is slow to compile. The small
    # one needs a program's code and constants near each other, which `compile_ir` sees to.
    is_x86 = target.triple.startswith("x86_64")
    return target.create_target_machine(
        cpu=llvm.get_host_cpu_name(),
        features=features,
        opt=_THOROUGH if optimizing else 0,
        reloc="pic" if is_x86 else "default",
        codemodel="small" if is_x86 else "jitdefault",
        jit=True,
    )


def compile_ir(text: str, tier: Tier) -> Callable[[int], int]:
    """The function `entry`. Its code is freed together with it.

    Tidied code takes about 7 times as long to make as quick code, and optimized code 17 times.
    The first runs nearly twice as fast, and the second a little more than that.
    """
    code = llvm.ObjectFileRef.from_data(_object_code(text, tier))
    # The engine only links. It owns a module and a code generator, and so gets idle ones.
    with llvm.create_context() as context, llvm.parse_assembly("", context) as nothing:
        idle = _target().create_target_machine(jit=True)
        engine = llvm.create_mcjit_compiler(nothing, idle, use_lmm=True)  # one piece of memory
        engine.remove_module(nothing)
    engine.add_object_file(code)
    engine.finalize_object()
    entry = _Entry(engine.get_function_address("entry"))
    weakref.finalize(entry, engine.close).atexit = False
    return entry


def _object_code(text: str, tier: Tier) -> bytes:
    machine = _machine(tier > Tier.QUICK)
    with llvm.create_context() as context, llvm.parse_assembly(text, context) as module:
        module.triple, module.data_layout = machine.triple, str(machine.target_data)
        module.verify()
        if tier > Tier.QUICK:
            _optimize(module, machine, tier)
        return bytes(machine.emit_object(module))


def _optimize(module: Any, machine: Any, tier: Tier) -> None:
    options = llvm.create_pipeline_tuning_options(speed_level=_THOROUGH)
    options.loop_unrolling = options.loop_vectorization = options.slp_vectorization = False
    builder = llvm.create_pass_builder(machine, options)
    passes = builder.getModulePassManager() if tier is Tier.OPTIMIZED else _tidying_passes()
    passes.run(module, builder)
    # `close` finds the empty `_dispose` of a base class first, and so would free nothing.
    llvm.newpassmanagers.NewPassManager._dispose(passes)
    passes.detach()


def _tidying_passes() -> Any:
    passes = llvm.create_new_module_pass_manager()
    passes.add_always_inliner_pass()
    passes.add_sroa_pass()
    passes.add_simplify_cfg_pass()
    passes.add_instruction_combine_pass()
    passes.add_jump_threading_pass()
    passes.add_loop_rotate_pass()
    passes.add_simplify_cfg_pass()
    return passes
