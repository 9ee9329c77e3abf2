"""Folds NMR entries at the defaults, and compares the models with the deposited ones.

Usage: folds.py ESPALIER FOLDER...

An entry is NAME.nef, with its deposited ensemble beside it as NAME.pdb or NAME.cif, gzipped or not. The result is a
Markdown table of means over three seeds. Its last lines give the medians, and the targets that are missed.
"""
import gzip
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float64]
Trace = dict[tuple[str, int], list[float]]

SEEDS = (1, 2, 3)

# In ångströms: how well the deposited ensemble must define a residue for it to be compared.
MAX_SPREAD = 1.2


def read_traces(path: Path) -> list[Trace]:
    """The CA atoms of each model."""
    content = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    models: dict[str, Trace] = {}
    columns: list[str] = []
    model = ""
    for line in content.decode().splitlines():
        if line.startswith("_atom_site."):
            columns.append(line.strip().removeprefix("_atom_site."))
        elif line.startswith("MODEL"):
            model = line
        elif line.startswith("ATOM") and columns:
            row = dict(zip(columns, line.split()))
            if row["label_atom_id"] == "CA":
                trace = models.setdefault(row["pdbx_PDB_model_num"], {})
                trace[row["auth_asym_id"], int(row["auth_seq_id"])] = [float(row[f"Cartn_{axis}"]) for axis in "xyz"]
        elif line.startswith("ATOM") and line[12:16] == " CA ":
            models.setdefault(model, {})[line[21], int(line[22:26])] = [float(line[i:i + 8]) for i in (30, 38, 46)]
    return list(models.values())


def superposed(moving: Points, fixed: Points, core: NDArray[np.bool_]) -> Points:
    centred = moving - moving[core].mean(axis=0)
    left, _, right = np.linalg.svd(centred[core].T @ fixed[core])
    left[:, 2] *= np.sign(np.linalg.det(left @ right))
    return np.asarray(centred @ left @ right + fixed[core].mean(axis=0))


def deviation(ours: list[Trace], deposited: list[Trace], ordered: list[dict[str, Any]]) -> float:
    """The mean RMSD of our models from the deposited mean, on the residues that are well defined there."""
    keys = [(run["chain"], number) for run in ordered for number in range(int(run["first"]), int(run["last"]) + 1)]
    models = np.array([[trace[key] for key in keys] for trace in deposited])
    core, mean = np.ones(len(keys), dtype=np.bool_), models[0]
    for _ in range(10):
        models = np.array([superposed(model, mean, core) for model in models])
        mean = models.mean(axis=0)
        core = ((models - mean) ** 2).sum(axis=2).mean(axis=0) <= MAX_SPREAD ** 2
    errors = [superposed(np.array([trace[key] for key in keys]), mean, core)[core] - mean[core] for trace in ours]
    return statistics.mean(float(np.sqrt((error ** 2).sum(axis=1).mean())) for error in errors)


def run(*command: object) -> tuple[dict[str, Any], float, float]:
    """The summary, the seconds and the megabytes of a whole process."""
    start = time.perf_counter()
    with subprocess.Popen([*map(str, command), "--json"], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert process.stdout is not None
        summary = json.load(process.stdout)
        usage = os.wait4(process.pid, 0)[2]
    return summary, time.perf_counter() - start, usage.ru_maxrss / 1024


def mean_q(summary: dict[str, Any], key: str) -> float:
    values = [part[key] for part in summary["lists"] if part.get(key) is not None]
    return float(statistics.mean(values)) if values else float("nan")


def measure(espalier: str, nef: Path, output: Path) -> dict[str, float]:
    model = next(path for path in sorted(nef.parent.glob(f"{nef.stem}.*")) if {".pdb", ".cif"} & set(path.suffixes))
    theirs = run(espalier, "verify", nef, model)[0]
    rows = []
    for seed in SEEDS:
        ours, seconds, megabytes = run(espalier, "fold", nef, "--seed", seed, "-o", output)
        rows.append({
            "residues": ours["residues"], "converged": ours["converged"], "seconds": seconds, "megabytes": megabytes,
            "favoured": ours["ramachandran_favoured"], "outliers": ours["ramachandran_outliers"],
            "their favoured": theirs["ramachandran_favoured"], "their q": mean_q(theirs, "q"),
            "q": mean_q(ours, "q"), "free q": mean_q(ours, "q_free"),
            "violations": statistics.mean(found["distance_violations"] for found in ours["models"]),
            "rmsd": deviation(read_traces(output), read_traces(model), theirs["ordered_ranges"])})
    return {key: float(np.mean([row[key] for row in rows])) for key in rows[0]}


def misses(row: dict[str, float]) -> list[str]:
    """The time allowed is 3 s for 100 residues, and 8 s for 200."""
    checks = {"convergence": row["converged"] == 1, "RMSD": row["rmsd"] <= 1.7, "memory": row["megabytes"] <= 150,
              "favoured": row["favoured"] >= min(row["their favoured"], 95),
              "Q": not row["q"] > max(0.25, row["their q"] + 0.05),
              "time": row["seconds"] <= 3 + max(row["residues"] - 100, 0) / 20}
    return [name for name, holds in checks.items() if not holds]


def main() -> None:
    print("| Entry | Residues | Favoured, % (deposited) | Outliers, % | RMSD, Å | Violations | Q (deposited) | Free Q "
          "| Time, s |\n" + "|---" * 9 + "|")
    rows = {}
    with tempfile.TemporaryDirectory() as scratch:
        for nef in sorted(path for folder in sys.argv[2:] for path in Path(folder).glob("*.nef")):
            row = rows[nef.stem.upper()] = measure(sys.argv[1], nef, Path(scratch) / "ensemble.pdb")
            couplings = "|" if np.isnan(row["q"]) else f"{row['q']:.2f} ({row['their q']:.2f}) | {row['free q']:.2f}"
            print(f"| {nef.stem.upper()} | {row['residues']:.0f} | {row['favoured']:.1f} ({row['their favoured']:.0f}) "
                  f"| {row['outliers']:.1f} | {row['rmsd']:.2f} | {row['violations']:.1f} | {couplings} "
                  f"| {row['seconds']:.1f} |", flush=True)
    for key in ("favoured", "outliers", "rmsd"):
        print(f"Median {key}: {statistics.median(row[key] for row in rows.values()):.2f}")
    print(f"Most memory: {max(row['megabytes'] for row in rows.values()):.0f} MB")
    print("Missed:", {name: misses(row) for name, row in rows.items() if misses(row)})


if __name__ == "__main__":
    main()
