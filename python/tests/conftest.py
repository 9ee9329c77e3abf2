from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.distance import pdist, squareform


@pytest.fixture
def examples():
    return Path(__file__).parents[2] / "examples"


@pytest.fixture
def points():
    return np.random.default_rng(1).uniform(0, 10, (12, 3))


@pytest.fixture
def matrix(points):
    return squareform(pdist(points))
