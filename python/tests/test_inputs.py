import math
import re

import numpy as np
import pandas as pd
import pytest
from planted import assert_congruent, edges_of
from scipy import sparse
from scipy.spatial.distance import cdist, pdist, squareform

import espalier

NAMES = ["oak", "#2", "a,b", 'the "pond"', "Ängen", "NA", "x y", "=1+1", "well", "gate", "<b>", "shed"]
TRIANGLE = [[0, 3, 4], [3, 0, 5], [4, 5, 0]]


def with_holes(matrix):
    holed = matrix.copy()
    holed[0, 7] = holed[7, 0] = holed[2, 9] = holed[9, 2] = np.nan
    return holed


@pytest.mark.parametrize("form", [
    lambda d: d,
    lambda d: d.tolist(),
    with_holes,
    lambda d: np.nan_to_num(with_holes(d), nan=np.inf),
    lambda d: np.where(np.tri(len(d), dtype=bool), np.nan, d),
    lambda d: np.ma.masked_greater(np.nan_to_num(with_holes(d), nan=1e9), 1e8),
    np.asfortranarray,
    lambda d: np.repeat(d, 2, axis=1)[:, ::2],
    lambda d: d.astype(">f8"),
    squareform,
    lambda d: pd.Series(squareform(d)),
    sparse.csr_matrix,
    lambda d: sparse.csc_array(np.triu(np.nan_to_num(with_holes(d)))),
    lambda d: sparse.bsr_matrix(np.nan_to_num(with_holes(d)), blocksize=(2, 2)),
    sparse.coo_array,
    pd.DataFrame,
])
def test_each_form_of_a_matrix_gives_the_points(points, matrix, form):
    result = espalier.solve(form(matrix))
    assert list(result.labels) == list(range(12))
    assert_congruent(result.coordinates, points)


def test_the_input_is_left_as_it_was(matrix):
    given = np.nan_to_num(with_holes(matrix), nan=np.inf)
    before = given.copy()
    espalier.solve(given)
    np.testing.assert_array_equal(given, before)


@pytest.mark.parametrize("blur, within", [(np.float32, 1e-4), (lambda d: d.round(2), 0.2)])
def test_the_tolerance_follows_the_digits(points, matrix, blur, within):
    assert_congruent(espalier.solve(blur(matrix)).coordinates, points, within)


@pytest.mark.parametrize("form", [lambda e: e, lambda e: map(tuple, e), lambda e: e[:, [1, 0, 2, 2]], pd.DataFrame])
def test_edges_count_from_zero(points, form):
    assert_congruent(espalier.solve(edges=form(edges_of(points))).coordinates, points)


def test_three_edges_are_no_matrix_when_named_so():
    rows = [[0, 1, 3], [0, 2, 4], [1, 2, 5]]
    assert espalier.solve(edges=rows, dim=2).status == "solved"
    with pytest.raises(ValueError, match='layout="list"'):
        espalier.solve(rows, dim=2)


def test_intervals_may_lack_an_end():
    rows = [[0, 1, 1, 1], [1, 2, 1, 1], [0, 2, 1.5, np.nan], [2, 3, np.nan, 2], [0, 3, 3, np.inf]]
    with pytest.warns(espalier.EspalierWarning, match="move freely"):
        x = espalier.solve(edges=rows, dim=2, tolerance=1e-6).coordinates
    assert math.dist(x[0], x[2]) > 1.4999 and math.dist(x[2], x[3]) < 2.0001 and math.dist(x[0], x[3]) > 2.9999


def test_a_matrix_of_bounds(matrix):
    bounds = np.triu(matrix * 1.01) + np.tril(matrix * 0.99)
    found = espalier.solve(bounds, layout="bounds-matrix").coordinates
    np.testing.assert_allclose(pdist(found), squareform(matrix), rtol=0.012)


def long_frame(points):
    rows = [(NAMES[int(i)], NAMES[int(j)], length) for i, j, length in edges_of(points)]
    return pd.DataFrame(rows, columns=["from", "to", "distance"])


