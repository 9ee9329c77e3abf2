"""Instances whose answers are known."""

import numpy as np
from scipy.spatial.distance import pdist


def edges_of(points, pairs=None):
    i, j = np.triu_indices(len(points), 1) if pairs is None else np.transpose(pairs)
    return np.column_stack([i, j, np.linalg.norm(points[i] - points[j], axis=1)])


def chain(count):
    """Each vertex has only the three before it, so there are 2^(count − 3) solutions."""
    points = np.random.default_rng(2).normal(size=(count, 3)).cumsum(axis=0)
    return edges_of(points, [(u, v) for v in range(count) for u in range(max(v - 3, 0), v)])


def assert_congruent(found, truth, within=1e-6):
    np.testing.assert_allclose(pdist(found), pdist(truth), atol=within, rtol=0)
