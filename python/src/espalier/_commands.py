"""The five commands. Each builds a request, waits for its job, and gives the outputs their types."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence, Sized
from typing import Any, Literal

import numpy as np

from ._arrays import Path, add_points, is_path, numbers
from ._distances import Distances
from ._job import Numbers, Progress, Request
from ._results import Analysis, Atom, FitResult, FoldResult, SolveResult, Verification
from ._run import Run, or_infinity

Reading = str | float | bool | None
Range = tuple[float | None, float | None]

READING_OPTIONS = {"layout", "zero_unknown", "columns", "decimal", "sheet", "hash", "min_probability"}
AXES = {"x": 0, "y": 1, "z": 2}


def solve(
    distances: Any = None,
    dim: int | None = None,
    *,
    edges: Any = None,
    labels: Iterable[Hashable] | None = None,
    anchors: Any = None,
    limit: int | None = None,
    all: bool = False,
    count: bool = False,
    sample: int | None = None,
    method: Literal["auto", "bp"] | None = None,
    tolerance: float | None = None,
    torsions: Path | None = None,
    min_rmsd: float | None = None,
    resolution: float | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    threads: int | None = None,
    seed: int | None = None,
    progress: Progress | None = None,
    **reading: Reading,
) -> SolveResult:
    """Finds coordinates that meet the distances: one solution, unless more are asked for.

    Args:
        distances: A square or condensed matrix with NaN for unknown, a SciPy sparse matrix, a data frame, or a path.
        dim: The number of coordinates of a point; 3 by default.
        edges: In place of `distances`, rows of i, j, distance or i, j, lower, upper. Points are named, or count from 0.
        labels: A label for each point of an array.
        anchors: Given positions: a mapping or data frame by label, rows for the first points, or a path.
        limit: Lists the first so many solutions. Mirror images count separately.
        all: Lists every solution.
        count: Counts every solution, and lists none.
        sample: Lists so many distinct solutions, drawn uniformly at random.
        method: "bp" for the paper's Branch-and-Prune.
        tolerance: The largest violation allowed; by default it suits the unit and the digits of the data.
        torsions: A file of torsion ranges.
        min_rmsd: The least RMSD between solutions of intervals.
        resolution: The spacing of the samples on an interval's arc.
        time_limit: In seconds. The result keeps what was found.
        memory_limit: In MB, for the join of a sparse instance, and again for the solutions that are listed.
        threads: All cores by default. The result does not depend on it.
        seed: That of the random choices; 1 by default.
        progress: Called during long work, on this thread, with the stage and the fraction done or None.
        **reading: How to read the distances: layout, zero_unknown, columns, decimal, sheet, hash, min_probability.

    Raises:
        ValueError: The input is faulty, or could mean two things.
    """
    request = _request(
        reading, command="solve", dim=dim, limit=limit, all=all or None, count=count or None, sample=sample,
        method=method, tolerance=tolerance, torsions=torsions, min_rmsd=min_rmsd, resolution=resolution,
        time_limit=time_limit, memory_limit=memory_limit, threads=threads, seed=seed)
    source = Distances(request, distances, edges, labels)
    add_points(request, "anchors", anchors)
    run = Run(request, progress, source)
    solutions = run.job.numbers("solutions", -1, *run.shape)
    assert solutions is not None
    return SolveResult(
        **run.placement(),
        solutions=solutions,
        complete=run.summary["complete"],
        tolerance=float(run.summary["tolerance"]))


def fit(
    distances: Any = None,
    dim: int | None = None,
    *,
    edges: Any = None,
    labels: Iterable[Hashable] | None = None,
    sigma: Any = None,
    weights: Any = None,
    anchors: Any = None,
    bounds: Mapping[int | str, Range] | None = None,
    keep_outliers: bool = False,
    uncertainty: bool = False,
    tolerance: float | None = None,
    torsions: Path | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
    seed: int | None = None,
    progress: Progress | None = None,
    **reading: Reading,
) -> FitResult:
    """Fits noisy distances by robust least squares, and names the likely blunders. A pair may be measured again.

    It takes the arguments of `solve`, and:

    Args:
        sigma: The standard deviation of the measurements: one number, or one in the place of each distance.
        weights: In place of `sigma`, 1/σ². A weight of 0 leaves a distance out.
        anchors: NaN leaves one coordinate of a given position free.
        bounds: The range of an axis, as in {"z": (0, 2.5)} or {3: (0, None)}, for all points but the anchors.
        keep_outliers: Plain weighted least squares. The outliers are listed, and stay in the fit.
        uncertainty: Also finds the standard deviation of each coordinate.
    """
    request = _request(
        reading, command="fit", dim=dim, keep_outliers=keep_outliers, uncertainty=uncertainty, tolerance=tolerance,
        torsions=torsions, time_limit=time_limit, threads=threads, seed=seed)
    source = Distances(request, distances, edges, labels)
    source.add_sigmas(sigma, weights)
    add_points(request, "anchors", anchors)
    if bounds:
        request.arrays["bounds"] = numbers([_bound(axis, ends) for axis, ends in bounds.items()], "bounds")
    run = Run(request, progress, source)
    found = run.summary.get("fit", {})
    return FitResult(
        **run.placement(),
        rms_error=found.get("rms_error"),
        noise=found.get("noise"),
        outliers=run.violations(found.get("outliers", [])),
        standard_deviations=run.job.numbers("standard_deviations", *run.shape))


def analyze(
    distances: Any = None,
    dim: int | None = None,
    *,
    edges: Any = None,
    labels: Iterable[Hashable] | None = None,
    **reading: Reading,
) -> Analysis:
    """Says how many solutions there are and how hard the search is, without searching. See `solve` for the input."""
    request = _request(reading, command="analyze", dim=dim)
    run = Run(request, None, Distances(request, distances, edges, labels))
    summary = run.summary
    has_tree = "log2_widths" in summary
    return Analysis(
        **run.common(),
        labels=run.labels,
        order=summary["order"],
        log2_solutions=summary.get("log2_solutions"),
        symmetry_vertices=run.labels_of(summary["symmetry_vertices"]) if has_tree else None,
        log2_widths=np.array(summary["log2_widths"], dtype=float) if has_tree else None)


def verify(
    distances: Any = None,
    coordinates: Any = None,
    *,
    edges: Any = None,
    labels: Iterable[Hashable] | None = None,
    dim: int | None = None,
    tolerance: float | None = None,
    reference: Any = None,
    chain: str | None = None,
    worst: int | None = None,
    sequence: Path | None = None,
    renumber: str | Sequence[str] | None = None,
    float_stereo: bool = False,
    **reading: Reading,
) -> Verification:
    """Checks any tool's coordinates against distances, or a PDB or mmCIF file against NMR restraints.

    Args:
        distances: As for `solve`; or the path of NMR restraints, or a list of such paths.
        coordinates: n × K or models × n × K in the order of the points, a mapping or data frame by label, or a path.
        dim: By default that of an array of coordinates, and otherwise 3.
        tolerance: The largest violation allowed; by default it allows for the digits of both inputs.
        reference: Coordinates to give the RMSD from.
        chain: The chain to take from a structure.
        worst: The most violations to list; 10 by default.
        sequence, renumber, float_stereo: As for `fold`.
    """
    request = _request(
        reading, command="verify", dim=dim, tolerance=tolerance, chain=chain, worst=worst, sequence=sequence,
        renumber=renumber, float_stereo=float_stereo or None)
    source = None
    if isinstance(distances, (list, tuple)) and distances and all(is_path(path) for path in distances):
        request.options["restraints"] = distances
    else:
        source = Distances(request, distances, edges, labels)
    add_points(request, "coordinates", coordinates)
    add_points(request, "reference", reference)
    if "coordinates" in request.arrays:
        values = request.arrays["coordinates"]
        request.options["dim"] = values.shape[1] if dim is None else dim
        request.options["coordinate_rounding"] = _rounding(coordinates, values)

    run = Run(request, None, source)
    summary = run.summary
    if "worst" in summary:
        violations = run.violations(summary["worst"])
        errors = [summary["max_error"]]
    else:
        violations = run.restraint_violations()
        errors = [model["max_distance_violation"] for model in summary["models"]]
    statuses: dict[str, Literal["verified", "violated"]] = {"solved": "verified", "infeasible": "violated"}
    return Verification(
        **run.common(),
        status=statuses.get(summary["status"], "undecided"),
        tolerance=float(summary["tolerance"]),
        max_error=max(map(or_infinity, errors)),
        violations=violations,
        rmsd=summary.get("rmsd"))


def fold(
    restraints: Path | Sequence[Path],
    *,
    sequence: Path | None = None,
    components: Path | Sequence[Path] | None = None,
    renumber: str | Sequence[str] | None = None,
    float_stereo: bool = False,
    symmetry: str | None = None,
    ramachandran: bool = True,
    models: int | None = None,
    attempts: int | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
    seed: int | None = None,
    progress: Progress | None = None,
) -> FoldResult:
    """Folds a protein from NMR restraints, with all atoms and standard geometry.

    Args:
        restraints: Files of NEF, NMR-STAR, XPLOR/CNS, CYANA or TALOS.
        sequence: A FASTA, CYANA, PDB or mmCIF file, if the restraints have no sequence.
        components: Files that define further residues and ligands.
        renumber: New numbers for the restraints' residues, as in "101..180=B:1".
        float_stereo: Lets the atoms of every stereo pair change places.
        symmetry: That of like chains, such as "C2" or "D3".
        ramachandran: False leaves out the map of φ and ψ, so that it is an independent check.
        models: The number to keep; 10 by default.
        attempts: The number to compute; by default twice that, and at least 20.
        time_limit, threads, seed, progress: As for `solve`.
    """
    paths: Any = [restraints] if is_path(restraints) or not isinstance(restraints, Iterable) else list(restraints)
    if not all(is_path(path) for path in paths):
        raise ValueError("fold takes the paths of NMR restraints; an array of distances is for solve or fit")
    request = _request(
        {}, command="fold", restraints=paths, sequence=sequence, components=components, renumber=renumber,
        float_stereo=float_stereo, symmetry=symmetry, ramachandran=ramachandran, models=models, attempts=attempts,
        time_limit=time_limit, threads=threads, seed=seed)
    run = Run(request, progress, None)
    atoms = [Atom(**atom) for atom in run.job.json("atoms") or []]
    coordinates = run.job.numbers("coordinates", -1, len(atoms), 3)
    return FoldResult(
        **run.common(),
        status=run.summary["status"],
        coordinates=np.empty((0, 0, 3)) if coordinates is None else coordinates,
        atoms=atoms,
        targets=np.array([model["target"] for model in run.summary["models"]], dtype=float),
        converged=run.summary["converged"],
        violations=run.restraint_violations())


def _request(reading: Mapping[str, Reading], **options: object) -> Request:
    for name, value in reading.items():
        if name not in READING_OPTIONS:
            raise TypeError(f"{options['command']}() got an unexpected keyword argument '{name}'")
        if value is not None:
            options[name] = value
    return Request(options)


def _bound(axis: int | str, ends: Range) -> tuple[float, float, float]:
    number = AXES.get(axis) if isinstance(axis, str) else axis
    if not isinstance(number, (int, np.integer)) or not isinstance(ends, Sized) or len(ends) != 2:
        raise ValueError(f'a bound is "x", "y", "z" or an axis from 0, with two ends; not {axis!r}: {ends!r}')
    least, greatest = ends
    return number, -math.inf if least is None else least, or_infinity(greatest)


def _rounding(given: Any, values: Numbers) -> float | None:
    """The spacing of single precision at the largest coordinate, if the array has no more digits than that."""
    finite = np.abs(values[np.isfinite(values)])
    is_single = getattr(given, "dtype", None) == np.float32
    return float(np.spacing(np.float32(finite.max()))) if is_single and finite.size else None
