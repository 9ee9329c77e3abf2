import html
import re

import numpy as np
import pandas as pd
import pytest
from planted import assert_congruent, chain, edges_of
from scipy import sparse
from scipy.optimize import least_squares
from scipy.spatial.distance import pdist, squareform

import espalier


def test_all_solutions_are_listed_counted_and_foreseen():
    edges = chain(8)
    listed = espalier.solve(edges=edges, all=True)
    assert listed.complete and listed.solutions.shape == (32, 8, 3)
    assert len(np.unique(listed.solutions.round(6), axis=0)) == 32
    assert espalier.verify(edges=edges, coordinates=listed.solutions)

    counted = espalier.solve(edges=edges, count=True)
    assert (counted.count, counted.complete, len(counted.solutions)) == (32, True, 0)
    assert len(espalier.solve(edges=edges, limit=5).solutions) == 5
    assert len(espalier.solve(edges=edges, sample=6).solutions) == 6

    analysis = espalier.analyze(edges=edges, labels="abcdefgh")
    assert (analysis.order, analysis.log2_solutions, analysis.symmetry_vertices) == ("dmdgp", 5, list("defgh"))
    assert list(analysis.log2_widths) == [0, 0, 0, 1, 2, 3, 4, 5]


def test_a_count_may_have_thousands_of_digits():
    steps = [[v, v + 1, 1] for v in range(15_000)]
    assert espalier.solve(edges=steps, dim=1, count=True).count == 2**15_000


def test_too_many_solutions_are_a_memory_error():
    with pytest.raises(MemoryError, match="fill 2 MB; set a limit"):
        espalier.solve(edges=chain(30), all=True, memory_limit=2)


def test_no_solution_is_a_result():
    result = espalier.solve([3, 4, 50], dim=2)
    assert (result.status, result.coordinates, result.solutions.shape) == ("infeasible", None, (0, 3, 2))
    assert repr(result).startswith("infeasible: ") and "espalier.fit" in result.message
    assert "The best fit: not a solution" in result.report()
    with pytest.raises(ValueError, match="no coordinates"):
        result.to_frame()
    with pytest.raises(ValueError, match="no coordinates"):
        result.write("unwritten.csv")


def test_ambiguous_points_have_their_labels():
    rows = [("a", "b", 4), ("a", "t", 3), ("b", "t", 3)]
    assert espalier.solve(rows, dim=2, anchors={"a": (0, 0), "b": (4, 0)}).ambiguous == [["t"]]


def noisy(points, sigma=0.01):
    exact = pdist(points)
    return exact + sigma * np.random.default_rng(4).normal(size=exact.shape)


def test_a_fit_names_the_blunder(points):
    cells = squareform(noisy(points))
    cells[3, 8] = cells[8, 3] = cells[3, 8] + 2
    result = espalier.fit(cells, labels="abcdefghijkl")
    assert [(one.i, one.j) for one in result.outliers] == [("d", "i")]
    assert result.noise == pytest.approx(0.01, rel=0.4)
    assert_congruent(result.coordinates, points, within=0.05)


@pytest.mark.parametrize("form", ["condensed", "square", "edges", "sparse", "frame", "column"])
def test_weights_give_the_weighted_least_squares(points, form):
    sigma = np.random.default_rng(5).uniform(0.01, 0.2, 66)
    lengths = noisy(points, sigma)
    best = least_squares(lambda x: (pdist(x.reshape(-1, 3)) - lengths) / sigma, points.ravel(), xtol=1e-14, ftol=1e-14)
    edges = np.column_stack([edges_of(points)[:, :2], lengths])
    half = sparse.coo_array(np.triu(squareform(lengths)))
    arguments = {
        "condensed": {"distances": lengths, "sigma": sigma},
        "square": {"distances": squareform(lengths), "weights": squareform(sigma**-2)},
        "edges": {"edges": edges, "sigma": sigma},
        "sparse": {"distances": half, "sigma": sparse.csr_matrix(squareform(sigma))},
        "frame": {"distances": pd.DataFrame(squareform(lengths)), "sigma": pd.DataFrame(squareform(sigma)).iloc[::-1]},
        "column": {"distances": pd.DataFrame(edges, columns=["i", "j", "distance"]).assign(sigma=sigma)},
    }[form]
    assert_congruent(espalier.fit(**arguments, keep_outliers=True).coordinates, best.x.reshape(-1, 3), within=1e-4)


def test_a_weight_of_zero_leaves_a_distance_out(points):
    lengths, weights = pdist(points), np.ones(66)
    lengths[5], weights[5] = 99, 0
    assert_congruent(espalier.fit(lengths, weights=weights, keep_outliers=True).coordinates, points, within=1e-5)


