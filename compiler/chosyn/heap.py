"""Whether glibc keeps freed memory for reuse. Only the command changes this: a Python program owns its process."""

import ctypes
import mmap
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_TRIM_THRESHOLD, _MMAP_MAX = -1, -4
_KEEPING = {_MMAP_MAX: 0, _TRIM_THRESHOLD: 1 << 30}
_USUAL = {_MMAP_MAX: 65536, _TRIM_THRESHOLD: 1 << 20}
_ADVISE_HUGE_PAGES = 14
_is_keeping = False


def keep_freed_memory() -> None:
    """glibc hands each large array back to the kernel, which must then clear fresh pages for the next."""
    global _is_keeping
    if sys.platform == "linux" and hasattr(ctypes.CDLL(None), "malloc_trim"):
        _configure(_KEEPING)
        _is_keeping = True


@contextmanager
def last_large_allocations(size: int) -> Iterator[None]:
    """For a block that takes about `size` bytes, in arrays too large for the gaps that earlier ones have left.

    Freed memory goes back to the kernel first. The block gets huge pages, which are cleared in far fewer steps, and
    after it glibc behaves as usual.
    """
    global _is_keeping
    if not _is_keeping:
        yield
        return
    libc = ctypes.CDLL(None)
    libc.malloc_trim(ctypes.c_size_t(0))
    libc.malloc.restype = ctypes.c_void_p
    size = min(size, _KEEPING[_TRIM_THRESHOLD] // 2)
    if start := libc.malloc(ctypes.c_size_t(size)):  # untouched, so it only lengthens the heap
        libc.madvise(ctypes.c_void_p(start - start % mmap.PAGESIZE), ctypes.c_size_t(size), _ADVISE_HUGE_PAGES)
        libc.free(ctypes.c_void_p(start))
    try:
        yield
    finally:
        _configure(_USUAL)
        libc.malloc_trim(ctypes.c_size_t(0))
        _is_keeping = False


def _configure(settings: dict[int, int]) -> None:
    for name, value in settings.items():
        ctypes.CDLL(None).mallopt(name, value)
