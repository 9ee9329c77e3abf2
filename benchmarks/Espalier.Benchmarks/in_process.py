"""Times the Python package within one process, beside SBBU's search and scikit-learn's MDS.

Usage: in_process.py SBBU INSTANCE.nmr...

Exits with 1 if a protein of up to 1,300 distances takes 0.5 ms or more from an array.
"""
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import espalier
import numpy as np
from numpy.typing import NDArray
from scipy.spatial.distance import pdist, squareform
from sklearn import datasets, manifold

ROUNDS = 9
SMALL_PROTEIN = 1300
TARGET_MILLISECONDS = 0.5


def milliseconds(work: Callable[[], object], pause: float = 0) -> float:
    """The median of a burst of calls. A pause between them lets the cores and their caches go cold."""
    times = []
    for _ in range(21):
        if pause:
            time.sleep(pause)
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return 1000 * statistics.median(times)


def search_of_sbbu(sbbu: str, path: Path) -> float:
    """The time that it reports, which leaves out reading and checking."""
    printed = subprocess.run([sbbu, "-nmr", path, "-tmax", "10"], capture_output=True, text=True).stdout
    found = re.search(r"solution found after (\S+) secs", printed)
    return 1000 * float(found[1]) if found else float("nan")


def time_protein(sbbu: str, path: Path) -> bool:
    edges = np.loadtxt(path, usecols=(0, 1, 2))
    edges[:, :2] -= edges[:, :2].min()
    if espalier.solve(edges=edges).status != "solved":
        sys.exit(f"{path.name} is not solved")
    rounds = [
        (
            milliseconds(lambda: espalier.solve(edges=edges)),
            milliseconds(lambda: espalier.solve(edges=edges), pause=0.003),
            milliseconds(lambda: espalier.solve(path)),
            1000 * espalier.solve(edges=edges).summary["seconds"],
            search_of_sbbu(sbbu, path),
        )
        for _ in range(ROUNDS)
    ]
    medians = np.median(rounds, axis=0)
    print(f"| {path.stem} | {len(edges):,} | {' | '.join(f'{median:.2f}' for median in medians)} |")
    return len(edges) > SMALL_PROTEIN or bool(medians[0] < TARGET_MILLISECONDS)


def time_mds(name: str, lengths: NDArray[np.float64], dimension: int) -> None:
    matrix = squareform(lengths)
    theirs = manifold.MDS(dimension, dissimilarity="precomputed", n_init=1, normalized_stress=False)
    runs = []
    for seed in range(3):
        run = []
        for estimator in (espalier.MDS(dimension), theirs.set_params(random_state=seed)):
            began = time.perf_counter()
            points = estimator.fit_transform(matrix)
            run += [time.perf_counter() - began, ((pdist(points) - lengths) ** 2).sum()]
        runs.append(run)
    seconds, stress, their_seconds, their_stress = np.median(runs, axis=0)
    print(f"| {name} | {len(matrix):,} | {seconds:.3f} | {their_seconds:.3f} | {stress / their_stress:.3f} |")


def noisy_cube(count: int) -> NDArray[np.float64]:
    random = np.random.default_rng(1)
    lengths = pdist(random.random((count, 3)))
    return np.asarray(np.abs(random.normal(lengths, 0.02)))


def main() -> None:
    sbbu, *paths = sys.argv[1:]
    print("| Instance | Distances | From an array | After a pause | From its file | Its search | SBBU's search |")
    with tempfile.TemporaryDirectory() as folder:
        # SBBU writes beside its input.
        are_met = [time_protein(sbbu, Path(shutil.copy(path, folder))) for path in paths]

    print("\n| Distances | Points | Espalier, s | scikit-learn, s | Stress, ours over theirs |")
    for count in (100, 300, 1000):
        time_mds("A noisy cube, K = 3", noisy_cube(count), 3)
    time_mds("Wine, K = 2", pdist(datasets.load_wine().data, "seuclidean"), 2)
    time_mds("Digits, K = 2", pdist(datasets.load_digits().data), 2)
    sys.exit(0 if all(are_met) else 1)


if __name__ == "__main__":
    main()
