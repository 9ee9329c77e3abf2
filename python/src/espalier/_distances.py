"""Turns the ways in which Python holds distances into a request. The library judges their values."""

import csv
import io
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from ._arrays import is_frame, is_path, is_sparse, numbers
from ._job import Numbers, Request


class Distances:
    """Puts distances in a request, and remembers the caller's label of each vertex."""

    def __init__(self, request: Request, distances: Any, edges: Any, labels: Iterable[Hashable] | None) -> None:
        if (distances is None) == (edges is None):
            raise ValueError("give either a matrix, a data frame or a path, or else edges=")
        self._request = request
        self._source = distances if edges is None else edges
        self._labels = None if labels is None else list(labels)
        self._table_labels: dict[str, Hashable] = {}
        self._sparse_cells: tuple[Any, Any] | None = None
        if labels is not None and (is_path(self._source) or _is_table(self._source)):
            raise ValueError("labels= is for arrays; a file or a data frame names its own points")

        if edges is not None and request.options.setdefault("layout", "list") != "list":
            raise ValueError("edges= is a list, and has no other layout")
        self._add(self._source, is_list=request.options.get("layout") == "list")
        if self._labels is not None:
            request.options["ids"] = [str(label) for label in self._labels]

    def labels(self, count: int, ids: list[Hashable] | None) -> Sequence[Hashable]:
        """The label of each vertex, given the ids that the library has read from a file or a table."""
        if ids is None:
            return range(count) if self._labels is None else self._labels
        return [self._table_labels.get(str(id), id) for id in ids] if self._table_labels else ids

    def add_sigmas(self, sigma: Any, weights: Any) -> None:
        """Takes standard deviations or weights, 1/σ², in the places of the distances."""
        if sigma is None and weights is None:
            return
        if sigma is not None and weights is not None:
            raise ValueError("give only one of sigma= and weights=")
        if not self._request.arrays:
            raise ValueError("for a file or a table, give sigma or weight as a column of a list")

        if weights is None:
            self._request.arrays["sigmas"] = self._beside_distances(sigma, "sigma")
            return
        weights = self._beside_distances(weights, "weights")
        if (weights < 0).any():
            raise ValueError("weights must not be negative")
        with np.errstate(divide="ignore"):
            self._request.arrays["sigmas"] = 1 / np.sqrt(np.abs(weights))

    def _add(self, source: Any, is_list: bool) -> None:
        if isinstance(source, np.ndarray) and source.dtype != object:
            self._add_array(numbers(source, "distances"), is_list)
        elif is_path(source):
            self._request.options["path"] = source
        elif is_sparse(source):
            self._add_sparse(source)
        elif is_frame(source) and not is_list and _is_labelled_square(source):
            self._labels = list(source.index)
            self._add_array(numbers(source[self._labels], "distances"), is_list)
        elif _is_table(source):
            self._add_table(source, is_list)
        else:
            rows = list(source) if isinstance(source, Iterable) and not hasattr(source, "columns") else source
            if _has_names(rows):
                self._add_array(self._number_ends(rows), is_list=True)
            else:
                self._add_array(numbers(rows, "distances"), is_list)

    def _add_array(self, values: Numbers, is_list: bool) -> None:
        if values.ndim == 1 and not is_list:
            self._request.arrays["condensed"] = values
        elif values.ndim == 2 and values.shape[0] == values.shape[1] and not is_list:
            self._request.arrays["matrix"] = values
        elif values.ndim == 2 and values.shape[1] in (3, 4):
            self._request.arrays["edges"] = values
        elif is_list:
            raise ValueError(f"edges are rows of i, j, distance or i, j, lower, upper, and not of shape {values.shape}")
        else:
            raise ValueError(
                f"an array of shape {values.shape} is neither a square matrix, a condensed one, nor rows of i, j, "
                "distance; if it holds coordinates, give scipy.spatial.distance.pdist of them")

    def _add_sparse(self, matrix: Any) -> None:
        if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
            raise ValueError(f"a sparse matrix must be square, not of shape {matrix.shape}")
        cells = matrix.tocoo(copy=True)
        # Blocks and diagonals are padded with zeros that nobody stored.
        if self._request.options.pop("zero_unknown", None) or matrix.format in ("bsr", "dia"):
            cells.eliminate_zeros()
        self._sparse_cells = (cells.row, cells.col)
        self._request.options["vertices"] = matrix.shape[0]
        self._request.arrays["edges"] = np.column_stack([cells.row, cells.col, numbers(cells.data, "distances")])

    def _add_table(self, table: Any, is_list: bool) -> None:
        """The library reads it as it would a CSV file, by its header."""
        if table.index.nlevels == 2:
            columns = table if is_frame(table) else table.to_frame(table.name or "distance")
            table = columns.rename_axis(["i", "j"]).reset_index()
            is_list = True
        header = list(table.columns)
        cells = table.astype(object).where(table.notna(), None).to_numpy().tolist()
        has_header = header != list(range(len(header)))
        is_numbered = table.index.name is None and table.index.dtype.kind == "i"
        if not is_list and not (is_numbered and (len(header) == len(cells) or not has_header)):
            header = [None, *header]
            cells = [[label, *row] for label, row in zip(table.index, cells)]
            has_header = True

        rows = [header, *cells] if has_header else cells
        text = io.StringIO()
        csv.writer(text).writerows(rows)
        self._request.options.update(table=text.getvalue(), decimal="point", hash="name")
        if is_list:
            self._request.options["layout"] = "list"
        names = (cell for row in cells for cell in row if cell is not None and not isinstance(cell, (int, float)))
        self._table_labels = {str(label): label for label in [*table.index, *table.columns, *names]}

    def _number_ends(self, rows: Any) -> Numbers:
        """Named points are numbered as in the labels, or else as they first come."""
        if self._labels is None:
            self._labels = list(dict.fromkeys(end for row in rows for end in row[:2]))
        position = {label: vertex for vertex, label in enumerate(self._labels)}
        try:
            return numbers([[position[i], position[j], *lengths] for i, j, *lengths in rows], "edges")
        except KeyError as error:
            raise ValueError(f"edges: {error} is not among the labels") from None

    def _beside_distances(self, given: Any, name: str) -> Numbers:
        """One number for each cell of a matrix, or for each edge."""
        (layout, distances), = self._request.arrays.items()
        shape = distances.shape[:1] if layout == "edges" else distances.shape
        if np.isscalar(given):
            return np.full(shape, numbers(given, name)[0])
        if is_frame(given) and is_frame(self._source):
            given = given.reindex(index=self._labels, columns=self._labels)

        expected = shape if self._sparse_cells is None else self._source.shape
        values = given.tocsr() if is_sparse(given) else numbers(given, name)
        if values.shape != expected:
            raise ValueError(f"{name} must be one number or of shape {expected}, not of shape {values.shape}")
        if is_sparse(given) and given.format == "coo" and values.nnz < given.nnz:
            raise ValueError(f"{name} has a cell twice; give repeated readings as edges=")
        if self._sparse_cells is not None:
            return numbers(values[self._sparse_cells], name).reshape(shape)
        return numbers(values.toarray() if is_sparse(values) else values, name).reshape(shape)


def _is_table(value: object) -> bool:
    """A data frame, or a series with a pair of points for each value."""
    return is_frame(value) or getattr(getattr(value, "index", None), "nlevels", 1) == 2


def _is_labelled_square(frame: Any) -> bool:
    return len(frame.index) == len(frame.columns) == len(set(frame.index)) and set(frame.index) == set(frame.columns)


def _has_names(rows: Any) -> bool:
    """Whether rows are those of a list whose points are named."""
    return (
        isinstance(rows, list)
        and all(isinstance(row, (list, tuple, np.ndarray)) and len(row) > 2 for row in rows)
        and any(isinstance(end, str) for row in rows for end in row[:2])
    )
