"""Turn assembly into a function that can be called. Equal texts are compiled once."""

import ctypes
import threading
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

from numpy.typing import NDArray

from core.machine_code.assembly import Assembly

_ONE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True)
class MachineCode:
    function: Any
    engine: Any
    """The code lives as long as this does."""

    def run(self, arrays: Sequence[NDArray[Any]], counts: Sequence[int]) -> None:
        """Other threads run meanwhile. The caller has checked the size of every array."""
        self.function(*(each.ctypes.data for each in arrays), *counts)


def machine_code(assembly: Assembly) -> MachineCode:
    with _ONE_AT_A_TIME:
        return _compiled(assembly.text(), len(assembly.pointers), len(assembly.counts))


@cache
def loaded_llvm() -> Any:
    """Not loaded on import, as a small job has no use for it."""
    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    return llvm


@lru_cache(maxsize=64)
def _compiled(text: str, pointers: int, counts: int) -> MachineCode:
    llvm = loaded_llvm()
    machine = llvm.Target.from_default_triple().create_target_machine(
        cpu=llvm.get_host_cpu_name(),
        features=llvm.get_host_cpu_features().flatten(),
        opt=1,
        jit=True,
    )
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(text), machine)
    engine.finalize_object()
    signature = ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * pointers, *[ctypes.c_int64] * counts)
    return MachineCode(signature(engine.get_function_address("run")), engine)
