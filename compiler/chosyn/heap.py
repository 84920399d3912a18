"""Whether glibc keeps freed memory for reuse. Only the command changes this: a Python program owns its process."""

import ctypes
import sys

_TRIM_THRESHOLD, _MMAP_MAX = -1, -4
_KEEPING = {_MMAP_MAX: 0, _TRIM_THRESHOLD: 1 << 30}
_USUAL = {_MMAP_MAX: 65536, _TRIM_THRESHOLD: 1 << 20}
_is_keeping = False


def keep_freed_memory() -> None:
    """glibc hands each large array back to the kernel, which must then clear fresh pages for the next."""
    global _is_keeping
    if sys.platform == "linux" and hasattr(ctypes.CDLL(None), "malloc_trim"):
        _configure(_KEEPING)
        _is_keeping = True


def release_freed_memory() -> None:
    """For when few arrays will follow, and those too large for the gaps that earlier ones have left."""
    global _is_keeping
    if _is_keeping:
        _configure(_USUAL)
        ctypes.CDLL(None).malloc_trim(ctypes.c_size_t(0))
        _is_keeping = False


def _configure(settings: dict[int, int]) -> None:
    for name, value in settings.items():
        ctypes.CDLL(None).mallopt(name, value)
