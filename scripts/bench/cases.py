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

# How far above a best known cost a bound may lie. Published runs cut off small shift factors, or
# give rounded figures.
REFERENCE_TOLERANCE = 1e-6
PUBLISHED_TOLERANCE = 2e-4
# With exact factors the peer proves 17,622,154 here, so no schedule has the published cost of
# 17,616,646. This is the peer's own best, after six minutes.
INSTEAD_OF_PUBLISHED = {"case3375wp_2017-02-01": 17_650_326.54}

Recipe = dict[str, int]  # flags of `penstock generate`; True stands for one without a value

# The first pattern that fits a case's path gives its family.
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
    "hard": "hard/*",
    "rts-markets": "*/rts-markets-*",
    "rts-quarter": "*/rts-quarter-*",
    "small-markets": "markets/small-markets-*",
    "small-steps": "markets/small-steps-*",
    "matpower-small": "*/matpower/case89pegase_*",
    "matpower-large": "*/matpower/case[4-9][0-9][0-9][0-9][a-z]*",
    "matpower": "*/matpower/*",
    "rts-grid": "*/rts-grid-*",
    "rts-full": "*/rts-full-*",
    "small-grid": "grid/small-grid-*",
    "wecc-small": "*/wecc-[1-9].json",
    "wecc": "*/wecc-*",
    "rts-wind": "*/rts-wind-*",
    "small-scenarios": "scenarios/small-scenarios-*",
    "brazil": "*/brazil-*",
    "small-water": "water/small-water-*",
    "small-all": "combined/small-all-*",
}

HYDRO_WEEK: Recipe = {"reservoirs": 160, "heads": True, "pumps": 4, "cuts": 50}
# By family and name.
GENERATED: dict[str, dict[str, Recipe]] = {
    "generated": {f"synthetic-{seed}": {"seed": seed} for seed in range(1, 9)},
    "generated-large": {"synthetic-10000-units": {"units": 10_000}},
    "generated-hydro": {
        "synthetic-160-reservoirs": {"reservoirs": 160},
        "synthetic-160-heads": HYDRO_WEEK,
    },
}


@dataclass(frozen=True)
class Case:
    family: str
    path: Path
    best_cost: float | None = None
    infeasible: bool = False
    tolerance: float = REFERENCE_TOLERANCE

    @property
    def name(self) -> str:
        return self.path.name.removesuffix(".gz").removesuffix(".json")


def shared_folder() -> Path:
    return Path(os.environ.get("PENSTOCK_SHARED", ROOT.parent / "shared"))


def family_of(file: str) -> str | None:
    return next((family for family, glob in FAMILY_PATTERNS.items() if fnmatch(file, glob)), None)


def read_rows(table: Path) -> list[dict[str, str]]:
    if not table.exists():
        return []
    with table.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def read_references(table: Path, folder: Path) -> list[Case]:
    cases = []
    for row in read_rows(table):
        if family := family_of(row["file"]):
            cost = float(row["best_cost"]) if row["best_cost"] else None
            tolerance = PUBLISHED_TOLERANCE if "published" in row["source"] else REFERENCE_TOLERANCE
            cases.append(Case(family, folder / row["file"], cost, cost is None, tolerance))
    return cases


def unlisted_cases(shared: Path, listed: set[Path]) -> list[Case]:
    """Those that no reference table has. Some have a cost from UnitCommitment.jl's authors."""
    rows = read_rows(shared / "extended" / "data" / "unitcommitment-jl" / "published.csv")
    published = {"_".join(row["instance"].split("/")[1:]): row["best_cost"] for row in rows}
    cases = []
    for path in sorted(set(shared.glob("extended/**/*.json*")) - listed):
        if family := family_of(path.relative_to(shared).as_posix()):
            name = Case(family, path).name
            cost = INSTEAD_OF_PUBLISHED.get(name) or published.get(name)
            cases.append(
                Case(family, path, float(cost) if cost else None, False, PUBLISHED_TOLERANCE)
            )
    return cases


def reference_cases(shared: Path) -> list[Case]:
    """The bundled cases, and those of the benchmark data if it is there."""
    cases = read_references(BUNDLED / "reference.csv", BUNDLED)
    cases += read_references(BUNDLED / "extended-reference.csv", BUNDLED)
    for part in ("cases", "extended"):
        cases += read_references(shared / part / "reference.csv", shared)
    cases += unlisted_cases(shared, {case.path for case in cases})
    return sorted(cases, key=lambda case: list(FAMILY_PATTERNS).index(case.family))
