"""Recognizes arrays, frames and paths without importing pandas or SciPy."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from ._job import Numbers, Request

Path = str | os.PathLike[str]


def is_path(value: object) -> bool:
    return isinstance(value, (str, os.PathLike))


def is_frame(value: object) -> bool:
    return hasattr(value, "columns") and hasattr(value, "index")


def is_sparse(value: object) -> bool:
    return hasattr(value, "tocoo")


def numbers(values: Any, name: str) -> Numbers:
    """A contiguous array of doubles, with NaN for whatever is masked or missing."""
    if hasattr(values, "columns") and not is_frame(values):
        raise ValueError(f"{name} would lose the names of its columns; convert it to pandas or NumPy")
    try:
        array = np.asanyarray(values.to_numpy(dtype=float, na_value=np.nan) if is_frame(values) else values)
        if array.dtype.kind not in "fiuO":
            raise TypeError(f"these are of type {array.dtype}")
        if isinstance(array, np.ma.MaskedArray):
            array = np.where(array.mask, np.nan, array.data)
        return np.ascontiguousarray(array, dtype=np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name} must hold real numbers, in rows of one length: {error}") from None


def add_points(request: Request, name: str, points: Any) -> None:
    """Adds a path, a mapping or data frame of positions by label, or an array in the order of the vertices."""
    if points is None or is_path(points):
        request.options[name] = points
        return
    if isinstance(points, Mapping):
        request.options[f"{name}_ids"] = [str(label) for label in points]
        points = list(points.values())
    elif is_frame(points):
        request.options[f"{name}_ids"] = [str(label) for label in points.index]

    values = numbers(points, name)
    if values.ndim not in (2, 3) or values.size == 0:
        raise ValueError(f"{name} must have a row of coordinates for each point")
    request.options[f"{name}_models"] = len(values) if values.ndim == 3 else None
    request.arrays[name] = values.reshape(-1, values.shape[-1])
