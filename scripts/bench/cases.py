"""Finds the benchmark's cases and their reference costs."""

from __future__ import annotations

import csv
import os
from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PEER = ROOT / "scripts" / "peer"
BUNDLED = ROOT / "tests" / "cases"

# The first pattern that fits a reference file's entry gives its family.
FAMILY_PATTERNS = {
    "utility": "cases/utility-*",
    "river": "cases/river-*",
    "ca": "*/ca/*",
    "ferc": "*/ferc/*",
    "rts-week": "cases/rts-week-*",
    "rts_gmlc": "*/rts_gmlc/*",
    "small-river": "small/small-river-*",
    "small": "small/*",
    "edge": "edge/*",
}


@dataclass(frozen=True)
class Case:
    family: str
    path: Path
    best_cost: float | None = None
    infeasible: bool = False

    @property
    def name(self) -> str:
        return self.path.stem


def shared_folder() -> Path:
    return Path(os.environ.get("PENSTOCK_SHARED", ROOT.parent / "shared"))


def read_references(table: Path, folder: Path) -> list[Case]:
    cases = []
    with table.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            families = [f for f, glob in FAMILY_PATTERNS.items() if fnmatch(row["file"], glob)]
            if families:
                cost = float(row["best_cost"]) if row["best_cost"] else None
                cases.append(Case(families[0], folder / row["file"], cost, cost is None))
    return cases


def reference_cases(shared: Path) -> list[Case]:
    """The bundled cases, and those of the benchmark data if it is there."""
    cases = read_references(BUNDLED / "reference.csv", BUNDLED)
    table = shared / "cases" / "reference.csv"
    if table.exists():
        cases += read_references(table, shared)
    return sorted(cases, key=lambda case: list(FAMILY_PATTERNS).index(case.family))