def test_a_fit_keeps_held_coordinates_and_bounds(points):
    anchors = {0: points[0], 1: points[1], 2: points[2], 3: points[3], 4: [None, None, points[4, 2]]}
    result = espalier.fit(noisy(points), anchors=anchors, sigma=0.01, uncertainty=True)
    assert result.coordinates[4, 2] == points[4, 2]
    assert (result.standard_deviations[:4] == 0).all() and list(result.standard_deviations[4] > 0) == [1, 1, 0]
    assert (np.abs(result.coordinates - points) <= 5 * result.standard_deviations).all()

    floor = espalier.fit(noisy(points), bounds={"z": (100, None), 0: (None, -50)}).coordinates
    assert floor[:, 2].min() >= 100 and floor[:, 0].max() <= -50


@pytest.mark.parametrize("arguments, message", [
    ({"sigma": 0}, "must be a positive number"),
    ({"sigma": [1, np.nan, 1]}, "between 0 and 2"),
    ({"sigma": [1, 1]}, "of shape (3,)"),
    ({"weights": -1}, "must not be negative"),
    ({"sigma": 1, "weights": 1}, "only one of"),
    ({"bounds": {"w": (0, 1)}}, "a bound is"),
    ({"bounds": {"z": (2, 1)}}, "no room"),
    ({"bounds": {3: (0, 1)}}, "within the dimension"),
])
def test_what_cannot_be_fitted_is_refused(arguments, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        espalier.fit([3, 4, 5], **arguments)


def test_verify_finds_the_point_that_moved(points, matrix):
    assert espalier.verify(matrix, points.astype(np.float32))
    assert espalier.verify(matrix, pd.DataFrame(points).iloc[::-1], reference=points + 7).rmsd < 1e-9
    moved = points.copy()
    moved[6, 0] += 0.5
    check = espalier.verify(matrix, moved, worst=3)
    assert not check and check.status == "violated"
    assert len(check.violations) == 3 and all(6 in (one.i, one.j) for one in check.violations)
    assert check.max_error == pytest.approx(np.abs(pdist(moved) - pdist(points)).max())


def test_verify_passes_no_coordinates_that_are_missing(points, matrix):
    assert not espalier.verify(matrix, np.where(points > 9, np.nan, points))
    for wrong in (points[:-1], np.vstack([points, points])):
        with pytest.raises(ValueError, match="one row for each of the 12"):
            espalier.verify(matrix, wrong)


def test_what_is_written_verifies(examples, tmp_path):
    result = espalier.solve(examples / "protein.nmr", limit=2)
    result.write(tmp_path / "protein.pdb")
    assert len(espalier.verify(examples / "protein.nmr", tmp_path / "protein.pdb").summary["models"]) == 2
    assert espalier.verify(examples / "protein.nmr", tmp_path / "protein.pdb")
    with pytest.raises(OSError, match="no such folder"):
        result.write(tmp_path / "missing" / "protein.pdb")


@pytest.mark.filterwarnings("ignore:the attempts did not converge")
def test_a_fold_meets_its_restraints(examples, tmp_path):
    restraints = examples / "folding" / "bundle.nef"
    result = espalier.fold(restraints, models=2, attempts=8)
    assert result.status == "solved" and result.coordinates.shape == (2, len(result.atoms), 3)
    trace = result.coordinates[0, [atom.name == "CA" for atom in result.atoms]]
    np.testing.assert_allclose(np.linalg.norm(np.diff(trace, axis=0), axis=1), 3.8, atol=0.1)

    result.write(tmp_path / "bundle.cif")
    for given in (restraints, [restraints]):
        assert espalier.verify(given, tmp_path / "bundle.cif")
    assert espalier.verify(restraints, tmp_path / "bundle.cif", tolerance=1e-4).violations[0].error > 1e-4
    assert "Ramachandran" in result.report()


def test_a_fold_that_has_no_time_has_no_model(examples):
    result = espalier.fold(examples / "folding" / "bundle.nef", time_limit=0)
    assert (result.status, len(result.coordinates)) == ("undecided", 0)


@pytest.mark.parametrize("arguments, message", [
    ({"symmetry": "C2"}, "needs each chain 2 times"),
    ({"symmetry": "round"}, "not 'round'"),
    ({"renumber": "1-5"}, "not '1-5'"),
    ({"models": 9, "attempts": 8}, "models takes"),
    ({"restraints": np.eye(3)}, "is for solve or fit"),
])
def test_what_cannot_be_folded_is_refused(examples, arguments, message):
    with pytest.raises(ValueError, match=message):
        espalier.fold(**{"restraints": examples / "folding" / "bundle.nef", **arguments})


def test_labels_stay_text_in_a_notebook_and_a_terminal():
    attack = '"></iframe><script>alert(1)</script>\x1b[2J'
    result = espalier.solve([3, 4, 50], dim=2, labels=[attack, "b", "c"])
    frame = result._repr_html_()
    assert frame.count("<") == 2 and 'sandbox="allow-scripts"' in frame
    page = html.unescape(re.search('srcdoc="([^"]*)"', frame)[1])
    assert page.startswith("<!DOCTYPE html>") and "<script>alert" not in page
    assert "\x1b" not in repr(result) and "alert" in repr(result)
