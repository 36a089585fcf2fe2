"""Turn assembly into a function that can be called. Equal texts are compiled once."""

import ctypes
import threading
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from core.evaluation.kernels.lowering import COUNTS, POINTERS

SIGNATURE = ctypes.CFUNCTYPE(
    None, *[ctypes.c_void_p] * len(POINTERS), *[ctypes.c_int64] * len(COUNTS)
)
_ONE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True)
class MachineCode:
    run: Any
    """It lets other threads run meanwhile."""
    engine: Any
    """The code lives as long as this does."""


def machine_code(assembly: str) -> MachineCode:
    with _ONE_AT_A_TIME:
        return _compiled(assembly)


@lru_cache(maxsize=64)
def _compiled(assembly: str) -> MachineCode:
    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    machine = llvm.Target.from_default_triple().create_target_machine(
        cpu=llvm.get_host_cpu_name(),
        features=llvm.get_host_cpu_features().flatten(),
        opt=1,
        jit=True,
    )
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(assembly), machine)
    engine.finalize_object()
    return MachineCode(SIGNATURE(engine.get_function_address("run")), engine)
