"""Loads the shared library, once in each process."""

import ctypes
import mmap
import os
import resource
from pathlib import Path

PATH = Path(__file__).with_name("libespalier.so")


class NativeArray(ctypes.Structure):
    """An espalier_array."""

    _fields_ = [
        ("name", ctypes.c_char_p), ("values", ctypes.c_void_p), ("rows", ctypes.c_int64), ("columns", ctypes.c_int64),
    ]


class Library:
    """The functions of espalier.h. ctypes releases the interpreter's lock for each call."""

    def __init__(self, path: str, forks: int = 0) -> None:
        _require_address_space()
        self.process = os.getpid()
        self.forks = forks
        self._functions = ctypes.CDLL(path)
        job, text, buffer = ctypes.c_void_p, ctypes.c_char_p, ctypes.c_void_p
        self.start = self._declare("start", job, text, ctypes.POINTER(NativeArray), ctypes.c_int32, job)
        self.wait = self._declare("wait", ctypes.c_int32, job, ctypes.c_int32)
        self.cancel = self._declare("cancel", None, job)
        self.get = self._declare("get", ctypes.c_int64, job, text, buffer, ctypes.c_int64)
        self.free = self._declare("free", None, job)

    def _declare(self, name: str, result: type | None, *arguments: type) -> "ctypes._NamedFuncPointer":
        function = self._functions[f"espalier_{name}"]
        function.restype = result
        function.argtypes = arguments
        return function


_loaded: Library | None = None


def current() -> Library:
    """The library of this process. There is no lock, which a fork could leave held: to load twice does no harm."""
    global _loaded
    if _loaded is None:
        _require_processor()
        _loaded = Library(str(PATH))
    elif _loaded.process != os.getpid():
        _loaded = _load_copy(_loaded.forks + 1)
    return _loaded


def _load_copy(forks: int) -> Library:
    """A fork keeps the library's locks and loses its threads, so the child starts afresh with a copy of its own."""
    # Some builds of Python lack os.memfd_create.
    descriptor = ctypes.CDLL(None, use_errno=True).memfd_create(b"libespalier", 0)
    if descriptor < 0:
        raise OSError(ctypes.get_errno(), "Espalier cannot start again after a fork; use the start method 'spawn'")
    with open(descriptor, "wb") as copy:
        copy.write(PATH.read_bytes())
        copy.flush()
        # The loader would take a name that an ancestor has used for the same library.
        return Library(f"/proc/self/fd/{'./' * forks}{descriptor}", forks)


def _require_address_space() -> None:
    """Under ulimit -v the library reserves a little over half of it, and would end the interpreter if it could not."""
    limit, _ = resource.getrlimit(resource.RLIMIT_AS)
    if limit == resource.RLIM_INFINITY:
        return
    try:
        mmap.mmap(-1, min(int(0.55 * limit) + (64 << 20), 1 << 44), flags=mmap.MAP_PRIVATE, prot=0).close()
    except OSError:
        raise MemoryError(
            "Espalier needs over half of the address space that ulimit -v allows to be free; raise that limit, or "
            "after a fork, use the start method 'spawn'") from None


def _require_processor() -> None:
    """On a processor without these instructions, the library would end the interpreter."""
    if os.uname().machine != "x86_64" or not os.path.exists("/proc/cpuinfo"):
        return
    with open("/proc/cpuinfo") as lines:
        flags = next((line.split() for line in lines if line.startswith("flags")), None)
    if flags is not None and not {"avx2", "fma", "bmi2"} <= set(flags):
        raise RuntimeError("Espalier needs a processor with AVX2")
