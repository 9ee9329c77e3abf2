"""Reads every set of restraints in some folders, and says what was lost.

Usage: depositions.py ESPALIER FOLDER...

A set is one NEF, NMR-STAR or .mr file, or the tables of one entry in one folder; copies count once. It is verified
against a model of its entry if the folders have one, and is otherwise read by a single attempt of fold. Where a message
names a --renumber, that is followed.
"""
import hashlib
import json
import re
import subprocess
import sys
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path

STAR_ROWS = re.compile(rb"(?m)^\s*_(nef_(distance|dihedral)_restraint|(Gen_dist|Torsion_angle|Dist)_constraint)\.")
RESIDUE = rb"-?\d+\s+[A-Z]{3}\S?\s+"
TABLE_ROWS = re.compile(rb"(?im)^\s*(assi(gn)?\s*[({\n]|%s(P[HS]I\s|\S+\s+%s\S+\s+\d))" % (RESIDUE, RESIDUE))
ATOMS = re.compile(rb"(?m)^(ATOM  |_atom_site\.Cartn_x)")
ENTRY = re.compile(r"(?i)(?<![a-z0-9])(\d[a-z][a-z0-9]{2}|D_\d{6,})(?![a-z0-9])")
UNUSED = re.compile(r"(\d+) restraints? (?:is|are) not used for having ([^;]+);")

# These restrain nothing, or are of other kinds.
NO_LOSS = ("a weight of 0", "no limits", "the same atom", "a kind that", "a coupling", "a prediction", "a place after")


@dataclass(frozen=True)
class Outcome:
    verdict: str
    detail: str = ""
    lost: int = 0


def entry_of(path: Path) -> str:
    """The PDB code or deposition number in a file's name, or else in its folder's."""
    found = ENTRY.search(path.name) or ENTRY.search(path.parent.name)
    return found[1].lower() if found else ""


def find_sets(folders: list[Path]) -> tuple[list[list[Path]], list[Path]]:
    """The sets of restraints, and the models."""
    groups: dict[tuple[Path, str], list[Path]] = defaultdict(list)
    models = []
    for path in sorted(path for folder in folders for path in folder.rglob("*") if path.is_file()):
        if path.suffix in (".pdf", ".py", ".md", ".dic", ".g4", ".json", ".xml", ".log", ".OUT", ".stats", ".RST"):
            continue
        content = path.read_bytes()
        if path.suffix == ".mr" or STAR_ROWS.search(content):
            groups[path, ""].append(path)
        elif ATOMS.search(content):
            models.append(path)
        elif TABLE_ROWS.search(content) and b"loop_" not in content:
            groups[path.parent, entry_of(path)].append(path)
    distinct = {hashlib.sha1(b"".join(map(Path.read_bytes, files))).digest(): files for files in groups.values()}
    return list(distinct.values()), models


def models_for(files: list[Path], models: list[Path]) -> list[Path]:
    """The likeliest first: those of the same entry that lie nearest, and then any in the same folder."""
    def shared_folders(model: Path) -> int:
        return sum(a == b for a, b in zip(model.parts, files[0].parts))

    entry = entry_of(files[0])
    same = sorted((model for model in models if entry and entry_of(model) == entry), key=shared_folders, reverse=True)
    beside = [model for model in models if model.parent == files[0].parent and model not in same]
    return same + (beside if len(beside) <= 3 else [])


def run(command: list[str | Path]) -> Outcome:
    done = subprocess.run([*command, "--json"], capture_output=True, text=True, errors="replace", timeout=600)
    shifts = re.findall(r"--renumber=\S+", done.stderr)
    if shifts and not any(str(word).startswith("--renumber") for word in command):
        return run([*command, *dict.fromkeys(shifts)])
    if done.returncode not in (0, 1, 2, 3):
        return Outcome("crashed", done.stderr[-300:])
    if done.returncode == 2:
        return Outcome("refused", done.stderr.strip().splitlines()[-1])
    summary = json.loads(done.stdout)
    counted = [(int(count), reason) for warning in summary["warnings"] for count, reason in UNUSED.findall(warning)]
    if sum(count for count, _ in counted) != sum(part["read"] - part["used"] for part in summary["lists"]):
        return Outcome("miscounted")
    used = sum(part["used"] for part in summary["lists"] if part["kind"] in ("distance", "dihedral"))
    violated = len(summary["violated"]) / max(used - summary.get("unchecked", 0), 1)
    losses = [(count, reason) for count, reason in counted if not reason.startswith(NO_LOSS)]
    details = [f"{used} used, {summary.get('unchecked', 0)} unchecked, {violated:.0%} violated"]
    details += [f"{count} with {reason}" for count, reason in losses]
    return Outcome("partly read" if losses else "whole", "; ".join(details), sum(count for count, _ in losses))


def measure(espalier: str, files: list[Path], models: list[Path]) -> Outcome:
    """The best outcome over the models, since some of those beside a set are of another molecule."""
    commands: list[list[str | Path]] = [[espalier, "verify", *files, model] for model in models_for(files, models)]
    commands.append([espalier, "fold", *files, "--models", "1", "--attempts", "1"])
    outcomes = []
    for command in commands:
        outcome = run(command)
        outcomes.append(replace(outcome, detail=f"{outcome.detail} [{command[1]} {command[-1]}]"))
        if outcome.verdict not in ("refused", "partly read"):
            return outcomes[-1]
    return min(outcomes, key=lambda outcome: (outcome.verdict == "refused", outcome.lost))


def main() -> None:
    sets, models = find_sets([Path(folder) for folder in sys.argv[2:]])
    with ThreadPoolExecutor(2) as pool:
        outcomes = list(pool.map(lambda files: measure(sys.argv[1], files, models), sets))
    for files, outcome in zip(sets, outcomes):
        print(f"{outcome.verdict}\t{files[0]}\t{outcome.detail}")
    print(f"{len(sets)} sets:", dict(Counter(outcome.verdict for outcome in outcomes)))


if __name__ == "__main__":
    main()
