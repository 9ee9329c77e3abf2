"""Runs a request, and puts its outputs in the caller's terms."""

import math
from collections.abc import Hashable, Iterable
from typing import Any

from ._distances import Distances
from ._job import Job, Progress, Request
from ._messages import warn
from ._results import Violation


class Run:
    """A job that is done and has given its warnings."""

    def __init__(self, request: Request, progress: Progress | None, source: Distances | None) -> None:
        self.job = Job(request).finish(progress)
        self.summary = self.job.json("json")
        self.shape = (self.summary.get("vertices", 0), self.summary.get("dimension", 3))
        self._ids = self.job.json("ids")
        self.labels = source.labels(self.shape[0], self._ids) if source else []
        self._label_of: dict[str, Hashable] = {}
        warn(self.job.json("warnings"), depth=2)

    def common(self) -> dict[str, Any]:
        return {"summary": self.summary, "_text": self.job.text("text"), "_job": self.job}

    def placement(self) -> dict[str, Any]:
        return {
            **self.common(),
            "status": self.summary["status"],
            "labels": self.labels,
            "coordinates": self.job.numbers("coordinates", *self.shape),
            "best_attempt": self.job.numbers("best_attempt", *self.shape),
            "ambiguous": [self.labels_of(group["vertices"]) for group in self.summary["ambiguous"]],
        }

    def labels_of(self, ids: Iterable[str | int]) -> list[Hashable]:
        if isinstance(self.labels, range):
            return [int(id) for id in ids]
        self._label_of = self._label_of or dict(zip(map(str, self._ids or self.labels), self.labels))
        return [self._label_of[str(id)] for id in ids]

    def violations(self, listed: list[dict[str, Any]]) -> list[Violation]:
        ends = (self.labels_of([one["i"], one["j"]]) for one in listed)
        return [
            Violation(i, j, one["lower"], or_infinity(one["upper"]), or_infinity(one["error"]))
            for (i, j), one in zip(ends, listed)
        ]

    def restraint_violations(self) -> list[Violation]:
        return [
            Violation(one["atoms"][0], one["atoms"][-1], one["lower"], or_infinity(one["upper"]), one["mean"])
            for one in self.summary["violated"]
        ]


def or_infinity(value: float | None) -> float:
    """None is an open end, or an infinity that JSON could not hold."""
    return math.inf if value is None else float(value)
