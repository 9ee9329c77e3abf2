"""What the commands return."""

import html
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from ._arrays import Path
from ._job import Job, Numbers, Request
from ._messages import in_python, warn

# A notebook must not hang on showing a result, though the page of one without a solution waits for a best fit.
NOTEBOOK_SECONDS = 3


class Violation(NamedTuple):
    """A distance that coordinates do not meet. For an NMR restraint, the error is the mean over the models."""

    i: Hashable
    j: Hashable
    lower: float
    upper: float
    error: float


class Atom(NamedTuple):
    """An atom of a folded molecule."""

    chain: str
    residue_number: int
    insertion_code: str
    residue: str
    name: str


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """What every result has. It can be pickled, but only its own process can make its report or write it."""

    summary: dict[str, Any]
    """The object that the command prints with --json."""

    _text: str
    _job: Job | None

    @property
    def message(self) -> str:
        """The outcome in a sentence or two."""
        return in_python(self.summary["message"])

    def report(self, *, title: str | None = None, time_limit: float | None = None) -> str:
        """One self-contained HTML page. If there is no solution it draws a best fit, within the time limit."""
        return self._follow_up(command="report", title=title, time_limit=time_limit).text("html")

    def __repr__(self) -> str:
        return in_python(self._text)

    def __getstate__(self) -> dict[str, object]:
        return {**self.__dict__, "_job": None}

    def _repr_html_(self) -> str | None:
        if self._job is None or not self._job.is_here:
            return None
        page = html.escape(self.report(time_limit=NOTEBOOK_SECONDS))
        style = "width:100%;height:720px;border:0"
        return f'<iframe title="Espalier report" sandbox="allow-scripts" style="{style}" srcdoc="{page}"></iframe>'

    def _follow_up(self, **options: object) -> Job:
        if self._job is None or not self._job.is_here:
            raise RuntimeError("this result is a copy; only the original, in its own process, can do that")
        return Job(Request(options), self._job).finish()


@dataclass(frozen=True, eq=False, repr=False)
class _Placement(Result):
    """What a search and a fit have in common."""

    labels: Sequence[Hashable]
    """The label of each row of the coordinates."""

    coordinates: Numbers | None
    """n × K: the first solution, or the fit. None if there is none."""

    best_attempt: Numbers | None
    """Where there are no coordinates, those that came nearest, if any. They do not meet the distances."""

    ambiguous: list[list[Hashable]]
    """Groups of points that have another place. An empty list is no proof that there is none."""

    @property
    def max_error(self) -> float | None:
        """The largest violation of any distance."""
        error: float | None = self.summary["max_error"]
        return error

    def to_frame(self) -> Any:
        """The coordinates as a pandas data frame, with the labels for its index."""
        import pandas

        if self.coordinates is None:
            raise ValueError(f"there are no coordinates. {self.message}")
        columns = [f"x{axis + 1}" for axis in range(self.coordinates.shape[1])]
        return pandas.DataFrame(self.coordinates, index=self.labels, columns=columns)

    def write(self, path: Path) -> None:
        """Writes all solutions, or the fit, as .csv, .xyz, .pdb or .cif."""
        warn(self._follow_up(command="write", path=path).json("warnings"))


@dataclass(frozen=True, eq=False, repr=False)
class SolveResult(_Placement):
    """The result of `solve`. Each solution was checked against every distance."""

    status: Literal["solved", "infeasible", "undecided"]
    """Infeasible is proved, at the tolerance. Anything less is undecided."""

    solutions: Numbers
    """s × n × K: all that were listed."""

    complete: bool
    """Whether it is proved that no solution is missing."""

    tolerance: float
    """The violation that was allowed on each distance."""

    @property
    def count(self) -> int:
        """The solutions listed or counted, with mirror images apart. It is their number only if `complete`."""
        # int() refuses a text of thousands of digits.
        return int(Decimal(self.summary["solutions"]))


@dataclass(frozen=True, eq=False, repr=False)
class FitResult(_Placement):
    """The result of `fit`. Its coordinates need not meet the distances."""

    status: Literal["fitted", "undecided"]
    """Undecided if the time limit came first."""

    rms_error: float | None
    """Of all distances, outliers included."""

    noise: float | None
    """An estimate of the standard deviation of the measurements."""

    outliers: list[Violation]
    """The likely blunders, worst first."""

    standard_deviations: Numbers | None
    """n × K, if `uncertainty` was asked for."""


@dataclass(frozen=True, eq=False, repr=False)
class Analysis(Result):
    """The result of `analyze`. Its figures hold for exact, generic distances that have a solution."""

    labels: Sequence[Hashable]

    order: Literal["dmdgp", "ddgp", "reordered", "none"]
    """What the order of the vertices allows."""

    log2_solutions: int | None
    """log₂ of the number of solutions, where the graph tells it."""

    symmetry_vertices: list[Hashable] | None
    """For a DMDGP order, the vertices at which a solution can be reflected into another."""

    log2_widths: Numbers | None
    """For a DMDGP order, log₂ of the width of the tree at each level."""


@dataclass(frozen=True, eq=False, repr=False)
class Verification(Result):
    """The result of `verify`. It is true only if it is verified."""

    status: Literal["verified", "violated", "undecided"]
    """Undecided if some NMR restraints could not be checked."""

    tolerance: float

    max_error: float
    """The largest violation of a distance in any model."""

    violations: list[Violation]
    """The worst of the worst model; for NMR restraints, those that most models violate."""

    rmsd: float | None
    """From the reference, of the closest model."""

    def __bool__(self) -> bool:
        return self.status == "verified"


@dataclass(frozen=True, eq=False, repr=False)
class FoldResult(Result):
    """The result of `fold`. However it ended, it holds only whole models."""

    status: Literal["solved", "undecided"]
    """Undecided if the time limit came before all attempts."""

    coordinates: Numbers
    """models × atoms × 3, in ångströms, best first and superposed."""

    atoms: list[Atom]

    targets: Numbers
    """The target function of each model."""

    converged: bool
    """Whether the attempts agree."""

    violations: list[Violation]
    """The restraints that most models violate."""

    def write(self, path: Path) -> None:
        """Writes the ensemble as .pdb or .cif."""
        self._follow_up(command="write", path=path)
