"""Fits the table of φ and ψ to the Top8000 percentiles of the Richardson laboratory.

Usage: fit-ramachandran.py FOLDER > src/Espalier.Proteins/Chemistry/Ramachandran.txt

FOLDER has the files rama8000-*.data, gzipped or not, of https://github.com/rlabduke/reference_data. How well the fit
keeps their contours goes to standard error.
"""
import gzip
import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Grid = NDArray[np.float64]

# Each class in the order of ResidueClass, with the percentile below which MolProbity calls a residue an outlier.
CLASSES = {"general-noGPIVpreP": 0.0005, "gly-sym": 0.001, "ileval-nopreP": 0.001, "prepro-noGP": 0.001,
           "transpro": 0.001, "cispro": 0.002}
FAVOURED = 0.02

# Below this percentile the data are a few residues. The table rises from there by SLOPE a radian, so as to lead back.
FLOOR = 0.0002
SLOPE = 8

KNOTS = 60
ANGLES = np.arange(-179.0, 180.0, 2.0)


def read_percentiles(folder: Path, name: str) -> Grid:
    path = next(folder.glob(f"rama8000-{name}.data*"))
    content = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    rows = np.loadtxt(content.decode().splitlines())
    cells = np.searchsorted(ANGLES, rows[:, :2] - 1)
    grid = np.zeros((ANGLES.size, ANGLES.size))
    grid[cells[:, 0], cells[:, 1]] = rows[:, 2]
    return grid


def wrapped(degrees: Grid) -> Grid:
    return np.asarray(np.abs((degrees + 180) % 360 - 180))


def energies(percentiles: Grid) -> Grid:
    squares = np.radians(wrapped(ANGLES[:, None] - ANGLES)) ** 2
    distances = np.where(percentiles > FLOOR, 0, np.inf)
    for _ in range(2):
        distances = (distances[:, None, :] + squares).min(axis=2).T
    return np.asarray(SLOPE * np.sqrt(distances) - np.log(np.maximum(percentiles, FLOOR)))


def spline_basis() -> Grid:
    """The periodic cubic B-spline of each knot, from −180° on, at each angle."""
    spacing = 360 / KNOTS
    t = wrapped(ANGLES[:, None] + 180 - spacing * np.arange(KNOTS)) / spacing
    return np.asarray((np.maximum(2 - t, 0) ** 3 - 4 * np.maximum(1 - t, 0) ** 3) / 6)


def main() -> None:
    print("# Made by scripts/fit-ramachandran.py from the Top8000 data of the Richardson laboratory (CC BY 4.0).")
    print("# Tenths of −ln(percentile), as coefficients of a cubic B-spline. A row for each φ, a column for each ψ.")
    basis = spline_basis()
    inverse = np.linalg.pinv(basis)
    for name, outlier in CLASSES.items():
        percentiles = read_percentiles(Path(sys.argv[1]), name)
        tenths = np.rint(10 * inverse @ energies(percentiles) @ inverse.T)
        print(f"# {name}")
        np.savetxt(sys.stdout, tenths, fmt="%d")
        fitted = np.exp(-basis @ tenths @ basis.T / 10)
        agreement = [np.mean((fitted >= level) == (percentiles >= level)) for level in (FAVOURED, outlier)]
        print(f"{name}: {agreement[0]:.2%} of cells agree on favoured, {agreement[1]:.2%} on outlier", file=sys.stderr)


if __name__ == "__main__":
    main()
