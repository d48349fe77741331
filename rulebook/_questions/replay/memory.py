"""Settings of the process that suit a replay, for as long as one runs. They change no figure."""

import ctypes
import gc
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

_SELDOM = 200_000
# From glibc's malloc.h. Left to itself, it raises the two thresholds as far as 64 MB and 32 MB.
_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3
_MB = 1 << 20


@contextmanager
def reusing_memory() -> Iterator[None]:
    """Each batch frees what it built, and the next needs as much again. So there is no garbage worth looking for, and
    no gain in handing the memory back to the system in between."""
    with ExitStack() as undoing:
        if 0 < (usual := gc.get_threshold())[0] < _SELDOM:
            gc.set_threshold(_SELDOM)
            undoing.callback(gc.set_threshold, *usual)
        if sys.platform == "linux" and hasattr(library := ctypes.CDLL(None), "gnu_get_libc_version"):
            library.mallopt(_MMAP_THRESHOLD, 32 * _MB)
            library.mallopt(_TRIM_THRESHOLD, 512 * _MB)
            undoing.callback(library.malloc_trim, ctypes.c_size_t(0))
            undoing.callback(library.mallopt, _TRIM_THRESHOLD, 64 * _MB)
        yield
