"""Coordinates from distances, and protein ensembles from NMR restraints.

>>> import espalier
>>> espalier.solve([[0, 3, 4], [3, 0, 5], [4, 5, 0]], dim=2).status
'solved'
"""

from typing import TYPE_CHECKING

from ._commands import analyze, fit, fold, solve, verify
from ._messages import EspalierWarning
from ._results import Analysis, Atom, FitResult, FoldResult, Result, SolveResult, Verification, Violation

if TYPE_CHECKING:
    from ._mds import MDS as MDS  # noqa: F401

# MDS is left out, as a star import must work without scikit-learn.
__all__ = [
    "Analysis", "Atom", "EspalierWarning", "FitResult", "FoldResult", "Result", "SolveResult", "Verification",
    "Violation", "analyze", "fit", "fold", "solve", "verify",
]


def __getattr__(name: str) -> object:
    """Imports what is slow to import only when it is asked for."""
    if name == "MDS":
        from . import _mds

        return _mds.MDS
    if name == "__version__":
        from importlib.metadata import version

        return version("espalier")
    raise AttributeError(f"module 'espalier' has no attribute {name!r}")
