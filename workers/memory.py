"""Hand back to the system what a large job has freed. The GNU C library would keep it for each thread."""

import ctypes
import platform


def give_back() -> None:
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).malloc_trim(0)
