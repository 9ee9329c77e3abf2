"""One command of the shared library, from its start to its outputs."""

import ctypes
import json
import os
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _library
from ._messages import in_python

Numbers = NDArray[np.float64]
Progress = Callable[[str, float | None], object]

RUNNING, DONE = 0, 1
ERRORS: dict[int, type[Exception]] = {2: ValueError, 3: OSError, 4: MemoryError, 5: RuntimeError}

# Python handles signals only between two waits.
WAIT_MILLISECONDS = 50
# A cancelled job that takes longer, such as one that reads an empty pipe, is left to end by itself.
GRACE_MILLISECONDS = 1000


@dataclass
class Request:
    """The options of a command, and its arrays, which must be contiguous."""

    options: dict[str, object]
    arrays: dict[str, Numbers] = field(default_factory=dict)


class Job:
    """A job of espalier.h. It is freed with this object."""

    _handle: int | None = None

    def __init__(self, request: Request, earlier: "Job | None" = None) -> None:
        self._library = _library.current()
        arrays = (_library.NativeArray * len(request.arrays))()
        for index, (name, array) in enumerate(request.arrays.items()):
            columns = array.shape[1] if array.ndim == 2 else 1
            arrays[index] = _library.NativeArray(name.encode(), array.ctypes.data, len(array), columns)
        options = _encode({name: value for name, value in request.options.items() if value is not None})
        self._handle = self._library.start(options, arrays, len(arrays), earlier._handle if earlier else None)
        if self._handle is None:
            raise MemoryError("there is not enough memory to start")

    def __del__(self, process: Callable[[], int] = os.getpid) -> None:
        # The default argument outlives the module, which may be gone when the interpreter exits.
        if self._handle is not None and self._library.process == process():
            self._library.free(self._handle)

    @property
    def is_here(self) -> bool:
        """False in the child of a fork."""
        return self._library.process == os.getpid()

    def finish(self, progress: Progress | None = None) -> "Job":
        """Waits for the end, and raises any failure. Whatever interrupts the wait stops the job too."""
        try:
            while (state := self._library.wait(self._handle, WAIT_MILLISECONDS)) == RUNNING:
                if progress is not None and (latest := self.text("progress")):
                    stage, fraction = latest.split("\t")
                    progress(stage, float(fraction) if fraction else None)
        except BaseException:
            self._library.cancel(self._handle)
            self._library.wait(self._handle, GRACE_MILLISECONDS)
            raise
        if state != DONE:
            raise ERRORS[state](in_python(self.text("error")))
        return self

    def text(self, name: str) -> str:
        """An output, or an empty string if there is none."""
        capacity = 2048
        while True:
            buffer = ctypes.create_string_buffer(capacity)
            size = self._library.get(self._handle, name.encode(), buffer, capacity)
            if size <= capacity:
                return buffer.raw[:max(size, 0)].decode()
            capacity = size

    def json(self, name: str) -> Any:
        text = self.text(name)
        return json.loads(text) if text else None

    def numbers(self, name: str, *shape: int) -> Numbers | None:
        size = self._library.get(self._handle, name.encode(), None, 0)
        if size < 0:
            return None
        values = np.empty(size // 8)
        self._library.get(self._handle, name.encode(), values.ctypes.data, size)
        return values.reshape(shape)


def _encode(options: dict[str, object]) -> bytes:
    try:
        return _ENCODER.encode(options).encode()
    except ValueError:
        names = [name for name, value in options.items() if isinstance(value, float) and not np.isfinite(value)]
        raise ValueError(f"{' and '.join(names) or 'each option'} must be a finite number") from None


def _plain(value: object) -> object:
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    raise TypeError(f"{value!r} cannot be the value of an option")


_ENCODER = json.JSONEncoder(default=_plain, allow_nan=False)