@pytest.mark.parametrize("form", [
    lambda x: pd.DataFrame(cdist(x, x), NAMES, NAMES),
    lambda x: pd.DataFrame(cdist(x, x), NAMES, NAMES)[NAMES[::-1]],
    lambda x: pd.DataFrame(cdist(x, x), columns=NAMES),
    lambda x: pd.DataFrame(cdist(x, x), NAMES, NAMES).stack(),
    long_frame,
    lambda x: long_frame(x).sample(frac=0.95, random_state=1),
    lambda x: long_frame(x)[["distance", "to", "from"]].rename_axis("shot"),
    lambda x: long_frame(x).set_index(["from", "to"]),
    lambda x: long_frame(x).to_numpy(),
    lambda x: list(long_frame(x).itertuples(index=False)),
])
def test_labels_stay_with_their_points(points, form):
    assert_congruent(espalier.solve(form(points)).to_frame().loc[NAMES], points)


def test_a_numeric_list_keeps_its_ids_whatever_its_index(points):
    frame = pd.DataFrame(edges_of(points), columns=["i", "j", "distance"]).astype({"i": int, "j": int})
    frame[["i", "j"]] += 100
    frame.index = pd.date_range("2020-01-01", periods=len(frame))
    assert_congruent(espalier.solve(frame).to_frame().loc[range(100, 112)], points)


def test_a_table_from_tags_to_anchors(points):
    beacons = pd.DataFrame(points[:5], ["A1", "A2", "A3", "A4", "A5"])
    ranges = pd.DataFrame(cdist(points[5:], beacons), columns=beacons.index)
    found = espalier.solve(ranges, anchors=beacons).to_frame()
    np.testing.assert_allclose(found.loc[ranges.index], points[5:], atol=1e-6)


def test_anchors_come_by_label_in_order_or_from_a_file(points, matrix, tmp_path):
    by_label = {NAMES[v]: points[v] for v in (9, 2, 5, 7)}
    pd.DataFrame(points[:4], columns=list("xyz")).to_csv(tmp_path / "anchors.csv", index_label="id")
    for anchors, labels in [(by_label, NAMES), (points[:4], None), (tmp_path / "anchors.csv", None)]:
        found = espalier.solve(matrix, labels=labels, anchors=anchors).coordinates
        np.testing.assert_allclose(found, points, atol=1e-6)


def test_a_path_keeps_the_ids_of_its_file(examples):
    result = espalier.solve(examples / "protein.nmr")
    assert result.labels[:2] == [1, 2]
    assert result.summary["natural_hand"]


def test_a_warning_is_pythons_and_names_the_callers_line():
    with pytest.warns(espalier.EspalierWarning, match="zero_unknown=True") as caught:
        espalier.solve([[0, 0, 1], [0, 0, 1], [1, 1, 0]], dim=1)
    assert caught[0].filename == __file__


def test_edges_that_count_from_one_are_warned_of():
    with pytest.warns(espalier.EspalierWarning) as caught:
        espalier.solve(edges=[[1, 2, 3], [1, 3, 4], [2, 3, 5]], dim=2)
    assert "no distance for 0" in str(caught[0].message)


