"""What a Python user would write to turn distances into coordinates.

Usage: peers.py exact|matrix|sensors DIMENSION INPUT OUTPUT

Prints the seconds from opening the input to having written the coordinates, and so leaves out Python's start and
its imports.
"""
import sys
import time
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import shortest_path
from scipy.sparse.linalg import eigsh
from sklearn.manifold import smacof

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


def classical_mds(distances: Floats, dimension: int) -> Floats:
    gram = -0.5 * distances**2
    gram -= gram.mean(axis=0)
    gram -= gram.mean(axis=1, keepdims=True)
    values, vectors = eigsh(gram, k=dimension, which="LA")
    return np.asarray(vectors * np.sqrt(values))


def solve_matrix(path: str, dimension: int) -> tuple[Integers, Floats]:
    """Classical MDS alone, which is exact on an exact matrix."""
    points = classical_mds(np.loadtxt(path), dimension)
    return np.arange(1, len(points) + 1, dtype=np.int64), points


def fit_matrix(path: str, dimension: int) -> tuple[Integers, Floats]:
    """SMACOF from classical MDS."""
    distances = np.loadtxt(path)
    start = classical_mds(distances, dimension)
    points, _ = smacof(distances, n_components=dimension, init=start, n_init=1, normalized_stress=False)
    return np.arange(1, len(points) + 1, dtype=np.int64), points


def fit_sensors(path: str, dimension: int) -> tuple[Integers, Floats]:
    """MDS on shortest paths, and then least squares with an exact sparse Jacobian."""
    table = np.loadtxt(path)
    ids, ends = np.unique(table[:, :2].astype(np.int64), return_inverse=True)
    first, second = ends.reshape(-1, 2).T
    lengths = table[:, 2]
    graph = csr_matrix((lengths, (first, second)), shape=(len(ids), len(ids)))
    start = classical_mds(shortest_path(graph, method="D", directed=False), dimension)

    axes = np.arange(dimension)
    columns = np.hstack([dimension * first[:, None] + axes, dimension * second[:, None] + axes]).ravel()
    row_starts = 2 * dimension * np.arange(len(lengths) + 1)

    def differences(flat: Floats) -> Floats:
        points = flat.reshape(-1, dimension)
        return np.asarray(points[first] - points[second])

    def residuals(flat: Floats) -> Floats:
        return np.asarray(np.linalg.norm(differences(flat), axis=1) - lengths)

    def jacobian(flat: Floats) -> csr_matrix:
        directions = differences(flat)
        directions /= np.maximum(np.linalg.norm(directions, axis=1, keepdims=True), 1e-12)
        entries = np.hstack([directions, -directions]).ravel()
        return csr_matrix((entries, columns, row_starts), shape=(len(lengths), flat.size), copy=True)

    return ids, least_squares(residuals, start.ravel(), jac=jacobian).x.reshape(-1, dimension)


def main() -> None:
    methods: dict[str, Callable[[str, int], tuple[Integers, Floats]]] = {
        "exact": solve_matrix, "matrix": fit_matrix, "sensors": fit_sensors}
    method, dimension, source, target = sys.argv[1:]
    began = time.perf_counter()
    ids, points = methods[method](source, int(dimension))
    header = ",".join(["id", *(f"x{axis + 1}" for axis in range(int(dimension)))])
    np.savetxt(target, np.column_stack([ids, points]), fmt="%.17g", delimiter=",", header=header, comments="")
    print(time.perf_counter() - began)


if __name__ == "__main__":
    main()
