import pickle

import numpy as np
import pandas as pd
import pytest
from planted import assert_congruent
from scipy import sparse
from scipy.spatial.distance import pdist, squareform
from sklearn import manifold
from sklearn.base import clone
from sklearn.metrics import pairwise_distances
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

from espalier import MDS


@pytest.fixture
def features():
    return np.random.default_rng(6).normal(size=(40, 6))


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_it_takes_scikit_learns_arguments_and_reaches_its_stress(features):
    distances = pairwise_distances(features)
    theirs = manifold.MDS(dissimilarity="precomputed", normalized_stress=False, random_state=0, n_jobs=1)
    ours = MDS(**theirs.get_params()).fit(distances)
    assert ours.embedding_.shape == (40, 2)
    assert ours.stress_ == pytest.approx(((pdist(ours.embedding_) - pdist(features)) ** 2).sum())
    assert ours.stress_ <= 1.01 * theirs.fit(distances).stress_


def test_it_clones_pickles_and_ends_a_pipeline(points):
    estimator = clone(MDS(random_state=np.random.RandomState(1), n_jobs=-1).set_params(n_components=3))
    assert_congruent(make_pipeline(FunctionTransformer(pairwise_distances), estimator).fit_transform(points), points)
    assert_congruent(pickle.loads(pickle.dumps(estimator)).embedding_, points)


@pytest.mark.parametrize("form", [
    lambda cells: cells,
    lambda cells: sparse.csr_matrix(np.nan_to_num(cells)),
    lambda cells: sparse.coo_array(np.triu(np.nan_to_num(cells))),
    lambda cells: pd.DataFrame(cells).iloc[:, ::-1],
])
def test_the_stress_is_weighted_over_the_known_pairs(points, form):
    random = np.random.default_rng(7)
    lengths, weights = pdist(points) + random.normal(0, 0.05, 66), random.uniform(0.5, 2, 66)
    lengths[[3, 20, 41]] = np.nan
    estimator = MDS(3).fit(form(squareform(lengths, checks=False)), weights=squareform(weights))
    assert estimator.stress_ == pytest.approx(np.nansum(weights * (pdist(estimator.embedding_) - lengths) ** 2))
    assert_congruent(estimator.embedding_, points, within=0.3)


def test_only_a_robust_fit_ignores_a_blunder(points):
    lengths = pdist(points)
    lengths[9] += 4
    assert_congruent(MDS(3, robust=True).fit_transform(squareform(lengths)), points, within=1e-4)
    assert np.abs(pdist(MDS(3).fit_transform(squareform(lengths))) - pdist(points)).max() > 0.3


@pytest.mark.parametrize("estimator", [
    MDS(metric=False), MDS(metric_mds=False), MDS(dissimilarity="euclidean"), MDS(metric="cosine"),
])
def test_what_is_not_offered_is_refused(matrix, estimator):
    with pytest.raises(ValueError, match="only metric scaling of precomputed"):
        estimator.fit(matrix)


def test_features_are_not_taken_for_distances():
    with pytest.raises(ValueError, match="square"):
        MDS().fit([[0, 1, 3], [0, 2, 4], [1, 2, 5], [0, 3, 1]])