@pytest.mark.parametrize("arguments, message", [
    ({}, "give either"),
    ({"distances": TRIANGLE, "edges": TRIANGLE}, "give either"),
    ({"distances": []}, "condensed matrix"),
    ({"distances": np.zeros((0, 0))}, "no distances"),
    ({"distances": np.full((3, 3), np.nan)}, "no distances"),
    ({"distances": [1, 2, 3, 4]}, "such as 3 or 6, and not 4"),
    ({"distances": np.ones((5, 2))}, "shape (5, 2)"),
    ({"distances": np.ones((2, 2, 2))}, "shape (2, 2, 2)"),
    ({"distances": np.full((5, 3), 0.5)}, "pdist"),
    ({"distances": [[0, 1], [1]]}, "rows of one length"),
    ({"distances": np.ones((2, 2), complex)}, "complex"),
    ({"distances": object()}, "real numbers"),
    ({"distances": [[0, -3], [-3, 0]]}, "a negative distance: -3 between 0 and 1"),
    ({"distances": [[0, -np.inf], [1, 0]]}, "not a finite number"),
    ({"distances": [[0, 1e200], [1e200, 0]]}, "a distance above"),
    ({"distances": [[0, 1], [2, 0]]}, "espalier.fit"),
    ({"distances": [[1, 0.5], [0.5, 1]]}, "similarities"),
    ({"distances": sparse.eye(2, 3)}, "must be square"),
    ({"distances": "no such file.csv"}, "no such file.csv: "),
    ({"distances": "nul\0.csv"}, "nul"),
    ({"distances": "\udc80.csv"}, "path takes text"),
    ({"distances": pd.DataFrame({"from": ["a"], "to": ["b"], "distance": ["far"]})}, "'far'"),
    ({"edges": [[0, -1, 2]]}, "-1 in row 0 is no vertex"),
    ({"edges": [[0, 1e12, 2]]}, "is no vertex"),
    ({"edges": [[0, 1, 2, 1]]}, "lower bound above"),
    ({"edges": [[0, 2, 1]], "labels": "ab"}, "there are 2 vertices"),
    ({"edges": [("a", "c", 1)], "labels": "ab"}, "'c' is not among"),
    ({"edges": [[0, 1, 1]], "zero_unknown": True}, "is for a matrix"),
    ({"distances": TRIANGLE, "labels": "aab"}, "one distinct id"),
    ({"distances": TRIANGLE, "dim": 0}, "dim takes a whole number from 1 to 256, not 0"),
    ({"distances": TRIANGLE, "dim": "2"}, "dim takes"),
    ({"distances": TRIANGLE, "tolerance": math.nan}, "tolerance must be a finite number"),
    ({"distances": TRIANGLE, "threads": 10**30}, "threads takes"),
    ({"distances": TRIANGLE, "method": "magic"}, "one of auto, bp"),
    ({"distances": TRIANGLE, "all": True, "limit": 2}, "only one of"),
    ({"distances": TRIANGLE, "sheet": "first"}, "sheet does not go with"),
    ({"distances": TRIANGLE, "anchors": {0: [0, 0]}}, "2 columns, but dim is 3"),
    ({"distances": TRIANGLE, "anchors": {7: [0, 0, 0]}}, "no vertex '7'"),
    ({"distances": TRIANGLE, "anchors": {0: [0, 0, np.nan]}}, "Only a best fit"),
    ({"distances": TRIANGLE, "anchors": [[1e300, 0, 0]]}, "finite coordinates"),
    ({"distances": TRIANGLE, "anchors": np.zeros((4, 3))}, "distinct vertices"),
])
def test_bad_input_is_a_value_error_that_names_the_cause(arguments, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        espalier.solve(**arguments)


def test_a_misspelled_keyword_is_a_type_error():
    with pytest.raises(TypeError, match="dimension"):
        espalier.solve(TRIANGLE, dimension=2)


@pytest.mark.filterwarnings("ignore::espalier.EspalierWarning")
@pytest.mark.parametrize("command", [espalier.solve, espalier.fit, espalier.analyze])
def test_absurd_cells_give_a_result_or_a_value_error(matrix, command):
    random = np.random.default_rng(3)
    absurd = [0, -0.0, np.nan, np.inf, -np.inf, -1, 1e-320, 1e-70, 1e59, 1e308, 1, 1e9]
    outcomes = set()
    for _ in range(60):
        size = random.integers(1, 7)
        cells = matrix[:size, :size].copy()
        for i, j in random.integers(0, size, (2, 2)):
            cells[i, j] = cells[j, i] = random.choice(absurd)
        try:
            outcomes.add(bool(command(cells, random.integers(1, 5)).message))
        except ValueError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}
