"""A scikit-learn estimator on `fit`."""

import os
from typing import Any

import numpy as np
from scipy import sparse
from scipy.spatial.distance import cdist
from sklearn.base import BaseEstimator
from sklearn.utils import check_random_state

from ._arrays import is_frame, is_sparse, numbers
from ._commands import fit
from ._job import Numbers


class MDS(BaseEstimator):  # type: ignore[misc]
    """Stands in for scikit-learn's MDS(dissimilarity="precomputed"), and takes missing distances and weights too.

    It minimizes the same stress, the sum of the squared errors of the distances.

    Parameters:
        n_components: The number of coordinates of a point.
        robust: Leaves the likely blunders out of the fit.
        random_state: The seed. None gives the same result each time.
        n_jobs: The number of threads, as joblib counts them, but all cores for None.
        metric, metric_mds, dissimilarity: Only metric scaling of precomputed distances is offered.
        normalized_stress: Only the raw stress is offered.
        init, n_init, max_iter, eps, verbose, metric_params: Accepted so that code need not change, and not used.

    Attributes:
        embedding_: The coordinates, centred on their mean.
        stress_: The raw stress, weighted, over the pairs that are known.
        dissimilarity_matrix_: The distances, as they were given.
        result_: The `FitResult`, with the outliers and the report.
    """

    def __init__(
        self,
        n_components: int = 2,
        *,
        robust: bool = False,
        random_state: Any = None,
        n_jobs: int | None = None,
        metric: bool | str = True,
        dissimilarity: str | None = None,
        metric_mds: bool = True,
        metric_params: object = None,
        init: object = None,
        n_init: int | None = None,
        max_iter: int | None = None,
        eps: float | None = None,
        verbose: int = 0,
        normalized_stress: bool | str = False,
    ) -> None:
        self.n_components = n_components
        self.robust = robust
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.metric = metric
        self.dissimilarity = dissimilarity
        self.metric_mds = metric_mds
        self.metric_params = metric_params
        self.init = init
        self.n_init = n_init
        self.max_iter = max_iter
        self.eps = eps
        self.verbose = verbose
        self.normalized_stress = normalized_stress

    def fit(self, X: Any, y: object = None, init: object = None, *, weights: Any = None) -> "MDS":
        """Fits a square matrix, dense with NaN for unknown or sparse. `y` and `init` are not used."""
        # From version 1.8 on, scikit-learn says metric for dissimilarity, and metric_mds for metric.
        is_precomputed = "precomputed" in (self.dissimilarity, self.metric) or (
            self.dissimilarity is None and self.metric is True)
        if not is_precomputed or self.metric is False or not self.metric_mds:
            raise ValueError("only metric scaling of precomputed distances is offered; see pairwise_distances")
        if self.normalized_stress not in (False, "auto"):
            raise ValueError("only the raw stress is offered")
        matrix = X if is_sparse(X) else numbers(X, "X")
        if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
            raise ValueError(f"X must be a square matrix of distances, not of shape {matrix.shape}")
        if is_frame(X) and set(X.index) == set(X.columns):
            matrix = numbers(X[list(X.index)], "X")
        if is_frame(X) and is_frame(weights):
            weights = weights.loc[X.index, X.index if set(X.index) == set(X.columns) else X.columns]

        self.result_ = fit(
            matrix, self.n_components, weights=weights, keep_outliers=not self.robust, seed=self._seed(),
            threads=self._threads())
        assert self.result_.coordinates is not None
        self.embedding_: Numbers = self.result_.coordinates - self.result_.coordinates.mean(axis=0)
        self.stress_ = _stress(matrix, weights, self.embedding_)
        self.dissimilarity_matrix_ = matrix
        self.n_features_in_ = matrix.shape[1]
        return self

    def fit_transform(self, X: Any, y: object = None, init: object = None, *, weights: Any = None) -> Numbers:
        """Fits, and returns the coordinates."""
        return self.fit(X, y, init, weights=weights).embedding_

    def _seed(self) -> int | None:
        if self.random_state is None or isinstance(self.random_state, (int, np.integer)):
            return None if self.random_state is None else int(self.random_state)
        return int(check_random_state(self.random_state).randint(2**31))

    def _threads(self) -> int | None:
        if self.n_jobs is None or self.n_jobs >= 0:
            return self.n_jobs
        return max(len(os.sched_getaffinity(0)) + 1 + self.n_jobs, 1)

    def _more_tags(self) -> dict[str, bool]:
        return {"pairwise": True, "allow_nan": True}

    def __sklearn_tags__(self) -> Any:
        """The same as `_more_tags`, from scikit-learn 1.6 on."""
        tags = super().__sklearn_tags__()
        tags.input_tags.pairwise = tags.input_tags.allow_nan = tags.input_tags.sparse = True
        return tags


def _stress(matrix: Any, weights: Any, points: Numbers) -> float:
    """A pair that both halves of the matrix give counts once, with the mean of its two terms."""
    if is_sparse(matrix):
        cells = matrix.tocoo()
        is_known = np.isfinite(cells.data)
        i, j = cells.row[is_known], cells.col[is_known]
        terms = (np.linalg.norm(points[i] - points[j], axis=1) - cells.data[is_known]) ** 2
        given = sparse.csr_array((np.ones(len(i)), (i, j)), matrix.shape)
        if weights is not None:
            terms *= weights if np.isscalar(weights) else np.ravel(sparse.csr_array(weights)[i, j])
        return float((terms / np.ravel((given + given.T)[i, j])).sum())

    is_known = np.isfinite(matrix)
    terms = (cdist(points, points) - matrix) ** 2
    if weights is not None:
        terms *= weights.toarray() if is_sparse(weights) else np.asarray(weights)
    np.fill_diagonal(terms, 0)
    return float(terms.sum(where=is_known) - terms.sum(where=is_known & is_known.T) / 2)
